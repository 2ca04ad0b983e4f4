// SPDX-License-Identifier: GPL-2.0-only

// The amplifier, the phase noise and the filters against formulas.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/plain-text.h"
#include "ns3/table-store.h"
#include "ns3/transmit-limits.h"
#include "ns3/transmitter-quality.h"

using namespace ns3::codedofdm;

namespace
{

using test::MakeLink;

CODED_OFDM_TEST("rf", "a hard limiter's EVM on many subcarriers follows Bussgang's formula")
{
    // With the input back-off g^2: gain 1 - exp(-g^2) + sqrt(pi) g erfc(g) / 2, power 1 -
    // exp(-g^2).
    const double g = 1.4;
    const double power = -std::expm1(-g * g);
    const double gain = power + std::sqrt(PI) / 2 * g * std::erfc(g);
    const double allDb = ToDb(power / (gain * gain) - 1);
    const double evmDb =
        GetTransmitterQuality(
            MakeLink(Concat("--fft=256 --subcarriers=200 --amplifier=rapp:100 --backoff=",
                            ToDb(g * g / power))))
            ->evmDb;
    // In the band lies at most two thirds, as of a third-order product, and more than a half.
    CHECK(evmDb < allDb + ToDb(2.0 / 3) && evmDb > allDb + ToDb(0.5), evmDb, " dB of ", allDb);
}

CODED_OFDM_TEST("rf", "phase noise's ICI has the variance of its density's integral")
{
    const double pole = 250e3;
    const double floor = std::pow(pole / 7905.7e3, 2);
    // The pilots remove the mean over the FFT's 3.2 us, and the rest is ICI.
    constexpr double STEP_HZ = 1e3;
    double variance = 0;
    for (int step = 0; step < 10000; ++step)
    {
        const double hz = (step + 0.5) * STEP_HZ;
        const double common = std::sin(PI * hz * 3.2e-6) / (PI * hz * 3.2e-6);
        variance += 2 * STEP_HZ * FromDb(-90) *
                    (floor + (1 - floor) / (1 + std::pow(hz / pole, 2))) * (1 - common * common);
    }
    const auto quality = GetTransmitterQuality(MakeLink("--fft=64 --phaseNoise=-90"));
    CHECK_NEAR(FromDb(quality->evmDb) / variance, 1, 0.06, "share");
}

CODED_OFDM_TEST("rf", "the least back-off meets both limits, and a little less misses one")
{
    for (const char* link : {"--modulation=bpsk --fec=bcc-1/2",
                             "--modulation=64qam --fec=bcc-3/4",
                             "--scheme=pcc --modulation=16qam --fec=bcc-3/4 --numerology=802.11n"})
    {
        const LinkSpec spec = MakeLink(Concat(link, " --radio=typical --backoff=least"));
        const double limitDb =
            GetEvmLimitDb(spec.GetConstellation().GetBits(), spec.GetFec().GetRate());
        const auto least = GetTransmitterQuality(spec);
        const auto less = GetTransmitterQuality(MakeLink(
            Concat(link, " --radio=typical --backoff=", least->backoffDb.value_or(0) - 0.2)));
        CHECK(least->evmDb <= limitDb && least->maskMarginDb >= 0, link);
        CHECK(less->evmDb > limitDb || less->maskMarginDb < 0, link);
    }
    CHECK(GetEvmLimitDb(1, 0.5) == -5 && GetEvmLimitDb(6, 0.75) == -25 &&
              GetEvmLimitDb(8, 5.0 / 6) == -32,
          "Tables 17-17 and 21-24");
}

CODED_OFDM_TEST("rf", "unshaped OFDM misses the mask at 30 MHz, as its sidelobes say")
{
    // 52 tones of 4 us: the sum of 1 / (2 (pi f T)^2), over the peak of one tone's sinc^2.
    double far = 0;
    for (int tone = -26; tone <= 26; ++tone)
    {
        // Samples at 80 MHz fold the far side in.
        const double hz = 80e6 / PI * std::sin(PI * (30e6 - tone * 312.5e3) / 80e6);
        far += tone == 0 ? 0 : 1 / (2 * std::pow(PI * hz * 4e-6, 2));
    }
    CHECK_NEAR(GetTransmitterQuality(MakeLink(""))->maskMarginDb, -40 - ToDb(far), 1, "margin");
    CHECK(GetTransmitterQuality(MakeLink("--transmitFilter=low-pass"))->maskMarginDb > 3,
          "filtered");
}

CODED_OFDM_TEST("rf", "each mode radiates less than the slowest by its extra back-off")
{
    const LinkSpec slowest =
        MakeLink("--modulation=bpsk --fec=bcc-1/2 --radio=typical --backoff=least");
    const LinkSpec fast =
        MakeLink("--modulation=64qam --fec=bcc-3/4 --radio=typical --backoff=least");
    CHECK(GetTransmitPowerOffsetDb(slowest) == 0 &&
              GetTransmitPowerOffsetDb(MakeLink("--scheme=pcc")) == 0,
          "none");
    // An independent simulator has -26.13 dB at 6 dB, falling by 4 dB a dB; the limit is -25 dB.
    CHECK_NEAR(GetTransmitterQuality(slowest)->backoffDb.value_or(0) -
                   GetTransmitPowerOffsetDb(fast),
               5.7,
               0.15,
               "back-off");
}

CODED_OFDM_TEST("rf", "a preset is its flags, and a radio that cannot work is refused")
{
    CHECK(MakeLink("--radio=typical").Describe() ==
              MakeLink("--estimator=practical --tolerancePpm=20 --phaseNoise=-100 "
                       "--transmitFilter=low-pass --amplifier=rapp:3 --backoff=typical")
                  .Describe(),
          "typical");
    CHECK(MakeLink("--radio=ideal --estimator=perfect --amplifier=none").Describe() ==
              MakeLink("").Describe(),
          "ideal");
    CHECK(MakeLink("--radio=typical --estimator=ls").GetRadio().tolerancePpm == 0, "override");
    CHECK(GetStoredName(MakeLink("--estimator=ls")) != GetStoredName(MakeLink("")), "cache key");
    CHECK_REFUSES("ideal, typical", MakeLink("--radio=good"));
    CHECK_REFUSES("perfect, ls, practical, tracking", MakeLink("--estimator=mmse"));
    CHECK_REFUSES("rapp:P", MakeLink("--amplifier=rapp:x --backoff=3"));
    CHECK_REFUSES("needs its back-off", MakeLink("--amplifier=rapp:3"));
    CHECK_REFUSES("without an amplifier", MakeLink("--backoff=3"));
    CHECK_REFUSES("0.1 to 60", MakeLink("--amplifier=rapp:3 --backoff=nan"));
    CHECK_REFUSES("no preamble", MakeLink("--estimator=practical --fft=64"));
    CHECK_REFUSES("told the timing", MakeLink("--offsetPpm=10"));
    CHECK_REFUSES("no back-off keeps",
                  GetTransmitterQuality(MakeLink("--amplifier=rapp:3 --backoff=least")));
}

} // namespace

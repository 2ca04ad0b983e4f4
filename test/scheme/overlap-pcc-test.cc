// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/waveform-link.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

LinkOptions
Overlapped(const std::string& modulation, const std::string& channel = "awgn")
{
    LinkOptions options;
    options.scheme = "overlap-pcc";
    options.modulation = modulation;
    options.channel = channel;
    return options;
}

/** The BER that was counted over the one that the SINRs of the same channel draws give, for QPSK or
 * BPSK. */
double
CompareBerWithSinrs(const LinkSpec& spec, double snrDb, uint64_t frames)
{
    constexpr size_t BYTES = 600;
    constexpr int STATES = 8;
    WaveformLink link(spec);
    ChannelDraws draws(spec);
    const auto scheme = spec.CreateScheme();
    ChannelState state;
    std::vector<float> sinrs;
    double counted = 0;
    double expected = 0;
    for (uint64_t frame = 0; frame < frames; ++frame)
    {
        Random random(1, frame);
        const FrameChannel channel = draws.Draw(FromDb(snrDb), random);
        counted += static_cast<double>(link.Send(channel, BYTES, random).bits) / (8 * BYTES);
        for (int i = 0; i < STATES; ++i)
        {
            channel.GetState(spec.GetFormat(),
                             (i + 0.5) * static_cast<double>(spec.GetSymbols(BYTES)) / STATES,
                             state);
            scheme->GetSinrs(state, sinrs);
            for (const double sinr : sinrs)
            {
                expected += std::erfc(std::sqrt(sinr / spec.GetConstellation().GetBits())) /
                            (2.0 * STATES * static_cast<double>(sinrs.size()));
            }
        }
    }
    return counted / expected;
}

CODED_OFDM_TEST("overlap-pcc", "sends twice the bits of pcc at the same power")
{
    LinkOptions options = Overlapped("16qam");
    const LinkSpec spec(options);
    CHECK_NEAR(spec.GetDataRateBps(), 24 * 4 / 1.6e-6, 1, "");
    CHECK_NEAR(spec.GetDurationS(120),
               11 * 1.6e-6,
               1e-12,
               "ten symbols and the last one's second half");

    options.fft = 64;
    const LinkSpec full(options);
    constexpr size_t SYMBOLS = 1000;
    OfdmAir air(full.GetFormat(), {0});
    Random random(1);
    std::vector<Label> labels((SYMBOLS + air.GetLeadSymbols()) * 32);
    std::generate(labels.begin(), labels.end(), [&random] { return random.GetIndex(16); });
    std::vector<Complex> tones(2 * labels.size());
    full.CreateScheme()->Modulate(labels.data(), labels.size() / 32, tones.data());
    ChannelDraws draws(full);
    air.Propagate(tones.data(), SYMBOLS, draws.Draw(1e12, random), random);
    double power = 0;
    for (size_t n = 0; n < 32 * SYMBOLS; ++n)
    {
        power += Power(air.GetSamples()[n]) / (32 * SYMBOLS);
    }
    CHECK_NEAR(power, 1, 0.02, "");
}

CODED_OFDM_TEST("overlap-pcc", "returns the bits sent without noise, on any band and at any length")
{
    std::vector<LinkOptions> bands;
    for (const char* name : {"802.11a", "802.11n", "802.11ax"})
    {
        bands.push_back(Overlapped(""));
        bands.back().numerology = name;
    }
    bands.push_back(bands[1]);
    bands.back().width = 40;
    for (const auto& [fft, subcarriers] :
         {std::pair{64, 64}, {64, 50}, {128, 126}, {30, 30}, {8, 2}, {4, 4}, {2, 2}})
    {
        bands.push_back(Overlapped(""));
        bands.back().fft = fft;
        bands.back().subcarriers = subcarriers;
    }
    Random random(1);
    for (LinkOptions options : bands)
    {
        for (const char* modulation : {"bpsk", "8psk", "256qam"})
        {
            for (const char* channel : {"awgn", "two-path:85ns,0.5"})
            {
                options.modulation = modulation;
                options.channel = channel;
                WaveformLink link{LinkSpec(options)};
                for (const size_t bytes : {1U, 1 + random.GetIndex(100), 1 + random.GetIndex(1000)})
                {
                    CHECK(link.Send(1e20, bytes, random).bits == 0,
                          options.numerology,
                          ' ',
                          options.fft.value_or(0),
                          ' ',
                          modulation,
                          ' ',
                          channel,
                          ' ',
                          bytes);
                }
            }
        }
    }
}

CODED_OFDM_TEST("overlap-pcc", "has the MMSE that the Zak transform of a sine window gives")
{
    LinkOptions options = Overlapped("qpsk");
    options.fft = 128;
    const LinkSpec spec(options);
    std::vector<float> sinrs;
    for (const double snrDb : {-10, 0, 10, 20})
    {
        // The mean of noise / (noise + 1 + sin(a) cos(b)) over a and b is an elliptic integral.
        const double noise = FromDb(-snrDb);
        const double error = noise / (1 + noise) * 2 / PI * std::comp_ellint_1(1 / (1 + noise));
        spec.CreateScheme()->GetSinrs({{1}, {}, 0, static_cast<float>(noise)}, sinrs);
        for (const float sinr : sinrs)
        {
            CHECK_NEAR(ToDb(sinr), ToDb(1 / error - 1), 0.15, snrDb);
        }
    }
}

CODED_OFDM_TEST("overlap-pcc", "loses nothing with BPSK, whose neighbours arrive in quadrature")
{
    const CurvePoint point =
        MeasureWaveformPoint(LinkSpec(Overlapped("bpsk")), 3, {300, 200, 200, 1, 1});
    CHECK_NEAR(*point.ber, std::erfc(std::sqrt(FromDb(3))) / 2, *point.berHigh - *point.berLow, "");
}

CODED_OFDM_TEST("overlap-pcc", "makes the errors that its SINRs predict")
{
    LinkOptions ring = Overlapped("qpsk", "tgn-f");
    ring.fft = 64;
    LinkOptions offset = Overlapped("qpsk", "tgn-e");
    offset.cfo = 0.25;
    LinkOptions real = Overlapped("bpsk", "tgn-e");
    real.cfo = -0.4;
    LinkOptions moving = Overlapped("qpsk", "tgn-e");
    moving.doppler = 10000;
    // 15% of these error rates is about 0.6 dB.
    for (const auto& [options, snrDb] : {std::pair{Overlapped("qpsk"), 8},
                                         {Overlapped("qpsk", "two-path:2400ns,0.866"), 14},
                                         {ring, 15},
                                         {offset, 25},
                                         {real, 15},
                                         {moving, 18}})
    {
        CHECK_NEAR(CompareBerWithSinrs(LinkSpec(options), snrDb, 40),
                   1,
                   0.15,
                   options.channel,
                   ' ',
                   snrDb);
    }
}

CODED_OFDM_TEST("overlap-pcc", "follows a moving channel to both ends of a frame")
{
    LinkOptions options = Overlapped("64qam", "tgn-d");
    options.kFactor = 20;
    options.doppler = 1000;
    WaveformLink link{LinkSpec(options)};
    Random random(1);
    for (int frame = 0; frame < 30; ++frame)
    {
        CHECK(link.Send(1e4, 1 + random.GetIndex(3000), random).bits == 0, frame);
    }
}

CODED_OFDM_TEST("overlap-pcc",
                "has finite SINRs, and a mean square error that falls with the SNR, in any state")
{
    const auto scheme = LinkSpec(Overlapped("qpsk", "two-path:310ns,1")).CreateScheme();
    Random random(1);
    std::vector<float> sinrs;
    for (const float size : {0.0F, 1e-9F, 1.0F, 1e3F})
    {
        for (const double cfo : {0.0, 0.1, 2.0, -31.5})
        {
            for (const float speed : {0.0F, 0.03F})
            {
                ChannelState state{{0, 0}, {0, 0}, cfo, 0};
                random.AddNoise(state.gains.data(), 2, size * size);
                random.AddNoise(state.slopes.data(), 2, speed * speed * size * size);
                double last = 1;
                for (int snrDb = -120; snrDb <= 300; snrDb += 10)
                {
                    state.noise = static_cast<float>(FromDb(-snrDb));
                    scheme->GetSinrs(state, sinrs);
                    // One pair beside a null may lose, as the equaliser is not designed for its
                    // leakage.
                    double error = 0;
                    for (const double sinr : sinrs)
                    {
                        CHECK(std::isfinite(sinr) && sinr >= 0, sinr);
                        error += 1 / (24 * (1 + sinr));
                    }
                    CHECK(error <= 1.02 * last,
                          size,
                          ' ',
                          cfo,
                          ' ',
                          speed,
                          ' ',
                          snrDb,
                          " dB: ",
                          error / last);
                    last = error;
                }
            }
        }
    }
}

CODED_OFDM_TEST("overlap-pcc", "refuses a prefix and odd sizes")
{
    LinkOptions options = Overlapped("qpsk");
    options.guard = 8;
    CHECK_REFUSES("--guard=8", LinkSpec{options});
    options.guard.reset();
    options.fft = 63;
    options.subcarriers = 48;
    CHECK_REFUSES("--fft=63", LinkSpec{options});
    options.fft = 64;
    options.subcarriers = 47;
    CHECK_REFUSES("--subcarriers=47", LinkSpec{options});
}

} // namespace
} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

// The expected values come from independent simulators.

#include "../coded-ofdm-test.h"

#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("paper-errata",
                "on independent branches only a turned Q stream nears the Hermite paper's formula")
{
    std::vector<ChannelPath> paths;
    paths.reserve(64);
    for (int tap = 0; tap < 64; ++tap)
    {
        paths.push_back({tap * 50e-9, 1});
    }
    LinkOptions link;
    link.fft = link.guard = 64;
    link.profile = std::make_shared<const DelayProfile>("independent", paths);
    for (const auto& [scheme, receiver, rotation, ber] : {std::tuple{"hc", "ideal", "0", 4.7e-6},
                                                          {"hc", "ml", "30", 9.2e-6},
                                                          {"hc", "ml", "0", 3.0e-4},
                                                          {"hc", "mmse", "0", 3.2e-4},
                                                          {"hc", "zf", "0", 6.1e-4},
                                                          {"hc", "mrc", "0", 8.8e-3},
                                                          {"ofdm", "zf", "", 6.2e-4}})
    {
        link.scheme = scheme;
        link.receiver = receiver;
        link.named = link.scheme == "hc" ? OptionValues{{"rotation", rotation}} : OptionValues{};
        const CurvePoint point =
            MeasureWaveformPoint(LinkSpec(link), 30 - ToDb(1.25), {15, 1000, 100000, 1, 1});
        // Three standard deviations, which are one and a half times the interval.
        CHECK_NEAR(point.ber.value_or(NAN),
                   ber,
                   0.75 * (point.berHigh.value_or(NAN) - point.berLow.value_or(NAN)),
                   scheme,
                   " ",
                   receiver,
                   " ",
                   rotation);
    }
}

LinkSpec
MakeEchoLink(const std::string& scheme, int delaySamples, const std::string& fec)
{
    LinkOptions link;
    link.scheme = scheme;
    link.modulation = "16qam";
    link.fec = fec;
    link.fft = 128;
    link.guard = scheme == "ofdm" ? 30 : 0;
    link.channel = Concat("two-path:", 50 * delaySamples, "ns,0.866");
    return LinkSpec(link);
}

double
MeasureEchoSer(const LinkSpec& spec, double ebn0Db)
{
    return MeasureWaveformPoint(spec, ebn0Db - spec.GetEbN0OffsetDb(), {704, 500, 500, 1, 1})
        .ser.value_or(NAN);
}

CODED_OFDM_TEST("paper-errata",
                "coded pcc gains less than was published, and ofdm floors only past its prefix")
{
    const auto findEbN0Db = [](const LinkSpec& spec) {
        double low = 16;
        double high = 22;
        while (high - low > 0.1)
        {
            const double middle = (low + high) / 2;
            (MeasureEchoSer(spec, middle) > 1e-3 ? low : high) = middle;
        }
        return low;
    };
    for (const auto& [delay, gainDb] : {std::pair{20, 1.94}, {30, 0.66}})
    {
        CHECK_NEAR(findEbN0Db(MakeEchoLink("ofdm", delay, "rs-15-11")) -
                       findEbN0Db(MakeEchoLink("pcc", delay, "rs-15-11")),
                   gainDb,
                   0.3,
                   "delay ",
                   delay);
    }
    CHECK_NEAR(MeasureEchoSer(MakeEchoLink("ofdm", 35, "none"), 60), 0.17, 0.01, "");
    CHECK(MeasureEchoSer(MakeEchoLink("ofdm", 30, "none"), 40) == 0, "");
    // Section VII charges the prefix, the pairs and the code.
    CHECK_NEAR(MakeEchoLink("ofdm", 30, "rs-15-11").GetEbN0OffsetDb(),
               ToDb(158.0 / 128 * 15 / 11 / 4),
               1e-9,
               "");
    CHECK_NEAR(MakeEchoLink("pcc", 30, "rs-15-11").GetEbN0OffsetDb(),
               ToDb(2.0 * 15 / 11 / 4),
               1e-9,
               "");
}

} // namespace
} // namespace ns3::codedofdm::test

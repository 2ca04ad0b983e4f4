// SPDX-License-Identifier: GPL-2.0-only

// ns-3's antennas and spatial streams.

#include "wifi-fixture.h"

#include "ns3/ht-phy.h"

#include <algorithm>

namespace ns3::codedofdm::test
{
namespace
{

void
SetAntennas(WifiPhyHelper& phy, uint32_t antennas, uint32_t streams)
{
    phy.Set("Antennas", UintegerValue(antennas));
    phy.Set("MaxSupportedTxSpatialStreams", UintegerValue(streams));
    phy.Set("MaxSupportedRxSpatialStreams", UintegerValue(streams));
}

NetworkOptions
GetTwoStreamNetwork(const std::string& scheme, const std::string& standard, double snrDb)
{
    NetworkOptions options = GetFixedRateNetwork(scheme, "16qam", "bcc-1/2", snrDb);
    options.standard = standard;
    options.errorModel = "fading";
    options.channel = "tgn-d";
    options.txAntennas = options.rxAntennas = options.streams = 2;
    options.durationS = 0.1;
    return options;
}

CODED_OFDM_TEST("wifi-antennas", "receive antennas fade apart, and their SNRs add")
{
    // On one Rayleigh path, the sum over n antennas has a gamma distribution of order n.
    constexpr uint32_t FRAMES = 2000;
    for (const auto& [antennas, correlation, expected] :
         {std::tuple{2U, "0", 1 - 2 / std::exp(1.0)},
          {3U, "0", 1 - 2.5 / std::exp(1.0)},
          {2U, "1", 1 - std::exp(-0.5)}})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 35);
        CodedOfdmHelper phy("ofdm");
        phy.SetFading("rayleigh");
        phy.SetEnvironmentSpeed(1);
        phy.SetAntennaCorrelation(correlation);
        phy.SetRadio("ideal");

        bed.Install(phy, 1);
        SetAntennas(phy, antennas, 1);
        bed.Install(phy, 1);
        bed.Broadcast(0, 0.001, FRAMES, 0.1, 100);
        bed.Run(0.1 * FRAMES);
        const auto below =
            std::count_if(bed.frames[1].begin(), bed.frames[1].end(), [](const auto& frame) {
                return ToDb(frame.subchannelSinrs.at(0)) < 35;
            });
        CHECK_NEAR(1.0 * below / FRAMES,
                   expected,
                   4 * std::sqrt(expected / FRAMES),
                   antennas,
                   " antennas at ",
                   correlation);
    }
}

CODED_OFDM_TEST("wifi-antennas", "a pair's matrix is the same in both directions")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 30);
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("tgn-d");
    phy.SetEnvironmentSpeed(0);
    SetAntennas(phy, 3, 1);
    bed.Install(phy, 1);
    SetAntennas(phy, 2, 1);
    bed.Install(phy, 1);
    bed.Broadcast(0, 0.001);
    bed.Broadcast(1, 0.01);
    bed.Run(0.02);
    // ns-3 adds each receiver's array gain.
    CHECK_NEAR(bed.frames[0].at(0).snrDb - bed.frames[1].at(0).snrDb, ToDb(1.5), 1e-3, "");
}

CODED_OFDM_TEST("wifi-antennas", "on AWGN a stream has the table of one antenna, for all its bits")
{
    const auto model = CreateObject<CodedOfdmErrorRateModel>();
    WifiTxVector one;
    one.SetMode(HtPhy::GetHtMcs(3));
    WifiTxVector two;
    two.SetMode(HtPhy::GetHtMcs(11));
    two.SetNss(2);
    // ns-3 divides a chunk's bits by the streams.
    const double success = model->GetChunkSuccessRate(one.GetMode(), one, FromDb(9), 8000);
    CHECK(success > 0.1 && success < 0.9, success);
    CHECK_NEAR(model->GetChunkSuccessRate(two.GetMode(), two, FromDb(9), 4000), success, 1e-9, "");
}

CODED_OFDM_TEST("wifi-antennas", "two streams at a high SNR give the goodput of ns-3's own PHY")
{
    for (const std::string standard : {"802.11n", "802.11ac", "802.11ax"})
    {
        NetworkOptions options = GetTwoStreamNetwork("stock", standard, 50);
        const double ours = RunSaturatedNetwork(options).goodputMbps;
        options.errorModel = "table";
        const double own = RunSaturatedNetwork(options).goodputMbps;
        CHECK(own > 40, standard, ": ", own);
        CHECK_NEAR(ours / own, 1, 0.03, standard);
    }
}

CODED_OFDM_TEST("wifi-antennas", "the waveform loses as many MPDUs as the abstraction")
{
    for (const std::string radio : {"ideal", "typical"})
    {
        NetworkOptions options = GetTwoStreamNetwork("ofdm", "802.11n", 14);
        options.radio = radio;
        options.speed = 0;
        options.durationS = 0.02;
        const auto getPer = [&options](const char* method) {
            options.errorModel = method;
            double sum = 0;
            for (options.run = 1; options.run <= 24; ++options.run)
            {
                const NetworkResult result = RunSaturatedNetwork(options);
                sum += 1 - 1.0 * result.receptions / std::max<uint64_t>(result.transmissions, 1);
            }
            return sum / 24;
        };
        const double truth = getPer("waveform");
        CHECK(truth > 0.2 && truth < 0.9, radio, ": ", truth);
        // Half a dB moves it by 0.08 here.
        CHECK_NEAR(getPer("fading"), truth, 0.08, radio);
    }
}

CODED_OFDM_TEST("wifi-antennas", "a pair's memory does not grow with its antennas")
{
    Testbed bed(8);
    CodedOfdmHelper phy("stock");
    phy.SetFading("tgn-d");
    SetAntennas(phy, 4, 1);
    bed.Install(phy, 8);
    for (uint32_t node = 0; node < 8; ++node)
    {
        bed.SetSnr(node, (node + 1) % 8, 30);
        bed.Broadcast(node, 0.001 + 0.005 * node);
    }
    bed.Run(0.05);
    CHECK(bed.GetFading()->GetPairCount() == 28, bed.GetFading()->GetPairCount());
    CHECK(bed.GetFading()->GetStateBytes() < 28 * 200, bed.GetFading()->GetStateBytes());
}

CODED_OFDM_TEST("wifi-antennas", "a receiver for one antenna keeps ns-3's array gain, and says so")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 10);
    CodedOfdmHelper phy("ofdm");
    phy.SetRadio("ideal:estimator=ls");
    SetAntennas(phy, 2, 1);
    const std::string warnings = CaptureWarnings([&] {
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
    });
    CHECK_NEAR(bed.frames[1].at(0).snrDb, 13.01, 0.01, "");
    CHECK(warnings.find("no diversity") != std::string::npos, warnings);
}

CODED_OFDM_TEST("wifi-antennas", "streams that have no receiver are refused with the reason")
{
    NetworkOptions options = GetTwoStreamNetwork("ofdm", "802.11n", 30);
    options.errorModel = "closed-form";
    CHECK_REFUSES("no formula for several antennas", RunSaturatedNetwork(options));
    options.errorModel = "fading";
    options.radio = "typical:estimator=ls";
    CHECK_REFUSES("takes one antenna", RunSaturatedNetwork(options));
    options.radio = "ideal";
    options.correlation = "2";
    CHECK_REFUSES("0 to 1", RunSaturatedNetwork(options));
    options.errorModel = "table";
    options.streams = 1;
    CHECK_REFUSES("0 to 1", RunSaturatedNetwork(options));
    options.streams = 2;
    options.txAntennas = 1;
    CHECK_REFUSES("an antenna at both ends", RunSaturatedNetwork(options));
}

#if CODED_OFDM_NS3_MINOR >= 37

CODED_OFDM_TEST("wifi-antennas", "a second stream nearly doubles each scheme's goodput")
{
    for (const auto& [scheme, standard] : {std::pair{"pcc", "802.11n"},
                                           {"pcc", "802.11ax"},
                                           {"hc", "802.11ac"},
                                           {"rc", "802.11n"},
                                           {"pc", "802.11ac"},
                                           {"dcm", "802.11ax"}})
    {
        NetworkOptions options = GetTwoStreamNetwork(scheme, standard, 50);
        options.channel = "tgn-b";
        options.durationS = 0.2;
        const double two = RunSaturatedNetwork(options).goodputMbps;
        options.streams = 1;
        // An A-MPDU's overhead is fixed, and a run holds only some forty of them.
        CHECK_NEAR(two / RunSaturatedNetwork(options).goodputMbps,
                   1.97,
                   0.1,
                   scheme,
                   " on ",
                   standard);
    }
}

CODED_OFDM_TEST("wifi-antennas", "rate managers take a second stream where it pays")
{
    for (const std::string manager : {"ideal", "minstrel", "effective-snr"})
    {
        NetworkOptions options = GetTwoStreamNetwork("pcc", "802.11n", 45);
        options.channel = "tgn-b";
        options.manager = manager;
        options.warmUpS.reset();
        // One stream of pcc-HtMcs7 carries 40.6 Mb/s.
        const double mbps = RunSaturatedNetwork(options).goodputMbps;
        CHECK(mbps > 50, manager, ": ", mbps);
    }
}

#endif

} // namespace
} // namespace ns3::codedofdm::test

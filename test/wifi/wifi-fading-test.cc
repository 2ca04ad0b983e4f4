// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/frame-random.h"
#include "ns3/pair-fading-loss-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

namespace ns3::codedofdm::test
{
namespace
{

constexpr double WAVELENGTH_M = 299792458 / 5.18e9;

void
SetSpeed(const Testbed& bed, uint32_t node, double speed)
{
    DynamicCast<ConstantVelocityMobilityModel>(bed.GetMobility(node))->SetVelocity({speed, 0, 0});
}

/** The SNRs of ten frames from node 0 to node 1, while any other nodes chatter. */
std::vector<double>
GetSnrsDb(uint32_t nodes, uint64_t run, int64_t stream)
{
    Testbed bed(nodes);
    RngSeedManager::SetRun(run);
    bed.SetSnr(0, 1, 40);
    CodedOfdmHelper phy("pcc");
    phy.SetFading("tgn-d");
    bed.Install(phy, nodes);
    if (stream >= 0)
    {
        bed.channel->AssignStreams(stream);
    }
    for (uint32_t node = 2; node < nodes; ++node)
    {
        bed.Broadcast(node, 0.0001, 20, 0.007);
    }
    release::Schedule(Seconds(0.002), [&bed] { SetSpeed(bed, 1, 7); });
    release::Schedule(Seconds(0.055), [&bed] { SetSpeed(bed, 0, 3); });
    bed.Broadcast(0, 0.01, 10, 0.01);
    bed.Run(0.2);
    std::vector<double> snrsDb;
    for (const CodedOfdmFrameInfo& frame : bed.frames[1])
    {
        snrsDb.push_back(frame.snrDb);
    }
    return snrsDb;
}

CODED_OFDM_TEST("wifi-fading", "the mean power is kept, pairs are independent and reciprocal")
{
    for (const char* channel : {"rayleigh", "tgn-d", "etu", "v2v-highway-los", "exponential:800ns"})
    {
        const Testbed bed(3);
        const auto fading = CreateObjectWithAttributes<PairFadingLossModel>("Channel",
                                                                            StringValue(channel),
                                                                            "MinSpeed",
                                                                            DoubleValue(10));
        constexpr int SAMPLES = 5000;
        double first = 0;
        double second = 0;
        double product = 0;
        bool isReciprocal = true;
        for (int i = 0; i < SAMPLES; ++i)
        {
            release::Schedule(MilliSeconds(13) * i, [&] {
                const double gainDb =
                    fading->CalcRxPower(0, bed.GetMobility(0), bed.GetMobility(1));
                const double other =
                    FromDb(fading->CalcRxPower(0, bed.GetMobility(0), bed.GetMobility(2)));
                isReciprocal =
                    isReciprocal &&
                    gainDb == fading->CalcRxPower(0, bed.GetMobility(1), bed.GetMobility(0));
                first += FromDb(gainDb) / SAMPLES;
                second += other / SAMPLES;
                product += FromDb(gainDb) * other / SAMPLES;
            });
        }
        Simulator::Run();
        // Four standard deviations, for an exponential variable.
        CHECK_NEAR(first, 1, 0.06, channel);
        CHECK_NEAR(product - first * second, 0, 0.06, channel);
        CHECK(isReciprocal, channel);
        CHECK(fading->GetStateBytes() < 4000 * fading->GetPairCount(), channel);
    }
}

CODED_OFDM_TEST("wifi-fading", "a K factor narrows the fades as Rice's law says")
{
    const Testbed bed(2);
    const auto fading = CreateObjectWithAttributes<PairFadingLossModel>("KFactor",
                                                                        DoubleValue(4),
                                                                        "MinSpeed",
                                                                        DoubleValue(10));
    double squares = 0;
    for (int i = 0; i < 10000; ++i)
    {
        squares += std::pow(fading->GetSample(*bed.GetMobility(0),
                                              *bed.GetMobility(1),
                                              MilliSeconds(13) * i,
                                              5.18e9,
                                              20)
                                    .gain -
                                1,
                            2) /
                   10000;
    }
    CHECK_NEAR(squares, (2 * 4 + 1) / 25.0, 0.03, "the variance of the power");
}

CODED_OFDM_TEST("wifi-fading", "path loss is kept, even by a model that ignores its input")
{
    Testbed bed(2);
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("tgn-d");
    phy.SetEnvironmentSpeed(10);
    bed.Install(phy, 2);
    bed.channel->SetPropagationLossModel(
        CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(-93.966 + 40)));
    bed.Broadcast(0, 0.001, 2000, 0.013, 50);
    bed.Run(30);
    double mean = 0;
    double leastDb = 100;
    for (const CodedOfdmFrameInfo& frame : bed.frames[1])
    {
        mean += FromDb(frame.snrDb) / 2000;
        leastDb = std::min(leastDb, frame.snrDb);
    }
    CHECK_NEAR(ToDb(mean), 40, 0.25, "the mean SNR");
    CHECK(leastDb < 33, "it fades");
}

CODED_OFDM_TEST("wifi-fading",
                "losses come in bursts of Rice's mean fade duration, at the nodes' speed")
{
    for (const double speed : {0.5, 2.0})
    {
        Testbed bed(2);
        // 16QAM at rate 1/2 loses half its frames of 100 bytes at 7.6 dB.
        bed.SetSnr(0, 1, 7.6 + 5);
        CodedOfdmHelper phy("ofdm");
        phy.SetFading("rayleigh");
        phy.SetEnvironmentSpeed(0.1);
        bed.SetMode(phy.GetMode("16qam", "bcc-1/2"));
        bed.Install(phy, 2);
        SetSpeed(bed, 0, 0.6 * speed);
        SetSpeed(bed, 1, 0.8 * speed);
        const double dopplerHz = speed / WAVELENGTH_M;
        const double gapS = 0.05 / dopplerHz;
        constexpr uint32_t FRAMES = 6000;
        bed.Broadcast(0, 0.001, FRAMES, gapS, 100);
        bed.Run(FRAMES * gapS + 1);
        const auto& times = bed.receivedS[1];
        double bursts = 0;
        for (size_t i = 1; i < times.size(); ++i)
        {
            bursts += times[i] - times[i - 1] > 1.5 * gapS ? 1 : 0;
        }
        const double level = FromDb(-5);
        const double expectedS = std::expm1(level) / (std::sqrt(2 * PI * level) * dopplerHz);
        CHECK_NEAR(static_cast<double>(FRAMES - times.size()) / bursts * gapS,
                   expectedS,
                   0.2 * expectedS,
                   speed);
    }
}

CODED_OFDM_TEST("wifi-fading", "both directions see the same subchannels")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 30);
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("tgn-e");
    phy.SetEnvironmentSpeed(0);
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001);
    bed.Broadcast(1, 0.01);
    bed.Run(0.02);
    const auto& sinrs = bed.frames[0].at(0).subchannelSinrs;
    CHECK(sinrs == bed.frames[1].at(0).subchannelSinrs, "reciprocal");
    CHECK(*std::max_element(sinrs.begin(), sinrs.end()) >
              4 * *std::min_element(sinrs.begin(), sinrs.end()),
          "selective");
    double mean = 0;
    for (const float sinr : sinrs)
    {
        mean += sinr / 48.0;
    }
    CHECK_NEAR(ToDb(mean), bed.frames[0].at(0).snrDb, 0.3, "the wideband gain is counted once");
}

CODED_OFDM_TEST("wifi-fading",
                "a pair's channel follows from the run and the stream, not from other nodes")
{
    const auto snrsDb = GetSnrsDb(2, 1, -1);
    CHECK(snrsDb.size() == 10 && snrsDb[0] != snrsDb[9], "it fades");
    CHECK(snrsDb == GetSnrsDb(2, 1, -1), "again");
    CHECK(snrsDb == GetSnrsDb(5, 1, -1), "with more nodes");
    CHECK(snrsDb != GetSnrsDb(2, 2, -1), "another run");
    CHECK(GetSnrsDb(2, 1, 7) != GetSnrsDb(2, 1, 8), "another stream");
}

CODED_OFDM_TEST("wifi-fading", "a second fading model draws a warning, and a clash is refused")
{
    Testbed bed(3);
    bed.loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("tgn-b");
    const std::string warnings = CaptureWarnings([&] { bed.Install(phy, 1); });
    CHECK(warnings.find("NakagamiPropagationLossModel") != std::string::npos, warnings);
    phy.SetFading("tgn-c");
    CHECK_REFUSES("the same for all", bed.Install(phy, 1));
}

CODED_OFDM_TEST("wifi-fading", "goodput under fading is within 5% of the waveform's")
{
    for (const auto& [scheme, ppm, snrDb] :
         {std::tuple{"ofdm", 3, 21}, {"pcc", 10, 18}, {"hc", 0, 19}})
    {
        // With more loss than this, a few long backoffs decide the goodput of so short a run.
        NetworkOptions options = GetFixedRateNetwork(scheme, "16qam", "bcc-3/4", snrDb);
        options.channel = "tgn-d";
        options.cfoPpm = ppm;
        options.speed = 10;
        options.payloadBytes = 500;
        options.durationS = 1.5;
        options.errorModel = "waveform";
        const NetworkResult truth = RunSaturatedNetwork(options);
        options.errorModel = "fading";
        CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps,
                   truth.goodputMbps,
                   0.05 * truth.goodputMbps,
                   scheme);
        CHECK(truth.transmissions > truth.receptions + truth.receptions / 20,
              "frames are lost: ",
              scheme);
    }
}

} // namespace
} // namespace ns3::codedofdm::test

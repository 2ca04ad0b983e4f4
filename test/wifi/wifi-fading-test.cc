// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/frame-random.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-remote-station-manager.h"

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
        squares += std::pow(fading->Measure(*bed.GetMobility(0),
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
    phy.SetRadio("ideal");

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

CODED_OFDM_TEST("wifi-fading",
                "under stock PHYs the loss model takes each frame's carrier and width")
{
    for (const auto& [standard, carrierHz, widthMhz] :
         {std::tuple{WIFI_STANDARD_80211g, 2.412e9, 20U}, {WIFI_STANDARD_80211p, 5.86e9, 10U}})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 50);
        const auto fading = CreateObjectWithAttributes<PairFadingLossModel>("Channel",
                                                                            StringValue("tgn-d"),
                                                                            "MinSpeed",
                                                                            DoubleValue(10));
        bed.loss->SetNext(fading);
        bed.wifi.SetStandard(standard);
        bed.SetMode(WifiMode(widthMhz == 20 ? "ErpOfdmRate6Mbps" : "OfdmRate3MbpsBW10MHz"));
        YansWifiPhyHelper phy;
        phy.SetErrorRateModel("ns3::CodedOfdmErrorRateModel");
        bed.Install(phy, 2);
        CollectFrames(bed.devices.Get(1), bed.frames[1]);
        bed.Broadcast(0, 0.1, 5, 0.1, 100);
        bed.Run(1);
        for (size_t i = 0; i < 5; ++i)
        {
            const auto sample = fading->Measure(*bed.GetMobility(0),
                                                *bed.GetMobility(1),
                                                Seconds(bed.sent[0].at(i).startS),
                                                carrierHz,
                                                widthMhz);
            CHECK_NEAR(sample.dopplerHz, 10 * carrierHz / 299792458, 1e-6, "Doppler");
            CHECK_NEAR(bed.frames[1].at(i).snrDb,
                       50 + ToDb(sample.gain * 20 / widthMhz),
                       0.01,
                       carrierHz);
        }
    }
}

CODED_OFDM_TEST("wifi-fading",
                "a link between 40 and 20 MHz is reciprocal, and is one half of the wide channel")
{
    for (const char* profile : {"tgn-d", "exponential:50ns"})
    {
        Testbed bed(3);
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(
            CreateObjectWithAttributes<FixedRssLossModel>("Rss", DoubleValue(-60)));
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
        CodedOfdmSpectrumHelper phy("stock");
        phy.SetChannel(channel);
        phy.SetFading(profile);
        phy.SetRadio("ideal");

        phy.SetEnvironmentSpeed(0.005); // a fade lasts seconds, and 260 wavelengths pass
        bed.wifi.SetStandard(release::STANDARD_N);
        bed.SetMode(WifiMode("OfdmRate6Mbps"));
        for (const uint32_t widthMhz : {20, 40, 40})
        {
            release::SetChannelWidth(phy, widthMhz);
            bed.devices.Add(bed.wifi.Install(phy, bed.mac, bed.nodes.Get(bed.devices.GetN())));
            CollectFrames(bed.devices.Get(bed.devices.GetN() - 1), bed.frames.emplace_back());
        }
        bed.Broadcast(0, 3000, 1, 0, 100);
        bed.Broadcast(1, 3000.0003, 1, 0, 100);
        release::Schedule(Seconds(3000.0006), [&bed] {
            bed.GetManager(1)->SetAttribute("NonUnicastMode", StringValue("HtMcs0"));
        });
        bed.Broadcast(1, 3000.0007, 1, 0, 100);
        bed.Run(3001);
        const auto getShape = [](const std::vector<float>& sinrs, size_t tone) {
            return ToDb(sinrs.at(tone) / sinrs.at(0));
        };
        CHECK_NEAR(bed.frames[0].at(0).snrDb, bed.frames[1].at(0).snrDb, 0.1, profile);
        const auto& narrow = bed.frames[2].at(1).subchannelSinrs;
        const auto& wide = bed.frames[2].at(2).subchannelSinrs;
        // Tones -26 to -22 of the lower 20 MHz are -58 to -54 of the 40.
        for (size_t tone = 1; tone < 5; ++tone)
        {
            CHECK_NEAR(getShape(narrow, tone), getShape(wide, tone), 0.1, profile, " ", tone);
        }
    }
}

CODED_OFDM_TEST("wifi-fading", "a node that jumps gets a new channel, and no Doppler from the jump")
{
    for (const bool isTrace : {true, false})
    {
        Testbed bed(0);
        bed.nodes.Create(2);
        const auto trace = CreateObject<WaypointMobilityModel>();
        bed.nodes.Get(0)->AggregateObject(CreateObject<ConstantVelocityMobilityModel>());
        bed.nodes.Get(1)->AggregateObject(
            isTrace ? Ptr<MobilityModel>(trace)
                    : Ptr<MobilityModel>(CreateObject<ConstantVelocityMobilityModel>()));
        for (const auto& [timeS, x] :
             {std::pair{0.0, 0.0}, {0.1, 0.0}, {0.12, 500.0}, {1.0, 500.0}})
        {
            trace->AddWaypoint({Seconds(timeS), {x, 0, 0}});
        }
        if (!isTrace)
        {
            release::Schedule(Seconds(0.1), [&bed] {
                bed.GetMobility(1)->SetPosition({500, 0, 0});
            });
        }
        bed.SetSnr(0, 1, 40);
        CodedOfdmHelper phy("pcc");
        phy.SetFading("tgn-d");
        phy.SetEnvironmentSpeed(0);
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.01, 4, 0.05);
        bed.Run(0.2);
        const auto& frames = bed.frames[1];
        CHECK(bed.receivedS[1].size() == 4, isTrace);
        CHECK(frames.at(0).snrDb == frames.at(1).snrDb && frames.at(2).snrDb == frames.at(3).snrDb,
              "still on either side");
        CHECK(frames.at(1).snrDb != frames.at(2).snrDb, "and new");
    }
}

CODED_OFDM_TEST("wifi-fading", "a second fading model is refused by its name, and so is a clash")
{
    Testbed bed(3);
    bed.loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("tgn-b");
    CHECK_REFUSES("ns3::NakagamiPropagationLossModel too", bed.Install(phy, 1));
    bed.loss->SetNext(nullptr);
    bed.Install(phy, 1);
    phy.SetFading("tgn-c");
    CHECK_REFUSES("the same for all", bed.Install(phy, 1));
}

CODED_OFDM_TEST("wifi-fading", "without SetFading, a script's own fading model stays in use")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    bed.loss->SetNext(CreateObject<NakagamiPropagationLossModel>());
    CodedOfdmHelper phy("ofdm");
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001, 2, 0.01);
    bed.Run(0.1);
    CHECK(bed.frames[1].at(0).snrDb != bed.frames[1].at(1).snrDb, "it fades");
}

CODED_OFDM_TEST("wifi-fading", "still nodes fade at 0.089 km an hour, with the bell's spectrum")
{
    const Testbed bed(40);
    const auto fading = CreateObject<PairFadingLossModel>();
    const double dopplerHz = 0.089 / 3.6 * 5.18e9 / 299792458;
    // The transform of 1 / (1 + 9 (f / fd)^2) falls to 1 / e at this lag; Jakes' is at -0.26 there.
    const double lagS = 3 / (2 * PI * dopplerHz);
    const auto getGain = [&](uint32_t a, uint32_t b, double timeS) {
        const auto moment =
            fading->Measure(*bed.GetMobility(a), *bed.GetMobility(b), Seconds(timeS), 5.18e9, 20);
        Complex gain;
        fading->GetChannel(moment, 1, 1, 0).GetFirstProcess().GetGains(moment.cycles, &gain);
        return gain;
    };
    double correlation = 0;
    for (uint32_t a = 0; a < 40; ++a)
    {
        for (uint32_t b = 0; b < a; ++b)
        {
            const Complex first = getGain(a, b, 0);
            correlation += (getGain(a, b, lagS) * std::conj(first)).real() / 780;
        }
    }
    CHECK_NEAR(fading->GetLeastDopplerHz(5.18e9), dopplerHz, 1e-6, "Doppler");
    CHECK_NEAR(correlation, std::exp(-1), 0.12, "780 pairs give it to 0.03");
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
        options.radio = "ideal";
        options.speed = 10;
        options.payloadBytes = 500;
        options.durationS = 1;
        options.errorModel = "waveform";
        const NetworkResult truth = RunSaturatedNetwork(options);
        options.durationS = 6;
        const double truthMbps = GetMeanMbps(options, 3);
        options.errorModel = "fading";
        CHECK_NEAR(GetMeanMbps(options, 3) / truthMbps, 1, 0.05, scheme);
        CHECK(truth.transmissions > truth.receptions + truth.receptions / 20,
              "frames are lost: ",
              scheme);
    }
}

} // namespace
} // namespace ns3::codedofdm::test

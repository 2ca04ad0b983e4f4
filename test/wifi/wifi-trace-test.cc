// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/wifi/ns3-releases-spectrum-impl.h"
#include "../io/sample-files.h"
#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/channel-condition-model.h"
#include "ns3/constant-spectrum-propagation-loss.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/ofdm-numerology.h"
#include "ns3/pointer.h"
#include "ns3/three-gpp-channel-model.h"
#include "ns3/three-gpp-propagation-loss-model.h"
#include "ns3/uniform-planar-array.h"

namespace ns3::codedofdm::test
{
namespace
{

CodedOfdmHelper
MakeIdealPhy(const std::string& channel)
{
    CodedOfdmHelper phy("ofdm");
    phy.SetRadio("ideal");
    phy.SetFading(channel);
    return phy;
}

CODED_OFDM_TEST("wifi-trace", "an absolute trace gives each pair its loss, by the clock")
{
    const SampleFolder folder;
    const std::string name = "trace:" + folder.Write("time_s,tx_node,rx_node,delay_ns,power_db\n"
                                                     "100,0,1,30,-80\n101,0,1,50,-90\n"
                                                     "100,2,0,10,-70\n");
    {
        Testbed bed(3);
        CodedOfdmHelper phy = MakeIdealPhy(name + ",gain=absolute,missing=blocked,repeat=yes");
        bed.Install(phy, 3);
        bed.Broadcast(1, 0.5, 3, 1);
        bed.Broadcast(2, 3.7);
        bed.Run(4);
        const std::vector<double> lossesDb{80, 90, 80, 70};
        CHECK(bed.frames[0].size() == 4 && bed.frames[1].empty() && bed.frames[2].empty(), "");
        for (size_t i = 0; i < bed.frames[0].size(); ++i)
        {
            CHECK_NEAR(bed.frames[0][i].snrDb, 16.0206 + 93.966 - lossesDb.at(i), 0.01, i);
        }
    }
    for (const auto& words : {std::pair{"no channel between the nodes 1 and 2", ",repeat=yes"},
                              {"too short", ",missing=blocked"}})
    {
        Testbed bed(3);
        CodedOfdmHelper phy = MakeIdealPhy(name + words.second);
        bed.Install(phy, 3);
        bed.Broadcast(1, 2.5);
        CHECK_REFUSES(words.first, bed.Run(3));
    }
    for (const char* method : {"fading", "table"})
    {
        NetworkOptions options = GetFixedRateNetwork("ofdm", "bpsk", "bcc-1/2", 20);
        options.errorModel = method;
        options.channel = name;
        options.rxAntennas = 2;
        CHECK_REFUSES("too few antennas", RunSaturatedNetwork(options));
    }
    Testbed bed(2);
    CodedOfdmHelper phy = MakeIdealPhy(name + ",gain=absolute");
    phy.SetErrorModel("table");
    CHECK_REFUSES("its own loss", bed.Install(phy, 2));
}

CODED_OFDM_TEST("wifi-trace",
                "the reverse link is the transpose, and frequencies count from the centre")
{
    // Two paths 25 ns apart cancel at 20 MHz below the centre, on the second antenna alone.
    const SampleFolder folder;
    Testbed bed(2);
    bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
    CodedOfdmHelper phy = MakeIdealPhy(
        "trace:" + folder.Write("# gain: unscaled\ntx_node,rx_node,rx_antenna,delay_ns,re,im\n"
                                "1,0,0,0,3,0\n1,0,1,0,1,0\n1,0,1,25,1,0\n"));
    release::SetChannelWidth(phy, 80, WIFI_PHY_BAND_5GHZ);
    phy.Set("Antennas", UintegerValue(2));
    bed.Install(phy, 1);
    phy.Set("Antennas", UintegerValue(1));
    bed.Install(phy, 1);
    bed.Run(0.01);
    const auto fading = bed.GetFading();
    for (const uint32_t from : {0, 1})
    {
        // The carrier is the lowest 20 MHz, 30 MHz below the centre.
        const auto moment =
            fading->Measure(*bed.GetMobility(from), *bed.GetMobility(1 - from), Time(), 5.18e9, 20);
        std::array<Complex, 4> gains;
        fading->GetChannel(moment, 2 - from, 1 + from, 10e6)
            .GetGains(0, moment.isReversed, gains.data());
        CHECK_NEAR(std::abs(gains[0] / gains[2]), 3, 1e-4, from);
        CHECK_NEAR(std::abs(gains[2] + gains[3]), 0, 1e-4, from);
    }
}

CODED_OFDM_TEST("wifi-trace", "a run that is written and replayed delivers as much")
{
    const SampleFolder folder;
    const std::string path = folder.Write("", "run.csv");
    std::vector<double> delivered;
    for (const std::string& channel : {std::string("tgn-d"), "trace:" + path})
    {
        Testbed bed(2);
        CodedOfdmHelper phy = MakeIdealPhy(channel);
        bed.SetMode(phy.GetMode("16qam", "bcc-3/4"));
        bed.Install(phy, 2);
        bed.SetSnr(0, 1, 18);
        if (delivered.empty())
        {
            CodedOfdmHelper::EnableChannelTrace(path, bed.devices);
        }
        bed.Broadcast(1, 0.01, 3000, 4e-3);
        bed.Run(12.1);
        delivered.push_back(1 - GetMeanPer(bed.frames[0]));
    }
    CHECK(delivered[0] > 0.2 && delivered[0] < 0.8, delivered[0]);
    CHECK_NEAR(delivered[1] / delivered[0], 1, 0.02, "");
}

CODED_OFDM_TEST("wifi-trace", "each measured and ray-traced file runs in a network")
{
    for (const char* name : {"measured/intel-5300-3x2.csv",
                             "measured/intel-5300-3x1-fast.csv",
                             "measured/ax210-80mhz-2x1.csv",
                             "ray-traced/Indoor1",
                             "ray-traced/LivingRoom"})
    {
        if (const auto path = FindSharedFile(Concat("reference/", name)))
        {
            // With a margin of 20 dB, 36 Mb/s carry 23.1 by the DCF formula.
            NetworkOptions options = GetFixedRateNetwork("ofdm", "16qam", "bcc-3/4", 35);
            options.errorModel = "fading";
            options.radio = "ideal";
            options.channel = "trace:" + *path + ",repeat=yes";
            CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, 23.1, 0.5, name);
        }
    }
}

/** Has the response of the channel two-path:150ns,0.8, or takes 60 dB off every other 5 MHz. */
class ShapingLoss : public ConstantSpectrumPropagationLossModel
{
  public:
    bool hasNotches{false};

  private:
#if CODED_OFDM_NS3_MINOR <= 36
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(
        Ptr<const SpectrumValue> sent,
        Ptr<const MobilityModel> /* a */,
        Ptr<const MobilityModel> /* b */) const override{
#else
    Ptr<SpectrumValue> DoCalcRxPowerSpectralDensity(Ptr<const SpectrumSignalParameters> signal,
                                                    Ptr<const MobilityModel> /* a */,
                                                    Ptr<const MobilityModel> /* b */) const override
    {
        const auto sent = signal->psd;
#endif
        const auto density = sent->Copy();
    auto band = density->ConstBandsBegin();
    for (auto value = density->ValuesBegin(); value != density->ValuesEnd(); ++value, ++band)
    {
        *value *= hasNotches ? (std::fmod(band->fc, 10e6) < 5e6 ? 1 : 1e-6)
                             : Power(1.0F + 0.8F * Phasor((band->fc - 5.18e9) * 150e-9)) / 1.64;
    }
    return density;
}
}; // namespace

CODED_OFDM_TEST("wifi-trace", "a spectrum loss model's shape reaches the verdict")
{
    const auto deliver =
        [](const char* method, const char* channel, std::optional<bool> hasNotches, double snrDb) {
            Testbed bed(2);
            CodedOfdmSpectrumHelper phy("ofdm");
            phy.SetRadio("ideal");
            phy.SetErrorModel(method);
            phy.SetFading(channel);
            bed.SetMode(phy.GetMode("16qam", "bcc-3/4"));
            bed.Install(phy, 2);
            if (hasNotches)
            {
                const auto loss = CreateObject<ShapingLoss>();
                loss->hasNotches = *hasNotches;
                bed.spectrum->AddSpectrumPropagationLossModel(loss);
            }
            bed.SetSnr(0, 1, snrDb);
            bed.Broadcast(1, 0.01, 300, 1e-3);
            bed.Run(0.4);
            return static_cast<double>(bed.receivedS[0].size()) / 300;
        };
    // On AWGN this mode loses under 1% from 13.6 dB. The tolerance is three deviations.
    const double echoed = deliver("waveform", "two-path:150ns,0.8", std::nullopt, 14.7);
    CHECK(echoed > 0.1 && echoed < 0.9, echoed);
    for (const char* method : {"fading", "waveform"})
    {
        CHECK_NEAR(deliver(method, "awgn", false, 14.7), echoed, 0.12, method);
        for (const char* channel : {"awgn", "tgn-d"})
        {
            CHECK(deliver(method, channel, true, 40) == 0, method, ' ', channel);
            CHECK(deliver(method, channel, false, 40) > 0.98, method, ' ', channel);
        }
    }
}

CODED_OFDM_TEST("wifi-trace", "a pair fades apart in each band, and alike within one")
{
    Testbed bed(2);
    const auto fading = CreateObject<PairFadingLossModel>();
    const auto getGain = [&](double carrierHz) {
        return fading->Measure(*bed.GetMobility(0), *bed.GetMobility(1), Time(), carrierHz, 20)
            .gain;
    };
    CHECK(getGain(5.18e9) == getGain(5.32e9) && getGain(2.412e9) == getGain(2.472e9), "");
    CHECK(getGain(5.18e9) != getGain(2.412e9) && getGain(5.18e9) != getGain(5.955e9) &&
              getGain(2.412e9) != getGain(5.955e9),
          "");
}

CODED_OFDM_TEST("wifi-trace", "a TGn model has a line of sight up to its breakpoint")
{
    // Model D: 10 m, and a K factor of 3 dB on the first tap.
    Testbed bed(3);
    CodedOfdmHelper phy("ofdm");
    phy.SetTgnModel("tgn-d");
    bed.channel->SetPropagationLossModel(CreateObject<FriisPropagationLossModel>());
    bed.GetMobility(1)->SetPosition({9.9, 0, 0});
    bed.GetMobility(2)->SetPosition({10.1, 0, 0});
    bed.Install(phy, 3);
    const auto fading = bed.GetFading();
    for (const uint32_t node : {1, 2})
    {
        const auto moment =
            fading->Measure(*bed.GetMobility(0), *bed.GetMobility(node), Time(), 5.18e9, 20);
        const ChannelPath first =
            fading->GetChannel(moment, 1, 1, 0).GetFirstProcess().GetProfile().GetPaths().front();
        CHECK_NEAR(first.fixedPower / first.fadingPower, node == 1 ? FromDb(3) : 0, 1e-6, node);
    }
}

Ptr<ThreeGppChannelModel>
MakeOfficeModel()
{
    return CreateObjectWithAttributes<ThreeGppChannelModel>(
        "Scenario",
        StringValue("InH-OfficeOpen"),
        "Frequency",
        DoubleValue(5.18e9),
        "ChannelConditionModel",
        PointerValue(CreateObject<NeverLosChannelConditionModel>()));
}

CODED_OFDM_TEST("wifi-trace",
                "a network on 3GPP's indoor office has its delay spread and path loss")
{
    constexpr uint32_t STATIONS = 200;
    Testbed bed(1 + STATIONS);
    const auto loss = CreateObject<ThreeGppIndoorOfficePropagationLossModel>();
    loss->SetFrequency(5.18e9);
    loss->SetAttribute("ShadowingEnabled", BooleanValue(false));
    loss->SetChannelConditionModel(CreateObject<NeverLosChannelConditionModel>());
    bed.channel->SetPropagationLossModel(loss);
    for (uint32_t i = 1; i <= STATIONS; ++i)
    {
        bed.GetMobility(i)->SetPosition({20 * std::cos(i), 20 * std::sin(i), 0});
    }
    CodedOfdmHelper phy("ofdm");
    phy.SetRadio("ideal");
    const auto model = MakeOfficeModel();
    model->AssignStreams(1);
    phy.SetFading(model);
    bed.Install(phy, 1 + STATIONS);
    bed.Broadcast(0, 0.01);
    bed.Run(0.02);
    // 3GPP TR 38.901, table 7.4.1-1, NLOS.
    const double lossDb = 17.3 + 38.3 * std::log10(20) + 24.9 * std::log10(5.18);
    const auto makeAntenna = [] {
        return CreateObjectWithAttributes<UniformPlanarArray>("NumRows",
                                                              UintegerValue(1),
                                                              "NumColumns",
                                                              UintegerValue(1));
    };
    const std::vector<int> tones = GetStandardNumerology("802.11a", 20).GetOccupiedTones();
    double spreadS = 0;
    for (uint32_t i = 1; i <= STATIONS; ++i)
    {
        const auto ends = std::array{bed.GetMobility(0), bed.GetMobility(i)};
        const auto matrix = model->GetChannel(ends[0], ends[1], makeAntenna(), makeAntenna());
        const auto& rays =
            release::GetRays(*model, *matrix, PeekPointer(ends[0]), PeekPointer(ends[1]));
        std::vector<ChannelPath> paths;
        std::vector<std::complex<double>> response(tones.size());
        for (size_t c = 0; c < release::CountClusters(*matrix); ++c)
        {
            const auto gain = release::GetGain(*matrix, 0, 0, c);
            paths.push_back({rays.m_delay[c], std::norm(gain)});
            for (size_t t = 0; t < tones.size(); ++t)
            {
                response[t] +=
                    gain *
                    std::polar(1.0, -2 * PI * (5.18e9 + 312500 * tones[t]) * rays.m_delay[c]);
            }
        }
        spreadS += DelayProfile("own", paths).GetRmsDelaySpreadS() / STATIONS;

        // Each subcarrier has the model's gain, so the channel has its delay spread.
        const std::vector<double> seen = GetToneGains(bed, 0, i, 0.02, tones, 312500);
        double power = 0;
        double seenPower = 0;
        for (size_t t = 0; t < tones.size(); ++t)
        {
            power += std::norm(response[t]) / 52;
            seenPower += seen[t] / 52;
        }
        CHECK_NEAR(bed.frames[i].at(0).snrDb, 16.0206 + 93.966 - lossDb + ToDb(power), 0.05, i);
        for (size_t t = 0; t < tones.size(); ++t)
        {
            CHECK_NEAR(std::sqrt(seen[t] / seenPower),
                       std::abs(response[t]) / std::sqrt(power),
                       0.02,
                       i);
        }
    }
    // Table 7.5-6 has a median of 40 ns.
    CHECK_NEAR(spreadS, std::pow(10, -0.28 * std::log10(1 + 5.18) - 7.173), 4e-9, "");
}

CODED_OFDM_TEST("wifi-trace", "a channel model's clusters turn as their nodes move")
{
    Testbed bed(2);
    bed.GetMobility(1)->SetPosition({10, 0, 0});
    DynamicCast<ConstantVelocityMobilityModel>(bed.GetMobility(1))->SetVelocity({0, 3, 0});
    CodedOfdmHelper phy("ofdm");
    phy.SetFading(MakeOfficeModel());
    bed.Install(phy, 2);
    const auto fading = bed.GetFading();
    const auto getFirstTap = [&](double timeS, double laterS) {
        const auto moment =
            fading->Measure(*bed.GetMobility(0), *bed.GetMobility(1), Seconds(timeS), 5.18e9, 20);
        CHECK_NEAR(moment.dopplerHz, 3 * 5.18e9 / 299792458, 1e-6, "");
        const FadingProcess& process = fading->GetChannel(moment, 1, 1, 0).GetFirstProcess();
        std::vector<Complex> gains(process.GetProfile().GetPaths().size());
        process.GetGains(moment.cycles + moment.dopplerHz * laterS, gains.data());
        return gains.front();
    };
    // A frame's channel runs on into the next frame's.
    const Complex ahead = getFirstTap(0, 0.01);
    CHECK(std::abs(ahead - getFirstTap(0, 0)) > 0.01, "");
    CHECK_NEAR(std::abs(ahead - getFirstTap(0.01, 0)), 0, 1e-4, "");
}

} // namespace ns3::codedofdm::test
} // namespace ns3::codedofdm::test

// SPDX-License-Identifier: GPL-2.0-only

#include "../../helper/scenario/saturated-source-impl.h"
#include "wifi-fixture.h"

#include "ns3/coded-ofdm-config.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/mobility-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::codedofdm::test
{
namespace
{

#if CODED_OFDM_NS3_MINOR >= 37

struct LinksResult
{
    double mbps{0};
    std::array<std::vector<CodedOfdmFrameInfo>, 2> frames; ///< at each of the station's PHYs
};

// NOLINTBEGIN(performance-unnecessary-value-param): the callback's signature
void
Drain(double* bytes, Ptr<Socket> socket)
{
    while (const auto packet = socket->Recv())
    {
        *bytes += Simulator::Now() > Seconds(0.3) ? packet->GetSize() : 0;
    }
}

// NOLINTEND(performance-unnecessary-value-param)

void
Keep(std::vector<CodedOfdmFrameInfo>* frames, const CodedOfdmFrameInfo& info)
{
    if (info.isData)
    {
        frames->push_back(info);
    }
}

/** An access point and a station, on 20 MHz at 5 GHz and 20 MHz at 6 GHz. */
template <typename Helper>
NetDeviceContainer
InstallTwoLinks(Helper& phy, const std::string& manager, double lossDb)
{
    const NodeContainer nodes(2);
    MobilityHelper().Install(nodes);
    nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({1, 0, 0});
    for (const uint8_t link : {0, 1})
    {
        const auto loss = CreateObject<MatrixPropagationLossModel>();
        loss->SetDefaultLoss(lossDb);
        const auto channel = CreateObject<MultiModelSpectrumChannel>();
        channel->AddPropagationLossModel(loss);
        phy.Set(link,
                "ChannelSettings",
                StringValue(link == 0 ? "{0, 20, BAND_5GHZ, 0}" : "{0, 20, BAND_6GHZ, 0}"));
#if CODED_OFDM_NS3_MINOR <= 38
        phy.SetChannel(link, channel);
#else
        phy.AddChannel(channel, link == 0 ? WIFI_SPECTRUM_5_GHZ : WIFI_SPECTRUM_6_GHZ);
#endif
    }
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211be);
    const StringValue mode(CODED_OFDM_NS3_MINOR == 37 ? "HeMcs3" : "EhtMcs3");
    manager == "ConstantRate"
        ? wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", mode)
        : wifi.SetRemoteStationManager("ns3::" + manager + "WifiManager");
    WifiMacHelper mac;
    mac.SetType("ns3::ApWifiMac");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes.Get(0));
    mac.SetType("ns3::StaWifiMac");
    devices.Add(wifi.Install(phy, mac, nodes.Get(1)));
    wifi.AssignStreams(devices, 1);
    return devices;
}

/** The access point saturates the station. */
template <typename Helper>
LinksResult
RunTwoLinks(Helper& phy, const std::string& manager = "ConstantRate", double lossDb = 65)
{
    const NetDeviceContainer devices = InstallTwoLinks(phy, manager, lossDb);
    InstallIp(devices);

    LinksResult result;
    for (uint8_t i = 0; i < 2 && std::is_same_v<Helper, CodedOfdmSpectrumHelper>; ++i)
    {
        GetCodedOfdmErrorRateModel(devices.Get(1), i)
            ->TraceConnectWithoutContext("Frame", MakeBoundCallback(&Keep, &result.frames[i]));
    }
    const auto sink =
        Socket::CreateSocket(devices.Get(1)->GetNode(), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), 9));
    sink->SetRecvCallback(MakeBoundCallback(&Drain, &result.mbps));
    SaturatedSource source(devices.Get(0), 1472);
    source.AddSink(devices.Get(1), 9);
    Simulator::Stop(Seconds(0.8));
    Simulator::Run();
    Simulator::Stop();
    Simulator::Destroy();
    result.mbps *= 8e-6 / 0.5;
    return result;
}

#if CODED_OFDM_NS3_MINOR == 37
CODED_OFDM_TEST("wifi-multi-link",
                "a station joins on both links, and traffic is refused before the run")
{
    CodedOfdmSpectrumHelper phy("pcc", 2);
    phy.SetFading(1, "tgn-d");
    const NetDeviceContainer devices = InstallTwoLinks(phy, "Ideal", 65);
    Simulator::Stop(Seconds(0.3));
    Simulator::Run();
    const auto getMac = [&](uint32_t i) {
        return DynamicCast<WifiNetDevice>(devices.Get(i))->GetMac();
    };
    for (const uint8_t link : {0, 1})
    {
        CHECK(getMac(0)->GetWifiRemoteStationManager(link)->IsAssociated(
                  getMac(1)->GetFrameExchangeManager(link)->GetAddress()),
              +link);
    }
    Simulator::Destroy();
    CHECK_REFUSES("no data on a multi-link device", RunTwoLinks(phy));
    Simulator::Stop();
    Simulator::Destroy();
}

#else
CODED_OFDM_TEST("wifi-multi-link",
                "on two links ofdm has the goodput of ns-3's own PHY, and pcc half its tones")
{
    SpectrumWifiPhyHelper own(2);
    const double ownMbps = RunTwoLinks(own).mbps;
    // MCS 3 is 29 Mb/s with the long guard.
    CHECK(ownMbps > 45, ownMbps);
    for (const std::string scheme : {"stock", "ofdm", "pcc"})
    {
        CodedOfdmSpectrumHelper phy(scheme, 2);
        const double share = scheme == "pcc" ? 0.5 * 16 / 12.8 : 1;
        CHECK_NEAR(RunTwoLinks(phy).mbps / ownMbps, share, scheme == "pcc" ? 0.04 : 0.02, scheme);
    }
}

CODED_OFDM_TEST("wifi-multi-link", "each link has its own fading and radio")
{
    CodedOfdmSpectrumHelper phy("ofdm", 2);
    phy.SetFading(1, "tgn-d");
    phy.SetRadio(0, "ideal");
    phy.SetErrorModel("fading");
    const LinksResult result = RunTwoLinks(phy);
    const auto getSpreadDb = [&](size_t link) {
        const auto& sinrs = result.frames[link].at(0).subchannelSinrs;
        const auto [least, most] = std::minmax_element(sinrs.begin(), sinrs.end());
        return ToDb(*most / *least);
    };
    CHECK(getSpreadDb(0) < 0.01 && getSpreadDb(1) > 5, getSpreadDb(0), " ", getSpreadDb(1));
    // 16 dBm less 65 dB, over the noise of 20 MHz with ns-3's figure of 7 dB.
    CHECK_NEAR(result.frames[0].at(0).snrDb, 16.02 - 65 + 93.97, 0.2, "no back-off");
}

CODED_OFDM_TEST("wifi-multi-link",
                "with the Ideal manager on two faded links, fading has the waveform's goodput")
{
    const auto run = [](const char* errorModel) {
        double mbps = 0;
        for (uint64_t run = 1; run <= 3; ++run)
        {
            RngSeedManager::SetRun(run);
            CodedOfdmSpectrumHelper phy("ofdm", 2);
            phy.SetFading("tgn-d");
            phy.SetErrorModel(errorModel);
            mbps += RunTwoLinks(phy, "Ideal", 88).mbps / 3;
        }
        return mbps;
    };
    const double truth = run("waveform");
    CHECK(truth > 40, truth);
    CHECK_NEAR(run("fading"), truth, 0.03 * truth, "fading");
}
#endif

CODED_OFDM_TEST("wifi-multi-link", "nodes in one place on a Spectrum channel fade as any others")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    CodedOfdmSpectrumHelper phy("ofdm");
    phy.SetFading("rayleigh");
    phy.SetRadio("ideal");
    phy.SetEnvironmentSpeed(3);
    bed.Install(phy, 2);
    bed.GetMobility(1)->SetPosition(bed.GetMobility(0)->GetPosition());
    bed.Broadcast(0, 0.1, 400, 0.02, 100);
    bed.Run(9);
    const auto count = static_cast<double>(bed.frames[1].size());
    std::array<double, 2> sums{};
    for (const CodedOfdmFrameInfo& frame : bed.frames[1])
    {
        sums = {sums[0] + frame.snrDb / count, sums[1] + frame.snrDb * frame.snrDb / count};
    }
    // That of the logarithm of an exponential variable.
    CHECK_NEAR(std::sqrt(sums[1] - sums[0] * sums[0]), 5.57, 1, "the deviation in dB");
}

#if CODED_OFDM_NS3_MINOR >= 43
CODED_OFDM_TEST("wifi-multi-link", "a real radio sends on a channel in two parts")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 45);
    bed.wifi.SetStandard(WIFI_STANDARD_80211ax);
    bed.SetMode(WifiMode("HeMcs1"));
    CodedOfdmSpectrumHelper phy("pcc");
    phy.SetFading("tgn-d");
    phy.Set("ChannelSettings", StringValue("{42, 80, BAND_5GHZ, 0};{106, 80, BAND_5GHZ, 0}"));
    bed.Install(phy, 2);
    bed.Unicast(0, 1, 0.1, 10, 0.01);
    bed.Run(0.3);
    CHECK(bed.sent[0].back().txVector.GetChannelWidth() == 160, "both parts");
    CHECK(bed.receivedS[1].size() == 10, bed.receivedS[1].size());
}
#endif

CODED_OFDM_TEST("wifi-multi-link", "a link that the helper lacks is refused by name")
{
    CHECK_REFUSES("CodedOfdmSpectrumHelper", CodedOfdmHelper("pcc", 2));
    CHECK_REFUSES("0 links", CodedOfdmSpectrumHelper("pcc", 0));
    CodedOfdmSpectrumHelper phy("stock", 2);
    CHECK_REFUSES("has no link 2", phy.Set(2, "Antennas", UintegerValue(2)));
    CHECK_REFUSES("has no link 2", phy.SetFading(2, "tgn-d"));
    CHECK_REFUSES("tgn-z", phy.SetFading(1, "tgn-z"));
}

#endif

} // namespace
} // namespace ns3::codedofdm::test

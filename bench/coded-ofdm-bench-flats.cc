// SPDX-License-Identifier: GPL-2.0-only

// A dense study as users write it, beside ns-3's own PHY: four flats with an access point and two
// stations each, on one channel of 802.11ax at 80 MHz with two antennas, and the Ideal manager.

#include "../model/wifi/ns3-releases-impl.h"
#include "link-timing.h"

#include "ns3/applications-module.h"
#include "ns3/coded-ofdm-helper.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/propagation-module.h"
#include "ns3/wifi-module.h"

#include <filesystem>
#include <unistd.h>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t FLATS = 4;
constexpr uint32_t FLAT_NODES = 3; ///< the access point first
constexpr double START_S = 0.25;
constexpr double TRAFFIC_S = 2;

/** Places the nodes in flats of 10 x 10 m, with TGax's residential loss and 5 dB for a wall. */
Ptr<YansWifiChannel>
MakeChannel(const NodeContainer& nodes)
{
    MobilityHelper().Install(nodes);
    const auto getPlace = [&](uint32_t node) {
        return nodes.Get(node)->GetObject<MobilityModel>();
    };
    const auto loss = CreateObject<MatrixPropagationLossModel>();
    Random random(1);
    for (uint32_t a = 0; a < nodes.GetN(); ++a)
    {
        const auto [row, column] = std::div(static_cast<int>(a / FLAT_NODES), 2);
        const double x = 10 * row + 0.5 + 9 * random.GetUniform();
        getPlace(a)->SetPosition({x, 10 * column + 0.5 + 9 * random.GetUniform(), 0});
        for (uint32_t b = 0; b < a; ++b)
        {
            const auto other = std::div(static_cast<int>(b / FLAT_NODES), 2);
            const int walls = std::abs(row - other.quot) + std::abs(column - other.rem);
            const double metres = std::max(getPlace(a)->GetDistanceFrom(getPlace(b)), 1.0);
            loss->SetLoss(getPlace(a),
                          getPlace(b),
                          46.8 + 2 * ToDb(metres) + 1.5 * ToDb(std::max(metres / 5, 1.0)) +
                              5 * walls);
        }
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    return channel;
}

/** Each access point offers each of its stations 120 Mb/s. \return the goodput in Mb/s */
double
RunFlats(YansWifiPhyHelper& phy)
{
    constexpr uint32_t PAYLOAD_BYTES = 1472;
    constexpr uint16_t PORT = 9;
    const NodeContainer nodes(FLATS * FLAT_NODES);
    phy.SetChannel(MakeChannel(nodes));
    phy.Set("Antennas", UintegerValue(2));
    phy.Set("MaxSupportedTxSpatialStreams", UintegerValue(2));
    phy.Set("MaxSupportedRxSpatialStreams", UintegerValue(2));
    phy.Set("TxPowerStart", DoubleValue(20));
    phy.Set("TxPowerEnd", DoubleValue(20));
    release::SetChannelWidth(phy, 80, WIFI_PHY_BAND_5GHZ);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ax);
    wifi.ConfigHeOptions("GuardInterval", TimeValue(NanoSeconds(800)));
    wifi.ConfigHtOptions("LdpcSupported", BooleanValue(true));
    NetDeviceContainer devices;
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const SsidValue ssid(Ssid(Concat("flat", node / FLAT_NODES)));
        WifiMacHelper mac;
        node % FLAT_NODES == 0
            ? mac.SetType("ns3::ApWifiMac", "Ssid", ssid)
            : mac.SetType("ns3::StaWifiMac", "Ssid", ssid, "MaxMissedBeacons", UintegerValue(1000));
        devices.Add(wifi.Install(phy, mac, nodes.Get(node)));
    }
    wifi.AssignStreams(devices, 1);
    InternetStackHelper().Install(nodes);
    const auto addresses = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices);
    NeighborCacheHelper().PopulateNeighborCache();

    std::vector<Ptr<PacketSink>> sinks;
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        if (node % FLAT_NODES != 0)
        {
            const InetSocketAddress station(addresses.GetAddress(node), PORT);
            const PacketSinkHelper sink("ns3::UdpSocketFactory", station);
            sinks.push_back(DynamicCast<PacketSink>(sink.Install(nodes.Get(node)).Get(0)));
            OnOffHelper source("ns3::UdpSocketFactory", station);
            source.SetConstantRate(DataRate("120Mb/s"), PAYLOAD_BYTES);
            source.Install(nodes.Get(node - node % FLAT_NODES))
                .Start(Seconds(START_S + 1e-3 * node));
        }
    }
    Simulator::Stop(Seconds(START_S + TRAFFIC_S));
    Simulator::Run();
    double bytes = 0;
    for (const auto& sink : sinks)
    {
        bytes += static_cast<double>(sink->GetTotalRx());
    }
    Simulator::Destroy();
    return 8e-6 * bytes / TRAFFIC_S;
}

void
Compare(Report& report, const std::string& name, const std::string& errorModel, size_t rounds)
{
    double ourMbps = 0;
    double peerMbps = 0;
    const TimedPair times = TimeInTurn(
        rounds,
        [&](size_t /* round */) {
            CodedOfdmHelper phy("ofdm");
            phy.SetFading("tgn-d");
            phy.SetErrorModel(errorModel);
            ourMbps = RunFlats(phy);
        },
        [&](size_t /* round */) {
            YansWifiPhyHelper phy;
            peerMbps = RunFlats(phy);
        });
    report.AddRow(
        {name, times.oursS, times.peerS, "ns-3 stock PHY", "s", times.peerS / times.oursS});
    report.AddNote(Concat(name,
                          ": ",
                          FormatNumber(ourMbps, 3),
                          " Mb/s, and the peer's ",
                          FormatNumber(peerMbps, 3)));
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, [](Program& program) {
        program.Parse("coded-ofdm-bench-flats", "Times a dense network beside ns-3's own PHY.");
        const auto cache =
            std::filesystem::temp_directory_path() / Concat("coded-ofdm-bench-", getpid());
        setenv("CODED_OFDM_CACHE", cache.c_str(), 1);
        Report report = MakeBenchReport(program);
        Compare(report, "flats-first-run", "fading", 1);
        Compare(report, "flats", "fading", 3);
        Compare(report, "flats-waveform", "waveform", 1);
        report.Finish();
        std::filesystem::remove_all(cache);
    });
}

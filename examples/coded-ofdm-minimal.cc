// SPDX-License-Identifier: GPL-2.0-only

// Two nodes on PCC-OFDM over a fading link. But for the two marked lines, it is a stock script.

#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-ofdm-helper.h"
#include "ns3/command-line.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/on-off-helper.h"
#include "ns3/packet-sink-helper.h"
#include "ns3/packet-sink.h"
#include "ns3/simulator.h"

#include <iostream>

using namespace ns3;

int
main(int argc, char* argv[])
try
{
    std::string scheme = "pcc";
    double distance = 15;
    CommandLine flags;
    flags.AddValue("scheme", "ofdm, pcc, hc, ...", scheme);
    flags.AddValue("distance", "metres", distance);
    flags.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(2);
    MobilityHelper().Install(nodes);
    nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({distance, 0, 0});

    CodedOfdmHelper phy(scheme); // in place of YansWifiPhyHelper phy;
    phy.SetFading("tgn-d");      // each link fades in frequency and time
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    const auto devices = wifi.Install(phy, WifiMacHelper(), nodes);

    InternetStackHelper().Install(nodes);
    const auto ips = Ipv4AddressHelper("10.0.0.0", "255.0.0.0").Assign(devices);
    const InetSocketAddress address(ips.GetAddress(1), 9);
    const auto sink = PacketSinkHelper("ns3::UdpSocketFactory", address).Install(nodes.Get(1));
    OnOffHelper source("ns3::UdpSocketFactory", address);
    source.SetConstantRate(DataRate("30Mbps"), 1472);
    source.Install(nodes.Get(0));

    Simulator::Stop(Seconds(1));
    Simulator::Run();
    const uint64_t bytes = DynamicCast<PacketSink>(sink.Get(0))->GetTotalRx();
    std::cout << 8e-6 * static_cast<double>(bytes) << " Mb/s\n";
    Simulator::Destroy();
}

catch (const codedofdm::Error& error)
{
    std::cerr << error.what() << '\n';
    return 1;
}

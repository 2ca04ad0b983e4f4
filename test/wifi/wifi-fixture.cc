// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/wifi-remote-station-manager.h"

#include <iostream>

namespace ns3::codedofdm::test
{
namespace
{

// NOLINTNEXTLINE(performance-unnecessary-value-param): the callback's signature
bool
NoteReception(std::vector<double>* times,
              Ptr<NetDevice> /* device */,
              Ptr<const Packet> /* packet */,
              uint16_t /* protocol */,
              const Address& /* sender */)
{
    times->push_back(Simulator::Now().GetSeconds());
    return true;
}

// NOLINTBEGIN(performance-unnecessary-value-param): the trace source's signature
void
NoteTransmission(std::vector<Sent>* sent,
                 const WifiPhy* phy,
                 WifiConstPsduMap psdus,
                 WifiTxVector txVector,
                 double powerW)
{
    const WifiPsdu& psdu = *psdus.begin()->second;
    const Time duration = WifiPhy::CalculateTxDuration(psdus, txVector, phy->GetPhyBand());
    sent->push_back({Simulator::Now().GetSeconds(),
                     1e6 * duration.GetSeconds(),
                     txVector,
                     psdu.GetHeader(0),
                     psdu.GetSize(),
                     psdu.GetNMpdus(),
                     30 + ToDb(powerW)});
}

// NOLINTEND(performance-unnecessary-value-param)

void
NoteFrame(std::vector<CodedOfdmFrameInfo>* frames, const CodedOfdmFrameInfo& info)
{
    if (info.isData)
    {
        frames->push_back(info);
    }
}

} // namespace

Testbed::Testbed(uint32_t nodeCount)
    : channel(CreateObject<YansWifiChannel>()),
      loss(CreateObject<MatrixPropagationLossModel>())
{
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(1);
    nodes.Create(nodeCount);
    for (uint32_t i = 0; i < nodeCount; ++i)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantVelocityMobilityModel>());
    }
    loss->SetDefaultLoss(400);
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
}

Testbed::~Testbed()
{
    Simulator::Destroy();
}

void
Testbed::SetSnr(uint32_t a, uint32_t b, double snrDb)
{
    // ns-3's 16.0206 dBm, over kTB and its noise figure of 7 dB
    constexpr double LOSSLESS_DB = 16.0206 + 93.9660;
    loss->SetLoss(GetMobility(a), GetMobility(b), LOSSLESS_DB - snrDb);
}

void
Testbed::Install(YansWifiPhyHelper& phy, uint32_t count)
{
    phy.SetChannel(channel);
    for (uint32_t i = 0; i < count; ++i)
    {
        const auto added = wifi.Install(phy, mac, nodes.Get(devices.GetN()));
        wifi.AssignStreams(added, int64_t{100} * devices.GetN());
        devices.Add(added);
        added.Get(0)->SetReceiveCallback(
            MakeBoundCallback(&NoteReception, &receivedS.emplace_back()));
        const auto own = GetPhy(devices.GetN() - 1);
        own->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&NoteTransmission,
                              &sent.emplace_back(),
                              static_cast<const WifiPhy*>(PeekPointer(own))));
        frames.emplace_back();
        if (dynamic_cast<CodedOfdmHelper*>(&phy))
        {
            GetCodedOfdmErrorRateModel(added.Get(0))
                ->TraceConnectWithoutContext("Frame",
                                             MakeBoundCallback(&NoteFrame, &frames.back()));
        }
    }
}

void
Testbed::SetMode(WifiMode mode)
{
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 WifiModeValue(mode),
                                 "NonUnicastMode",
                                 WifiModeValue(mode));
}

void
Testbed::Broadcast(uint32_t node, double startS, uint32_t count, double gapS, uint32_t frameBytes)
{
    Send(node, Mac48Address::GetBroadcast(), startS, count, gapS, frameBytes);
}

void
Testbed::Unicast(uint32_t node,
                 uint32_t receiver,
                 double startS,
                 uint32_t count,
                 double gapS,
                 uint32_t frameBytes)
{
    Send(node, devices.Get(receiver)->GetAddress(), startS, count, gapS, frameBytes);
}

void
Testbed::Send(uint32_t node,
              const Address& receiver,
              double startS,
              uint32_t count,
              double gapS,
              uint32_t frameBytes)
{
    const auto device = devices.Get(node);
    for (uint32_t i = 0; i < count; ++i)
    {
        Simulator::Schedule(Seconds(startS + i * gapS),
                            &NetDevice::Send,
                            device,
                            Create<Packet>(frameBytes - 36),
                            receiver,
                            uint16_t{1});
    }
}

void
Testbed::Run(double endS) // NOLINT(readability-convert-member-functions-to-static)
{
    Simulator::Stop(Seconds(endS) - Simulator::Now());
    Simulator::Run();
}

Ptr<MobilityModel>
Testbed::GetMobility(uint32_t node) const
{
    return nodes.Get(node)->GetObject<MobilityModel>();
}

Ptr<WifiPhy>
Testbed::GetPhy(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(devices.Get(node))->GetPhy();
}

Ptr<WifiRemoteStationManager>
Testbed::GetManager(uint32_t node) const
{
    return DynamicCast<WifiNetDevice>(devices.Get(node))->GetRemoteStationManager();
}

Ptr<PairFadingLossModel>
Testbed::GetFading() const
{
    PointerValue first;
    channel->GetAttribute("PropagationLossModel", first);
    return DynamicCast<PairFadingLossModel>(first.Get<PropagationLossModel>()->GetNext());
}

NetworkOptions
GetFixedRateNetwork(const std::string& scheme,
                    const std::string& modulation,
                    const std::string& fec,
                    double snrDb)
{
    NetworkOptions options;
    options.scheme = scheme;
    options.errorModel = "table";
    options.manager = "constant";
    options.modulation = modulation;
    options.fec = fec;
    options.snrDb = snrDb;
    options.durationS = 0.25;
    options.warmUpS = 0.01;
    return options;
}

void
CollectFrames(const Ptr<NetDevice>& device, std::vector<CodedOfdmFrameInfo>& frames)
{
    release::GetErrorRateModel(*release::GetPhys(device).front())
        ->TraceConnectWithoutContext("Frame", MakeBoundCallback(&NoteFrame, &frames));
}

std::string
CaptureWarnings(const std::function<void()>& action)
{
    const std::ostringstream text;
    const std::unique_ptr<std::streambuf, void (*)(std::streambuf*)> restore(
        std::cerr.rdbuf(text.rdbuf()),
        [](std::streambuf* own) { std::cerr.rdbuf(own); });
    action();
    return text.str();
}

} // namespace ns3::codedofdm::test

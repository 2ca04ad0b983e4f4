// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/multi-model-spectrum-channel.h"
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
    AddDevices(phy, count, dynamic_cast<CodedOfdmHelper*>(&phy) != nullptr);
}

void
Testbed::Install(SpectrumWifiPhyHelper& phy, uint32_t count)
{
    if (!spectrum)
    {
        spectrum = CreateObject<MultiModelSpectrumChannel>();
        spectrum->AddPropagationLossModel(loss);
        // From ns-3.43 it has no loss between nodes in one place.
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            GetMobility(i)->SetPosition({1e-3 * i, 0, 0});
        }
        spectrum->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    }
    phy.SetChannel(spectrum);
    AddDevices(phy, count, dynamic_cast<CodedOfdmSpectrumHelper*>(&phy) != nullptr);
}

void
Testbed::AddDevices(const WifiPhyHelper& phy, uint32_t count, bool isOwn)
{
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
        if (isOwn)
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
    (spectrum ? Ptr<Channel>(spectrum) : Ptr<Channel>(channel))
        ->GetAttribute("PropagationLossModel", first);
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

double
GetMeanMbps(NetworkOptions options, uint64_t runs)
{
    double sum = 0;
    for (options.run = 1; options.run <= runs; ++options.run)
    {
        sum += RunSaturatedNetwork(options).goodputMbps;
    }
    return sum / static_cast<double>(runs);
}

void
CollectFrames(const Ptr<NetDevice>& device, std::vector<CodedOfdmFrameInfo>& frames)
{
    release::GetErrorRateModel(*release::GetPhys(device).front())
        ->TraceConnectWithoutContext("Frame", MakeBoundCallback(&NoteFrame, &frames));
}

double
GetMeanPer(const std::vector<CodedOfdmFrameInfo>& frames)
{
    double sum = 0;
    for (const CodedOfdmFrameInfo& frame : frames)
    {
        sum += frame.per;
    }
    return sum / static_cast<double>(frames.size());
}

std::vector<double>
GetToneGains(const Testbed& bed,
             uint32_t from,
             uint32_t to,
             double timeS,
             const std::vector<int>& tones,
             double spacingHz,
             double offsetHz)
{
    const auto sample = bed.GetFading()->Measure(*bed.GetMobility(from),
                                                 *bed.GetMobility(to),
                                                 Seconds(timeS),
                                                 5.18e9,
                                                 20);
    const FadingProcess& fading = bed.GetFading()->GetChannel(sample, 1, 1, 0).GetFirstProcess();
    const auto& paths = fading.GetProfile().GetPaths();
    std::vector<Complex> gains(paths.size());
    fading.GetGains(sample.cycles, gains.data());
    std::vector<double> powers;
    for (const int tone : tones)
    {
        Complex sum;
        for (size_t p = 0; p < paths.size(); ++p)
        {
            sum += gains[p] * Phasor(-(offsetHz + tone * spacingHz) * paths[p].delayS);
        }
        powers.push_back(Power(sum));
    }
    return powers;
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

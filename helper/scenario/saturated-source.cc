// SPDX-License-Identifier: GPL-2.0-only

#include "saturated-source-impl.h"

#include "ns3/arp-cache.h"
#include "ns3/ht-configuration.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/seq-ts-header.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-mac.h"

#include <utility>

namespace ns3::codedofdm
{

void
InstallIp(const NetDeviceContainer& devices)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto node = devices.Get(i)->GetNode();
        stack.Install(node);
        const auto ip = node->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(devices.Get(i));
        ip->AddAddress(interface,
                       {Ipv4Address(Ipv4Address("10.0.0.1").Get() + i), Ipv4Mask("255.0.0.0")});
        ip->SetUp(interface);
    }
}

Ipv4Address
GetIpAddress(const Ptr<NetDevice>& device)
{
    const auto ip = device->GetNode()->GetObject<Ipv4>();
    return ip->GetAddress(ip->GetInterfaceForDevice(device), 0).GetLocal();
}

void
PinAddress(const Ptr<NetDevice>& device, const Ptr<NetDevice>& peer)
{
    const auto ip = device->GetNode()->GetObject<Ipv4L3Protocol>();
    const auto cache = ip->GetInterface(ip->GetInterfaceForDevice(device))->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(GetIpAddress(peer));
    if (!entry || !entry->IsPermanent())
    {
        entry = entry ? entry : cache->Add(GetIpAddress(peer));
        entry->SetMacAddress(peer->GetAddress());
        entry->MarkPermanent();
    }
}

SaturatedSource::SaturatedSource(const Ptr<NetDevice>& device, uint32_t payloadBytes)
    : m_device(DynamicCast<WifiNetDevice>(device)),
      m_payloadBytes(payloadBytes)
{
    PointerValue txop;
    m_device->GetMac()->GetAttribute(m_device->GetHtConfiguration() ? "BE_Txop" : "Txop", txop);
    m_queue = txop.Get<Txop>()->GetWifiMacQueue();
    m_queue->TraceConnectWithoutContext("PacketsInQueue",
                                        MakeCallback(&SaturatedSource::OnQueueChange, this));
    Simulator::ScheduleWithContext(device->GetNode()->GetId(),
                                   MicroSeconds(100),
                                   &SaturatedSource::Tick,
                                   this);
}

void
SaturatedSource::AddSink(const Ptr<NetDevice>& sink, uint16_t port)
{
    m_sinks.emplace_back(sink,
                         Socket::CreateSocket(m_device->GetNode(), UdpSocketFactory::GetTypeId()));
    m_sinks.back().second->Connect(InetSocketAddress(GetIpAddress(sink), port));
}

void
SaturatedSource::OnQueueChange(uint32_t before, uint32_t after)
{
    if (after < before && !Simulator::IsFinished() && !std::exchange(m_isTopUpDue, true))
    {
        Simulator::ScheduleNow(&SaturatedSource::TopUp, this);
    }
}

void
SaturatedSource::TopUp()
{
    m_isTopUpDue = false;
    // For each sink, the packet in service and the next, or two full A-MPDUs.
    const size_t backlog =
        std::min<size_t>(m_sinks.size() * (m_device->GetHtConfiguration() ? 128 : 2),
                         m_queue->GetMaxSize().GetValue() - 1);
    for (size_t queued = m_queue->GetNPackets(); queued < backlog; ++queued)
    {
        const SeqTsHeader stamp;
        const auto packet = Create<Packet>(m_payloadBytes - stamp.GetSerializedSize());
        packet->AddHeader(stamp);
        m_sinks[m_turn++ % m_sinks.size()].second->Send(packet);
    }
}

void
SaturatedSource::Tick()
{
    // Association empties the ARP cache.
    for (const auto& [sink, socket] : m_sinks)
    {
        PinAddress(m_device, sink);
    }
    // A station that is not associated drops its packets, and its queue does not change.
    TopUp();
    Simulator::Schedule(MilliSeconds(20), &SaturatedSource::Tick, this);
}

} // namespace ns3::codedofdm

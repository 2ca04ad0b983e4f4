// SPDX-License-Identifier: GPL-2.0-only

#include "saturated-source-impl.h"

#include "ns3/arp-cache.h"
#include "ns3/ht-configuration.h"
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

SaturatedSource::SaturatedSource(const Ptr<WifiNetDevice>& device,
                                 Ipv4Address sink,
                                 const Address& sinkMac,
                                 uint16_t port,
                                 uint32_t payloadBytes,
                                 uint32_t backlog)
    : m_device(device),
      m_socket(Socket::CreateSocket(device->GetNode(), UdpSocketFactory::GetTypeId())),
      m_sink(sink),
      m_sinkMac(sinkMac),
      m_payloadBytes(payloadBytes),
      m_backlog(backlog)
{
    PointerValue txop;
    device->GetMac()->GetAttribute(device->GetHtConfiguration() ? "BE_Txop" : "Txop", txop);
    m_queue = txop.Get<Txop>()->GetWifiMacQueue();
    m_queue->TraceConnectWithoutContext("PacketsInQueue",
                                        MakeCallback(&SaturatedSource::OnQueueChange, this));
    m_socket->Connect(InetSocketAddress(sink, port));
    Simulator::ScheduleWithContext(device->GetNode()->GetId(),
                                   MicroSeconds(100),
                                   &SaturatedSource::Tick,
                                   this);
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
    for (uint32_t queued = m_queue->GetNPackets(); queued < m_backlog; ++queued)
    {
        const SeqTsHeader stamp;
        const auto packet = Create<Packet>(m_payloadBytes - stamp.GetSerializedSize());
        packet->AddHeader(stamp);
        m_socket->Send(packet);
    }
}

void
SaturatedSource::Tick()
{
    // One lost ARP exchange would silence a link for seconds. Association empties the cache.
    const auto ip = m_device->GetNode()->GetObject<Ipv4L3Protocol>();
    const auto cache = ip->GetInterface(ip->GetInterfaceForDevice(m_device))->GetArpCache();
    ArpCache::Entry* entry = cache->Lookup(m_sink);
    if (!entry || !entry->IsPermanent())
    {
        entry = entry ? entry : cache->Add(m_sink);
        entry->SetMacAddress(m_sinkMac);
        entry->MarkPermanent();
    }
    // A station that is not associated drops its packets, and its queue does not change.
    TopUp();
    Simulator::Schedule(MilliSeconds(20), &SaturatedSource::Tick, this);
}

} // namespace ns3::codedofdm

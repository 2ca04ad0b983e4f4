// SPDX-License-Identifier: GPL-2.0-only

#include "traffic-flow-impl.h"

#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

namespace ns3::codedofdm
{

TrafficFlow::TrafficFlow(const Setting& setting,
                         const Ptr<NetDevice>& sender,
                         const Ptr<NetDevice>& receiver,
                         uint16_t port)
    : m_setting(setting),
      m_sender(sender),
      m_receiver(receiver),
      m_port(port)
{
    const auto sink = MakeSocket(*receiver);
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), port));
    sink->Listen();
    sink->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                            MakeCallback(&TrafficFlow::OnAccept, this));
    sink->SetRecvCallback(MakeCallback(&TrafficFlow::OnData, this));
}

Ptr<Socket>
TrafficFlow::MakeSocket(const NetDevice& device) const
{
    const auto socket = Socket::CreateSocket(device.GetNode(),
                                             m_setting.isTcp ? TcpSocketFactory::GetTypeId()
                                                             : UdpSocketFactory::GetTypeId());
    if (m_setting.isTcp)
    {
        // ns-3's buffers of 128 kB would hold a wide channel back, and it waits 3 s for a lost SYN.
        socket->SetAttribute("SegmentSize", UintegerValue(m_setting.payloadBytes));
        socket->SetAttribute("SndBufSize", UintegerValue(1U << 20U));
        socket->SetAttribute("RcvBufSize", UintegerValue(1U << 20U));
        socket->SetAttribute("ConnTimeout", TimeValue(Seconds(1)));
        socket->SetAttribute("MinRto", TimeValue(MilliSeconds(200))); // as Linux has
    }
    return socket;
}

void
TrafficFlow::Start(std::map<const NetDevice*, SaturatedSource>& sources)
{
    if (!m_setting.isTcp && m_setting.mbps == 0)
    {
        sources.try_emplace(PeekPointer(m_sender), m_sender, m_setting.payloadBytes)
            .first->second.AddSink(m_receiver, m_port);
        return;
    }
    const auto socket = MakeSocket(*m_sender);
    socket->Bind();
    socket->Connect(InetSocketAddress(GetIpAddress(m_receiver), m_port));
    if (m_setting.mbps > 0)
    {
        Offer(socket);
        return;
    }
    socket->SetSendCallback(MakeCallback(&TrafficFlow::Fill, this));
}

void
TrafficFlow::Offer(const Ptr<Socket>& socket)
{
    socket->Send(Create<Packet>(m_setting.payloadBytes));
    Simulator::Schedule(Seconds(8e-6 * m_setting.payloadBytes / m_setting.mbps),
                        &TrafficFlow::Offer,
                        this,
                        socket);
}

// NOLINTBEGIN(performance-unnecessary-value-param): the callbacks' signatures
void
TrafficFlow::Fill(Ptr<Socket> socket, uint32_t /* room */)
{
    while (socket->Send(Create<Packet>(m_setting.payloadBytes)) > 0)
    {
    }
}

void
TrafficFlow::OnAccept(Ptr<Socket> socket, const Address& /* peer */)
{
    socket->SetRecvCallback(MakeCallback(&TrafficFlow::OnData, this));
}

void
TrafficFlow::OnData(Ptr<Socket> socket)
{
    for (auto packet = socket->Recv(); packet && packet->GetSize() > 0; packet = socket->Recv())
    {
        m_bytes += packet->GetSize();
    }
}

// NOLINTEND(performance-unnecessary-value-param)

} // namespace ns3::codedofdm

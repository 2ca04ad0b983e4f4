// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRAFFIC_FLOW_IMPL_H
#define CODED_OFDM_TRAFFIC_FLOW_IMPL_H

#include "saturated-source-impl.h"

#include <map>

namespace ns3::codedofdm
{

/** UDP or TCP from one device to another, which counts what arrives. */
class TrafficFlow
{
  public:
    struct Setting
    {
        bool isTcp;
        double mbps; ///< 0 for as much as it can send
        uint32_t payloadBytes;
    };

    TrafficFlow(const Setting& setting,
                const Ptr<NetDevice>& sender,
                const Ptr<NetDevice>& receiver,
                uint16_t port);
    TrafficFlow(const TrafficFlow&) = delete;
    TrafficFlow& operator=(const TrafficFlow&) = delete;

    /** \param sources by sender, since all the saturated UDP flows of a device fill one queue */
    void Start(std::map<const NetDevice*, SaturatedSource>& sources);

    uint64_t GetReceivedBytes() const
    {
        return m_bytes;
    }

  private:
    Ptr<Socket> MakeSocket(const NetDevice& device) const;
    void OnAccept(Ptr<Socket> socket, const Address& peer);
    void OnData(Ptr<Socket> socket);
    void Fill(Ptr<Socket> socket, uint32_t room);
    void Offer(const Ptr<Socket>& socket);

    Setting m_setting;
    Ptr<NetDevice> m_sender;
    Ptr<NetDevice> m_receiver;
    uint16_t m_port;
    uint64_t m_bytes{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRAFFIC_FLOW_IMPL_H

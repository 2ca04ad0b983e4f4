// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SATURATED_SOURCE_IMPL_H
#define CODED_OFDM_SATURATED_SOURCE_IMPL_H

#include "ns3/inet-socket-address.h"
#include "ns3/socket.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

namespace ns3::codedofdm
{

/**
 * Keeps a few UDP packets in a device's MAC queue, which saturates it without the cost or the
 * queueing delay of a flood. Each packet starts with a SeqTsHeader.
 */
class SaturatedSource
{
  public:
    /** \param backlog the packets to keep in the queue */
    SaturatedSource(const Ptr<WifiNetDevice>& device,
                    Ipv4Address sink,
                    const Address& sinkMac,
                    uint16_t port,
                    uint32_t payloadBytes,
                    uint32_t backlog);
    SaturatedSource(const SaturatedSource&) = delete;
    SaturatedSource& operator=(const SaturatedSource&) = delete;

  private:
    void OnQueueChange(uint32_t before, uint32_t after);
    void TopUp();
    void Tick();

    Ptr<WifiNetDevice> m_device;
    Ptr<WifiMacQueue> m_queue;
    Ptr<Socket> m_socket;
    Ipv4Address m_sink;
    Address m_sinkMac;
    uint32_t m_payloadBytes;
    uint32_t m_backlog;
    bool m_isTopUpDue{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SATURATED_SOURCE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SATURATED_SOURCE_IMPL_H
#define CODED_OFDM_SATURATED_SOURCE_IMPL_H

#include "ns3/inet-socket-address.h"
#include "ns3/net-device-container.h"
#include "ns3/socket.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"

namespace ns3::codedofdm
{

/** Numbers the devices from 10.0.0.1, without the queue discipline that Ipv4AddressHelper adds. */
void InstallIp(const NetDeviceContainer& devices);

Ipv4Address GetIpAddress(const Ptr<NetDevice>& device);

/** Tells a device its peer's MAC address, since one lost ARP exchange would silence a link for
 * seconds. */
void PinAddress(const Ptr<NetDevice>& device, const Ptr<NetDevice>& peer);

/**
 * Keeps a few UDP packets in a device's MAC queue, which saturates it without the cost or the
 * queueing delay of a flood. Each packet starts with a SeqTsHeader.
 */
class SaturatedSource
{
  public:
    SaturatedSource(const Ptr<NetDevice>& device, uint32_t payloadBytes);
    SaturatedSource(const SaturatedSource&) = delete;
    SaturatedSource& operator=(const SaturatedSource&) = delete;

    /** The sinks get packets in turn. */
    void AddSink(const Ptr<NetDevice>& sink, uint16_t port);

  private:
    void OnQueueChange(uint32_t before, uint32_t after);
    void TopUp();
    void Tick();

    Ptr<WifiNetDevice> m_device;
    Ptr<WifiMacQueue> m_queue;
    std::vector<std::pair<Ptr<NetDevice>, Ptr<Socket>>> m_sinks;
    size_t m_turn{0};
    uint32_t m_payloadBytes;
    bool m_isTopUpDue{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SATURATED_SOURCE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_RECORDER_IMPL_H
#define CODED_OFDM_CHANNEL_RECORDER_IMPL_H

#include "ns3/net-device-container.h"
#include "ns3/nstime.h"

namespace ns3::codedofdm
{

/**
 * Writes the fading between every two of the devices as a trace, a record each interval. The file
 * gets its name at Simulator::Destroy().
 */
void RecordChannels(const std::string& path, const NetDeviceContainer& devices, Time interval);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_RECORDER_IMPL_H

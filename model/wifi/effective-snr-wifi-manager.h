// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EFFECTIVE_SNR_WIFI_MANAGER_H
#define CODED_OFDM_EFFECTIVE_SNR_WIFI_MANAGER_H

#include "ns3/type-id.h"

namespace ns3::codedofdm
{

/**
 * ns3::EffectiveSnrWifiManager, a rate manager for the helpers' PHYs. It is told each mode's
 * effective SNR on the receiver's channel as the frame is about to leave, and takes the mode with
 * the most expected goodput. No device could know that: between still nodes it is an upper
 * reference. A link's mean SNR is the best of the last four frames that the receiver heard.
 */
TypeId GetEffectiveSnrManagerTypeId();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EFFECTIVE_SNR_WIFI_MANAGER_H

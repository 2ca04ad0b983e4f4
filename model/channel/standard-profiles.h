// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_STANDARD_PROFILES_H
#define CODED_OFDM_STANDARD_PROFILES_H

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

/** The TGn (up to 40 MHz), LTE and vehicle-to-vehicle tapped delay lines. */
const std::vector<DelayProfile>& GetStandardProfiles();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_STANDARD_PROFILES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_USERS_IMPL_H
#define CODED_OFDM_FRAME_USERS_IMPL_H

#include "ns3/wifi-phy.h"
#include "ns3/wifi-ppdu.h"

namespace ns3::codedofdm
{

/** The STA-IDs of a multi-user frame; SU_STA_ID for any other. */
std::vector<uint16_t> ListUsers(const WifiTxVector& txVector);

/** The mode in which this PHY sends a user's part. A multi-user TXVECTOR may hold only an index. */
WifiMode GetUserMode(const WifiPhy& sender, const WifiTxVector& txVector, uint16_t staId);

/**
 * The same where ns-3 names no PHY, as when it works out an airtime: that of the node whose event
 * is running, or else the one that all 802.11ax PHYs agree on, or else the TXVECTOR's.
 */
WifiMode GuessUserMode(const WifiTxVector& txVector, uint16_t staId);

/** From the frame's centre to that of the user's resource unit; 0 for a single user. */
double GetUnitOffsetHz(const WifiPhy& phy, const WifiTxVector& txVector, uint16_t staId);

const WifiPsdu* GetUserPsdu(const WifiPpdu& ppdu, uint16_t staId);

/** Refuses a multi-user frame that this PHY is about to send, if it cannot be modelled. */
void CheckMultiUserFrame(const WifiPhy& sender,
                         const WifiConstPsduMap& psdus,
                         const WifiTxVector& txVector);

[[noreturn]] void RefuseMultiUserMimo();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_USERS_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BEST_SETTING_H
#define CODED_OFDM_BEST_SETTING_H

#include "ns3/network-study.h"

namespace ns3::codedofdm
{

/**
 * The entry of --schemes with the detector, rotation, guard, tones, back-off and estimator that
 * carry the most on this network's link. What the entry names stays. It tries one setting after
 * another on frames through the modem, of which no network sees any.
 */
std::string FindBestSetting(const NetworkOptions& network, const std::string& entry, uint64_t seed);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BEST_SETTING_H

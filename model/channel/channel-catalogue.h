// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_CATALOGUE_H
#define CODED_OFDM_CHANNEL_CATALOGUE_H

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

/**
 * The profile that a value of --channel names.
 * \param sampleRateHz sets the tap spacing of `exponential:`, `uwb-` and `tgn-`, and a file's
 * delays in samples
 */
DelayProfile GetDelayProfile(const std::string& name, double sampleRateHz = 20e6);

/** The values of --channel, for messages and help. */
std::vector<std::string> GetChannelNames();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_CATALOGUE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_CATALOGUE_H
#define CODED_OFDM_CHANNEL_CATALOGUE_H

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

/** Channels that share a name, which a colon and an argument may follow. */
struct ChannelFamily
{
    std::string name;
    std::string argument; ///< as help shows it, such as RMS; empty where there is none
    /** \param name as the user gave it, with the argument */
    std::function<DelayProfile(const std::string& name, double sampleRateHz)> make;
};

/** Adds a family. Call it before any thread starts. */
bool RegisterChannel(ChannelFamily family);

/**
 * The profile that a value of the option `channel` names.
 * \param sampleRateHz sets the tap spacing of `exponential:`, `uwb-` and `tgn-`, and a file's
 * delays in samples
 */
DelayProfile GetDelayProfile(const std::string& name, double sampleRateHz = 20e6);

/** The values of that option, for messages and help. */
std::vector<std::string> GetChannelNames();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_CATALOGUE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DELAY_PROFILE_FILE_H
#define CODED_OFDM_DELAY_PROFILE_FILE_H

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

/**
 * Reads a power delay profile: a table with a delay and a power for each path, and optionally a
 * Doppler and a K factor; or a TDL model in Sionna's JSON. The manual's page on files has more.
 *
 * \param source a path, which may end in options that settle what the header leaves open, as in
 * `taps.txt,delay=ns,power=db`
 * \param sampleRateHz for delays in samples
 * \param bytes stand in for the file's when they are set
 */
DelayProfile ReadDelayProfile(const std::string& source,
                              double sampleRateHz,
                              std::optional<std::string_view> bytes = {});

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DELAY_PROFILE_FILE_H

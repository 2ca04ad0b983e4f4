// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DELAY_PROFILE_FILE_IMPL_H
#define CODED_OFDM_DELAY_PROFILE_FILE_IMPL_H

#include "../io/input-file-impl.h"

#include "ns3/delay-profile.h"

namespace ns3::codedofdm
{

/** ReadDelayProfile(), with these bytes in place of the file's when they are set. */
DelayProfile ParseDelayProfile(const std::string& source,
                               std::optional<std::string_view> bytes,
                               double sampleRateHz);

/** A TDL model in Sionna's JSON. Reads the option `spread=`. */
DelayProfile ReadSionnaProfile(const InputFile& file,
                               const std::string& text,
                               const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DELAY_PROFILE_FILE_IMPL_H

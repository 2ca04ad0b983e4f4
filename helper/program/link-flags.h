// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_FLAGS_H
#define CODED_OFDM_LINK_FLAGS_H

#include "ns3/link-spec.h"
#include "ns3/program-flags.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/**
 * Binds each member of LinkOptions to the flag of its name. LinkSpec checks how they fit together.
 * \param except the flags that the program does not have, or defines itself, such as "scheme"
 */
void AddLinkFlags(Flags& flags, LinkOptions& options, const std::set<std::string>& except = {});

/** Binds the flag of each registered impairment. */
void AddRadioFlags(Flags& flags, LinkOptions& options);

/** Binds --frameBytes, --minErrors and --maxFrames. The seed and the threads are the Program's. */
void AddMeasureFlags(Flags& flags, MeasureOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_FLAGS_H

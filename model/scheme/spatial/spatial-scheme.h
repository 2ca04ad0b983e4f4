// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPATIAL_SCHEME_H
#define CODED_OFDM_SPATIAL_SCHEME_H

#include "ns3/scheme-registry.h"

namespace ns3::codedofdm
{

/**
 * A scheme on several antennas: each stream is that scheme by itself, behind a linear filter. The
 * streams' labels, rows and SINRs follow one another.
 */
std::unique_ptr<Scheme> CreateSpatialScheme(const SchemeInfo& scheme,
                                            const SchemeSettings& settings,
                                            const Antennas& antennas);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPATIAL_SCHEME_H

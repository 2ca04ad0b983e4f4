// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SUBCARRIER_PAIRS_H
#define CODED_OFDM_SUBCARRIER_PAIRS_H

#include "ns3/ofdm-scheme-base.h"
#include "ns3/subchannel-model.h"

namespace ns3::codedofdm
{

/**
 * Polynomial cancellation's format: neighbours paired from the lowest up, one label a pair. Data
 * pair i is at the places 2i and 2i + 1; pairs of pilots, half as many as the numerology has
 * pilots, come last.
 */
SymbolFormat GetPairedFormat(const SchemeSettings& settings);

/** (+d, -d) on each of the first `pairs` pairs of a paired format. */
SubchannelPlan GetPairedPlan(uint32_t pairs, bool real);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SUBCARRIER_PAIRS_H

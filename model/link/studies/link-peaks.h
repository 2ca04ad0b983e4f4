// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_PEAKS_H
#define CODED_OFDM_LINK_PEAKS_H

#include "ns3/link-spec.h"
#include "ns3/peak-meter.h"

namespace ns3::codedofdm
{

constexpr uint64_t MAX_PEAK_SYMBOLS = 100000000;

/**
 * The PAR and PICR of each of a link's symbols, with random data and the pilots, as they leave the
 * transmitter. PAR is a symbol's peak over the mean power of all symbols; symbols that overlap are
 * added first. PICR is that of one symbol's subcarriers at the link's `cfo`, before the receiver
 * joins any of them.
 */
PeakLevels MeasureLinkPeaks(const LinkSpec& spec,
                            uint64_t symbols,
                            uint32_t oversampling = 4,
                            uint64_t seed = 1);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_PEAKS_H

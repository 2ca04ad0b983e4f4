// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BCC_DISTANCE_SPECTRUM_H
#define CODED_OFDM_BCC_DISTANCE_SPECTRUM_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/** The error events of one Hamming weight that start within one puncturing period. */
struct SpectrumLine
{
    unsigned distance;
    double events;
    double dataBitErrors; ///< over all those events
};

/**
 * The first lines of the distance spectrum of the 802.11 convolutional code, from a walk through
 * its trellis.
 * \param period the data bits of a puncturing period: 1, 2, 3 or 5, for the rate period / (period +
 * 1)
 */
std::vector<SpectrumLine> GetBccDistanceSpectrum(unsigned period, size_t lines);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BCC_DISTANCE_SPECTRUM_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRANSMIT_LIMITS_H
#define CODED_OFDM_TRANSMIT_LIMITS_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/ofdm-numerology.h"

namespace ns3::codedofdm
{

/** The far side of the outermost subcarrier, as a share of the sample rate. */
double GetBandEdge(const Numerology& numerology);

/**
 * The standard's limit on the EVM (IEEE 802.11, Tables 17-17 and 21-24; 802.11ax, Table 27-49). A
 * mode that it lacks gets that of the next mode up in bits a point.
 */
double GetEvmLimitDb(unsigned bitsPerPoint, double codeRate);

/**
 * By how much the spectrum stays inside the numerology's mask, at its worst, in a resolution of
 * 100 kHz at 20 MHz. Below zero it misses the mask. A contiguous band is held to 802.11a's.
 * \param signal at RADIO_OVERSAMPLING times the numerology's rate
 */
double MeasureMaskMarginDb(const std::vector<Complex>& signal, const Numerology& numerology);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRANSMIT_LIMITS_H

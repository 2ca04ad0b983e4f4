// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_GOLAY_SEQUENCES_H
#define CODED_OFDM_GOLAY_SEQUENCES_H

#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

/** A PSK word as its phases: value i is exp(j 2 pi phases[i] / 2^h). */
using Phases = std::vector<uint8_t>;

/** m! / 2, or 1 for m = 1. Each coset holds 2^(h (m + 1)) sequences. \param order m, up to 12 */
uint32_t CountGolayCosets(uint32_t order);

/**
 * One of Davis and Jedwab's Golay sequences of length 2^m over 2^h-PSK (Sathananthan and
 * Tellambura, eq. 9). On equally spaced subcarriers, each has a PAR of 2 at most.
 * \param phaseBits h, from 1 to 8
 * \param coset chooses the permutation
 * \param coefficients b, b_1, ..., b_m; x_1 is the most significant bit of a value's index
 */
Phases GetGolaySequence(uint32_t phaseBits, uint32_t coset, const Phases& coefficients);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_GOLAY_SEQUENCES_H

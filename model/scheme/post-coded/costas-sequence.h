// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_COSTAS_SEQUENCE_H
#define CODED_OFDM_COSTAS_SEQUENCE_H

#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

/** True for a permutation of 1 ... N in which no two pairs of entries differ by the same vector. */
bool IsCostasSequence(const std::vector<uint32_t>& sequence);

/**
 * A verified Costas permutation of 1 ... length, from Welch's or Golomb's construction with corner
 * dots added or removed. Throws an Error that names the nearest lengths when neither gives one.
 */
std::vector<uint32_t> GetCostasSequence(uint32_t length);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_COSTAS_SEQUENCE_H

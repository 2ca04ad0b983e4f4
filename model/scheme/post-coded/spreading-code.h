// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPREADING_CODE_H
#define CODED_OFDM_SPREADING_CODE_H

#include "ns3/coded-ofdm-types.h"

#include <cstdint>
#include <string>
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

/**
 * The factors d(1) ... d(N) on a post-coded symbol's samples (Shah and Tewfik, section 3.2).
 * \param name chu: exp(j pi n^2 / N); costas: exp(j c(n)) for a Costas sequence c; linear:
 * exp(j n); none: 1
 */
std::vector<Complex> GetSpreadingCode(const std::string& name, uint32_t length);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPREADING_CODE_H

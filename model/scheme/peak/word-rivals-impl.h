// SPDX-License-Identifier: GPL-2.0-only

#ifndef WORD_RIVALS_IMPL_H
#define WORD_RIVALS_IMPL_H

#include "ns3/word-code.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * How reliable a word's bits are when its values have unequal SINRs. A bit fails when the decoder
 * prefers a rival word that differs in it, and a rival at the distance D = sum of
 * sinr_k |difference_k|^2 / 4 wins with a probability below exp(-D). The bit's own distance is
 * -ln of the mean of exp(-D) over its rivals.
 */
class WordRivals
{
  public:
    /** The rivals are a fixed, seeded sample of the decoder's mistakes on fading values. */
    explicit WordRivals(const WordCode& code);

    /** From an SINR for each value of a word, a distance for each of its bits. */
    void GetBitDistances(const float* sinrs, float* distances);

  private:
    size_t m_length;
    std::vector<float> m_differences;         ///< |difference_k|^2 / 4, rival by rival
    std::vector<std::vector<size_t>> m_ofBit; ///< empty for a bit that never failed
    std::vector<double> m_terms;
};

} // namespace ns3::codedofdm

#endif // WORD_RIVALS_IMPL_H

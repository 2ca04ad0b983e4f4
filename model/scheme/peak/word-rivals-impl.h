// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_RIVALS_IMPL_H
#define CODED_OFDM_WORD_RIVALS_IMPL_H

#include "ns3/word-code.h"

#include <map>
#include <vector>

namespace ns3::codedofdm
{

/**
 * How reliable words are when their values have unequal SINRs. A word fails when the decoder
 * prefers a rival, and a rival at the distance D = sum of sinr_k |difference_k|^2 / 4 wins with a
 * probability below exp(-D). A word's risk is a weighted sum of these.
 */
class WordRivals
{
  public:
    /**
     * The rivals are a fixed, seeded sample of the decoder's mistakes on fading values.
     * \param hasOuterCode false when any wrong word loses the frame
     */
    WordRivals(const WordCode& code, bool hasOuterCode);

    /** The one SINR on every value that gives the same risk. \param sinrs word after word */
    float GetEvenSinr(const std::vector<float>& sinrs);

  private:
    double GetLogRisk(const float* sinrs);
    double FindEvenSinr(double logRisk) const;

    size_t m_length;
    double m_riskPower;                     ///< words are averaged by their risks to this power
    std::vector<float> m_differences;       ///< each value's factor in D, rival by rival
    std::vector<double> m_weights;          ///< of each rival; their sum is one
    std::map<double, double> m_evenWeights; ///< the same, by the distance at an SINR of one
    std::vector<float> m_distances;
    std::vector<double> m_logRisks;
    std::vector<double> m_eventRisks; ///< likewise, of rows of words
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_RIVALS_IMPL_H

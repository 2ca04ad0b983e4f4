// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_GOLAY_CODE_H
#define CODED_OFDM_GOLAY_CODE_H

#include "ns3/golay-sequences.h"
#include "ns3/word-code.h"

namespace ns3::codedofdm
{

/**
 * Golay sequences as a code. From its lowest bit up, a message holds the Gray codes of b, b + b_1,
 * b_2, ..., b_m, and then one of the first 2^floor(log2(m! / 2)) cosets.
 */
class GolayCode : public WordCode
{
  public:
    /** \param order m, up to GetMaxOrder() \param phaseBits h, from 1 to 3 */
    GolayCode(uint32_t order, uint32_t phaseBits);

    /** The largest m that can be decoded in milliseconds: 7, 6 and 5 for h = 1, 2 and 3. */
    static uint32_t GetMaxOrder(uint32_t phaseBits);

    void Encode(uint64_t message, Complex* word) const override;
    void Decode(const Complex* matched, size_t words, float* llrs) const override;

  private:
    uint32_t m_order;
    uint32_t m_phaseBits;
    std::vector<Complex> m_points;
    std::vector<Phases> m_cosets; ///< the sequence of each with no linear part
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_GOLAY_CODE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_CODE_H
#define CODED_OFDM_WORD_CODE_H

#include "ns3/coded-ofdm-types.h"

namespace ns3::codedofdm
{

/** A block code whose words are 2^h-PSK values of unit power. Threads may share one. */
class WordCode
{
  public:
    virtual ~WordCode() = default;

    /** The values in a word. */
    uint32_t GetLength() const
    {
        return m_length;
    }

    /** The bits that a word carries. */
    uint32_t GetBits() const
    {
        return m_bits;
    }

    /** Writes the word of a message from 0 to 2^GetBits() - 1. */
    virtual void Encode(uint64_t message, Complex* word) const = 0;

    /**
     * Max-log soft bits over every word in use, so their signs give the most likely message.
     * \param matched `words` words, end to end. A value received as y = g c + an error of variance
     * v is given as 2 conj(g) y / v.
     * \param llrs log P(1) / P(0); bit b of word w goes to llrs[w * GetBits() + b]
     */
    virtual void Decode(const Complex* matched, size_t words, float* llrs) const = 0;

  protected:
    uint32_t m_length{0};
    uint32_t m_bits{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_CODE_H

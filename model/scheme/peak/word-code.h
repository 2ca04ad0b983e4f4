// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WORD_CODE_H
#define CODED_OFDM_WORD_CODE_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/subchannel-scheme.h"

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

/** A block code whose words are 2^h-PSK values of unit power. Threads may share one. */
class WordCode
{
  public:
    virtual ~WordCode() = default;

    /** Writes the word of a message from 0 to 2^bits - 1. */
    virtual void Encode(uint64_t message, Complex* word) const = 0;

    /**
     * Max-log soft bits over every word in use, so their signs give the most likely message.
     * \param matched `words` words, end to end. A value received as y = g c + an error of variance
     * v is given as 2 conj(g) y / v.
     * \param llrs log P(1) / P(0); bit b of word w goes to llrs[w * bits + b]
     */
    virtual void Decode(const Complex* matched, size_t words, float* llrs) const = 0;

    uint32_t length{0}; ///< the values in a word
    uint32_t bits{0};   ///< that a word carries
};

/**
 * Golay sequences as a code. From its lowest bit up, a message holds the Gray codes of b, b + b_1,
 * b_2, ..., b_m, and then one of the first 2^floor(log2(m! / 2)) cosets.
 * \param order m, up to 8 - h \param phaseBits h, from 1 to 3
 */
std::shared_ptr<const WordCode> CreateGolayCode(uint32_t order, uint32_t phaseBits);

/** The middle tones that fill whole words. Those left over at the band's edges stay empty. */
std::vector<int> KeepWholeWords(const std::vector<int>& tones, size_t wordLength);

/**
 * A scheme whose symbol is whole words of the code, on these data tones and the format's pilots.
 * \param plan the first word's subchannels, then the second's, ...
 */
std::unique_ptr<Scheme> CreateWordScheme(const SchemeSettings& settings,
                                         SymbolFormat format,
                                         std::vector<int> dataTones,
                                         const SubchannelPlan& plan,
                                         std::shared_ptr<const WordCode> code);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WORD_CODE_H

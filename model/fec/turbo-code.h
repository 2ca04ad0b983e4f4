// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TURBO_CODE_H
#define CODED_OFDM_TURBO_CODE_H

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

/**
 * Two recursive systematic encoders of constraint length 3 (feedback 7, forward 5, octal) in
 * parallel, punctured to rate 1/2, with an exact MAP decoder for each. One for each thread.
 *
 * Bit 2i of a word is data bit i. Bit 2i + 1 is the parity of step i, from the first encoder when
 * i is even and from the second when it is odd. Each encoder's two tail steps follow, an input
 * and a parity bit each. Bits are one a byte.
 */
class TurboCode
{
  public:
    static constexpr unsigned DEFAULT_ITERATIONS = 8;

    explicit TurboCode(size_t dataBits);

    static size_t GetWordBits(size_t dataBits);

    /**
     * The data bit that the second encoder takes at each step. The order is pseudo-random and keeps
     * even places even, so that every data bit has one parity bit.
     */
    const std::vector<uint32_t>& GetInterleaver() const
    {
        return m_orders[1];
    }

    void Encode(const uint8_t* data, uint8_t* word) const;

    /**
     * Stops before `iterations` once a whole iteration has changed no decision.
     * \param llrs log P(1) / P(0) for each bit of the word
     */
    void Decode(const float* llrs, uint8_t* data, unsigned iterations = DEFAULT_ITERATIONS);

  private:
    /** One pass of one decoder, which replaces m_extrinsic. \return true when a decision changed */
    bool DecodeConstituent(size_t encoder, uint8_t* data);

    size_t m_dataBits;
    std::array<std::vector<uint32_t>, 2> m_orders;
    std::vector<float> m_ratios;    ///< P(1) / P(0) of each bit of the word
    std::vector<float> m_extrinsic; ///< the same of each data bit, from the last pass
    std::vector<std::array<double, 4>> m_forward;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TURBO_CODE_H

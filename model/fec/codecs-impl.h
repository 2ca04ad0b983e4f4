// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODECS_IMPL_H
#define CODED_OFDM_CODECS_IMPL_H

#include "ns3/frame-codec.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

/** `fec=none`: the data as it is, then random padding. */
class UncodedCodec : public Codec
{
  public:
    UncodedCodec(const FecInfo& fec, const FrameShape& shape)
        : m_dataBits(shape.dataBits),
          m_wordBits(fec.GetSymbols(shape) * shape.codedBitsPerSymbol)
    {
    }

    static size_t GetSymbols(const FecInfo& /* fec */, const FrameShape& shape)
    {
        return shape.CountSymbols(shape.dataBits);
    }

    size_t GetWordBits() const override
    {
        return m_wordBits;
    }

    std::vector<uint32_t> GetSendOrder() const override
    {
        std::vector<uint32_t> order(m_wordBits);
        std::iota(order.begin(), order.end(), 0);
        return order;
    }

    void Encode(const uint8_t* data, Random& random, uint8_t* word) override
    {
        std::copy_n(data, m_dataBits, word);
        random.FillBits(word + m_dataBits, m_wordBits - m_dataBits);
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        std::transform(llrs, llrs + m_dataBits, data, [](float llr) { return llr > 0; });
    }

  protected:
    size_t m_dataBits;
    size_t m_wordBits;
};

/**
 * ldpc-1/2, 2/3, 3/4 or 5/6: the 802.11 DATA field with SERVICE bits, scrambler, the words of an
 * LdpcLayout, the segment parser and the tone mapper.
 */
FecInfo GetLdpcFec(uint32_t rateNumerator, uint32_t rateDenominator);

/**
 * rs-15-11: words of 15 symbols of GF(16), 11 of them data, decoded from hard decisions. A frame's
 * last word is shortened. Nothing is interleaved, so a 16QAM point is one symbol of the code.
 */
FecInfo GetReedSolomonFec();

/**
 * turbo-1/2: a frame is one word of a TurboCode, whose bits are scattered over all of the frame's
 * symbols and subcarriers (Sasamori and Handa, section 5).
 */
FecInfo GetTurboFec();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODECS_IMPL_H

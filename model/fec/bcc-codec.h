// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BCC_CODEC_H
#define CODED_OFDM_BCC_CODEC_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * The 802.11 DATA field: SERVICE bits, scrambler, the K = 7 (133, 171) code with its tail,
 * puncturing and the interleaver (IEEE 802.11, 17.3.5). The word is the rate-1/2 code's output.
 */
class BccCodec : public Codec
{
  public:
    static constexpr size_t SERVICE_BITS = 16;
    static constexpr size_t TAIL_BITS = 6;

    BccCodec(const FecInfo& fec, const FrameShape& shape);

    static size_t GetSymbols(const FecInfo& fec, const FrameShape& shape);

    size_t GetWordBits() const override;
    std::vector<uint32_t> GetSendOrder() const override;
    void Encode(const uint8_t* data, Random& random, uint8_t* word) override;
    /** Like a real receiver, it reads the scrambler's seed from the SERVICE bits. */
    void Decode(const float* llrs, uint8_t* data) override;
    size_t Correct(const float* llrs, size_t first, size_t end, uint8_t* word) override;

    /** Encodes with this scrambler seed, and returns the scrambled bits that the code was fed. */
    const uint8_t* EncodeWithSeed(const uint8_t* data, uint8_t seed, uint8_t* word);

  private:
    FrameShape m_shape;
    std::vector<uint32_t> m_kept; ///< the places that puncturing keeps, in one period
    size_t m_periodBits;
    size_t m_sentBits;
    size_t m_steps; ///< with padding
    size_t m_tailEnd;
    std::vector<uint8_t> m_bits; ///< the encoder's memory of zeros, then the field
    std::vector<int32_t> m_work;
    std::vector<float> m_window; ///< of Correct()
};

/** The rate-1/2 code's outputs A, B, A, B, ... The six bits before `bits` are its memory. */
void EncodeConvolutional(const uint8_t* bits, size_t count, uint8_t* coded);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BCC_CODEC_H

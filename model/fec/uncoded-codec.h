// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_UNCODED_CODEC_H
#define CODED_OFDM_UNCODED_CODEC_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/** `fec=none`: the data as it is, then random padding. */
class UncodedCodec : public Codec
{
  public:
    UncodedCodec(const FecInfo& fec, const FrameShape& shape);

    static size_t GetSymbols(const FecInfo& fec, const FrameShape& shape);

    size_t GetWordBits() const override;
    std::vector<uint32_t> GetSendOrder() const override;
    void Encode(const uint8_t* data, Random& random, uint8_t* word) override;
    void Decode(const float* llrs, uint8_t* data) override;

  private:
    size_t m_dataBits;
    size_t m_wordBits;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_UNCODED_CODEC_H

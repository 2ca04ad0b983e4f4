// SPDX-License-Identifier: GPL-2.0-only

#include "uncoded-codec.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

UncodedCodec::UncodedCodec(const FecInfo& fec, const FrameShape& shape)
    : m_dataBits(shape.dataBits),
      m_wordBits(fec.GetSymbols(shape) * shape.codedBitsPerSymbol)
{
}

size_t
UncodedCodec::GetSymbols(const FecInfo& /* fec */, const FrameShape& shape)
{
    return shape.CountSymbols(shape.dataBits);
}

size_t
UncodedCodec::GetWordBits() const
{
    return m_wordBits;
}

std::vector<uint32_t>
UncodedCodec::GetSendOrder() const
{
    std::vector<uint32_t> order(m_wordBits);
    std::iota(order.begin(), order.end(), 0);
    return order;
}

void
UncodedCodec::Encode(const uint8_t* data, Random& random, uint8_t* word)
{
    std::copy_n(data, m_dataBits, word);
    random.FillBits(word + m_dataBits, m_wordBits - m_dataBits);
}

void
UncodedCodec::Decode(const float* llrs, uint8_t* data)
{
    std::transform(llrs, llrs + m_dataBits, data, [](float llr) { return llr > 0; });
}

} // namespace ns3::codedofdm

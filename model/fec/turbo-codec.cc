// SPDX-License-Identifier: GPL-2.0-only

#include "turbo-codec.h"

#include "turbo-code.h"

#include <numeric>

namespace ns3::codedofdm
{
namespace
{

class TurboCodec : public Codec
{
  public:
    TurboCodec(const FecInfo& fec, const FrameShape& shape)
        : m_code(shape.dataBits),
          m_codedBits(TurboCode::GetWordBits(shape.dataBits)),
          m_wordBits(fec.GetSymbols(shape.dataBits, shape.codedBitsPerSymbol) *
                     shape.codedBitsPerSymbol)
    {
    }

    size_t GetWordBits() const override
    {
        return m_wordBits;
    }

    std::vector<uint32_t> GetSendOrder() const override
    {
        std::vector<uint32_t> order(m_wordBits);
        std::iota(order.begin(), order.end(), 0);
        // std::shuffle differs between standard libraries.
        Random random(m_wordBits, 1);
        for (size_t count = m_wordBits; count > 1; --count)
        {
            std::swap(order[count - 1], order[random.GetIndex(static_cast<uint32_t>(count))]);
        }
        return order;
    }

    void Encode(const uint8_t* data, Random& random, uint8_t* word) override
    {
        m_code.Encode(data, word);
        random.FillBits(word + m_codedBits, m_wordBits - m_codedBits);
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        m_code.Decode(llrs, data);
    }

  private:
    TurboCode m_code;
    size_t m_codedBits;
    size_t m_wordBits;
};

} // namespace

FecInfo
GetTurboFec()
{
    return {"turbo-1/2",
            1,
            2,
            [](const FecInfo&, size_t dataBits) { return TurboCode::GetWordBits(dataBits); },
            [](const FecInfo& fec, const FrameShape& shape) -> std::unique_ptr<Codec> {
                return std::make_unique<TurboCodec>(fec, shape);
            },
            0,
            true,
            FecFamily::TURBO};
}

} // namespace ns3::codedofdm

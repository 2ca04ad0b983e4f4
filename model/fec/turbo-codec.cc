// SPDX-License-Identifier: GPL-2.0-only

#include "codecs-impl.h"
#include "turbo-code.h"

namespace ns3::codedofdm
{
namespace
{

/** One word, padded as uncoded data is, and shuffled. */
class TurboCodec : public UncodedCodec
{
  public:
    TurboCodec(const FecInfo& fec, const FrameShape& shape)
        : UncodedCodec(fec, shape),
          m_code(shape.dataBits),
          m_codedBits(TurboCode::GetWordBits(shape.dataBits)),
          m_symbols(fec.GetSymbols(shape)),
          m_data(shape.dataBits)
    {
    }

    std::vector<uint32_t> GetSendOrder() const override
    {
        std::vector<uint32_t> order = UncodedCodec::GetSendOrder();
        // std::shuffle differs between standard libraries.
        Random random(order.size(), 1);
        for (size_t count = order.size(); count > 1; --count)
        {
            std::swap(order[count - 1], order[random.GetIndex(static_cast<uint32_t>(count))]);
        }
        return order;
    }

    void Encode(const uint8_t* data, Random& random, uint8_t* word) override
    {
        m_code.Encode(data, word);
        random.FillBits(word + m_codedBits, GetWordBits() - m_codedBits);
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        m_code.Decode(llrs, data);
    }

    /** The one word spans the frame. */
    size_t Correct(const float* llrs, size_t first, size_t end, uint8_t* word) override
    {
        if (end < m_symbols)
        {
            return first;
        }
        m_code.Decode(llrs, m_data.data());
        m_code.Encode(m_data.data(), word);
        return 0;
    }

  private:
    TurboCode m_code;
    size_t m_codedBits;
    size_t m_symbols;
    std::vector<uint8_t> m_data;
};

} // namespace

FecInfo
GetTurboFec()
{
    return {"turbo-1/2",
            1,
            2,
            [](const FecInfo&, const FrameShape& shape) {
                return shape.CountSymbols(TurboCode::GetWordBits(shape.dataBits));
            },
            CreateCodec<TurboCodec>,
            0,
            true,
            FecFamily::TURBO};
}

} // namespace ns3::codedofdm

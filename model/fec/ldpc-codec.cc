// SPDX-License-Identifier: GPL-2.0-only

#include "codecs-impl.h"
#include "ldpc-code.h"
#include "ldpc-layout.h"
#include "mpdu-framing.h"
#include "wifi-interleaver.h"
#include "wifi-scrambler.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <cstring>

namespace ns3::codedofdm
{

namespace
{

/** Its word is the stream of bits as it enters the segment parser, repeats and filler included. */
class LdpcCodec : public Codec
{
  public:
    LdpcCodec(const FecInfo& fec, const FrameShape& shape)
        : m_shape(shape),
          m_layout(fec, shape),
          m_code(LdpcCode::Get(m_layout.wordBits, fec.rateNumerator)),
          m_payload(m_layout.payloadBits),
          m_bits(m_layout.wordBits),
          m_llrs(m_layout.wordBits)
    {
    }

    size_t GetWordBits() const override
    {
        return m_layout.symbols * m_shape.codedBitsPerSymbol;
    }

    std::vector<uint32_t> GetSendOrder() const override
    {
        const auto places = GetToneMapperPlaces(m_shape);
        std::vector<uint32_t> order(GetWordBits());
        for (size_t first = 0; first < order.size(); first += places.size())
        {
            for (size_t i = 0; i < places.size(); ++i)
            {
                order[first + places[i]] = static_cast<uint32_t>(first + i);
            }
        }
        return order;
    }

    void Encode(const uint8_t* data, Random& random, uint8_t* stream) override
    {
        std::fill(m_payload.begin(), m_payload.end(), 0);
        std::copy_n(data, m_shape.dataBits, m_payload.data() + LdpcLayout::SERVICE_BITS);
        std::copy_n(UnpackBits({serviceCrc}).begin(), 8, m_payload.begin() + 8);
        Scramble(1 + random.GetIndex(SCRAMBLER_PERIOD),
                 m_payload.data(),
                 m_payload.size(),
                 m_shape.hasLongScrambler);
        const uint8_t* payload = m_payload.data();
        uint8_t* parity = m_bits.data() + m_code.GetDataBits();
        for (size_t index = 0; index < m_layout.words; ++index)
        {
            const LdpcLayout::Word word = m_layout.GetWord(index);
            std::fill(std::copy_n(payload, word.dataBits, m_bits.data()), parity, 0);
            m_code.Encode(m_bits.data());
            stream = Send(word, stream);
            payload += word.dataBits;
        }
        random.FillBits(stream, GetWordBits() - m_layout.sentBits);
    }

    void Decode(const float* llrs, uint8_t* data) override
    {
        uint8_t* payload = m_payload.data();
        for (size_t index = 0; index < m_layout.dataWords; ++index)
        {
            // A word that cannot be decoded is delivered as the last iteration left it.
            const LdpcLayout::Word word = m_layout.GetWord(index);
            DecodeWord(word, llrs);
            payload = std::copy_n(m_bits.data(), word.dataBits, payload);
            llrs += word.dataBits + word.parityBits + word.repeatedBits;
        }
        Descramble(m_payload.data(),
                   LdpcLayout::SERVICE_BITS + m_shape.dataBits,
                   m_shape.hasLongScrambler);
        std::copy_n(m_payload.data() + LdpcLayout::SERVICE_BITS, m_shape.dataBits, data);
    }

    /** Decodes the words that end in these symbols. */
    size_t Correct(const float* llrs, size_t first, size_t end, uint8_t* stream) override
    {
        const size_t symbolBits = m_shape.codedBitsPerSymbol;
        size_t changed = first;
        for (size_t index = 0, start = 0; index < m_layout.words && start < end * symbolBits;
             ++index)
        {
            const LdpcLayout::Word word = m_layout.GetWord(index);
            const size_t next = start + word.dataBits + word.parityBits + word.repeatedBits;
            if (next > first * symbolBits && next <= end * symbolBits &&
                DecodeWord(word, llrs + start))
            {
                Send(word, stream + start);
                changed = std::min(changed, start / symbolBits);
            }
            start = next;
        }
        return changed;
    }

  private:
    /** Writes the bits of m_bits that are sent, and returns their end. */
    uint8_t* Send(const LdpcLayout::Word& word, uint8_t* stream) const
    {
        uint8_t* end = std::copy_n(m_bits.data() + m_code.GetDataBits(),
                                   word.parityBits,
                                   std::copy_n(m_bits.data(), word.dataBits, stream));
        for (size_t i = 0; i < word.repeatedBits; ++i)
        {
            *end++ = stream[i];
        }
        return end;
    }

    /** Into m_bits. False when that is no word of the code. */
    bool DecodeWord(const LdpcLayout::Word& word, const float* llrs)
    {
        const size_t distinct = word.dataBits + word.parityBits;
        float* soft = m_llrs.data();
        std::copy_n(llrs, distinct, soft);
        for (size_t i = 0; i < word.repeatedBits; ++i)
        {
            soft[i % distinct] += llrs[distinct + i];
        }
        float* parity = soft + m_code.GetDataBits();
        std::memmove(parity, soft + word.dataBits, word.parityBits * sizeof(float));
        std::fill(soft + word.dataBits, parity, CERTAIN_ZERO);
        std::fill(parity + word.parityBits, soft + m_llrs.size(), 0.0F);
        return m_code.Decode(soft, m_bits.data()) ||
               (Rescale(llrs, distinct) && m_code.Decode(soft, m_bits.data()));
    }

    /**
     * The decoder clips its input. A word that fails though nearly all of its bits claim to be
     * certain has lost which are the less so, and gets them scaled into range. False for any other.
     */
    bool Rescale(const float* llrs, size_t count)
    {
        constexpr float CERTAIN = 15;
        const auto doubtful =
            std::count_if(llrs, llrs + count, [](float llr) { return std::abs(llr) < CERTAIN; });
        if (20 * static_cast<size_t>(doubtful) > count)
        {
            return false;
        }
        // The weakest fifth then spreads over that range.
        std::vector<float> sizes(count);
        std::transform(llrs, llrs + count, sizes.begin(), [](float llr) { return std::abs(llr); });
        float* fifth = &sizes[count / 5];
        std::nth_element(sizes.data(), fifth, sizes.data() + count);
        const float scale = CERTAIN / 2 / *fifth;
        for (float& llr : m_llrs)
        {
            llr = llr == CERTAIN_ZERO ? llr : scale * llr;
        }
        return true;
    }

    static constexpr float CERTAIN_ZERO = -1000;

    FrameShape m_shape;
    LdpcLayout m_layout;
    const LdpcCode& m_code;
    std::vector<uint8_t> m_payload;
    std::vector<uint8_t> m_bits; ///< of one word
    std::vector<float> m_llrs;
};

} // namespace

FecInfo
GetLdpcFec(uint32_t rateNumerator, uint32_t rateDenominator)
{
    return {
        Concat("ldpc-", rateNumerator, "/", rateDenominator),
        rateNumerator,
        rateDenominator,
        [](const FecInfo& fec, const FrameShape& shape) { return LdpcLayout(fec, shape).symbols; },
        CreateCodec<LdpcCodec>,
        0,
        false,
        FecFamily::LDPC};
}

} // namespace ns3::codedofdm

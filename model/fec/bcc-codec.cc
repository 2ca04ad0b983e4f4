// SPDX-License-Identifier: GPL-2.0-only

#include "bcc-codec.h"

#include "ns3/ldpc-layout.h"
#include "ns3/mpdu-framing.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/wifi-scrambler.h"

#include <algorithm>
#include <map>

namespace ns3::codedofdm
{
namespace
{

/** IEEE 802.11, Figures 17-9 and 19-11. */
std::vector<uint32_t>
GetKeptPlaces(const FecInfo& fec)
{
    static const std::map<uint32_t, std::vector<uint32_t>> kept{{1, {0, 1}},
                                                                {2, {0, 1, 2}},
                                                                {3, {0, 1, 2, 5}},
                                                                {5, {0, 1, 2, 5, 6, 9}}};
    return kept.at(fec.rateNumerator);
}

/** The tail follows the data, or from VHT on the padding, which is as LDPC's (21.3.10.5.2). */
size_t
GetTailEnd(const FecInfo& fec, FrameShape shape)
{
    shape.dataBits += BccCodec::TAIL_BITS;
    return LdpcLayout(fec, shape).payloadBits;
}

} // namespace

void
EncodeConvolutional(const uint8_t* bits, size_t count, uint8_t* coded)
{
    for (size_t t = 0; t < count; ++t)
    {
        const uint8_t* now = bits + t;
        const uint8_t shared = now[0] ^ now[-2] ^ now[-3] ^ now[-6];
        const uint8_t a = shared ^ now[-5];
        const uint8_t b = shared ^ now[-1];
        coded[2 * t] = a;
        coded[2 * t + 1] = b;
    }
}

BccCodec::BccCodec(const FecInfo& fec, const FrameShape& shape)
    : m_shape(shape),
      m_kept(GetKeptPlaces(fec)),
      m_periodBits(2 * size_t{fec.rateNumerator}),
      m_sentBits(fec.GetSymbols(shape) * shape.codedBitsPerSymbol),
      m_steps(DivideRoundingUp(m_sentBits, fec.rateDenominator) * fec.rateNumerator),
      m_tailEnd(std::min(m_steps, GetTailEnd(fec, shape))),
      m_bits(3 * TAIL_BITS + m_steps),
      m_work(GetViterbiWorkSize(2 * TAIL_BITS + m_steps))
{
}

size_t
BccCodec::GetSymbols(const FecInfo& fec, const FrameShape& shape)
{
    return shape.CountSymbols(
        DivideRoundingUp((SERVICE_BITS + shape.dataBits + TAIL_BITS) * fec.rateDenominator,
                         fec.rateNumerator));
}

size_t
BccCodec::GetWordBits() const
{
    return 2 * m_steps;
}

std::vector<uint32_t>
BccCodec::GetSendOrder() const
{
    const auto places = GetInterleaverPlaces(m_shape);
    std::vector<uint32_t> order(m_sentBits);
    size_t periodStart = 0;
    size_t phase = 0;
    for (size_t first = 0; first < m_sentBits; first += places.size())
    {
        for (const uint32_t place : places)
        {
            order[first + place] = static_cast<uint32_t>(periodStart + m_kept[phase]);
            if (++phase == m_kept.size())
            {
                phase = 0;
                periodStart += m_periodBits;
            }
        }
    }
    return order;
}

void
BccCodec::Encode(const uint8_t* data, Random& random, uint8_t* word)
{
    EncodeWithSeed(data, static_cast<uint8_t>(1 + random.GetIndex(SCRAMBLER_PERIOD)), word);
}

const uint8_t*
BccCodec::EncodeWithSeed(const uint8_t* data, uint8_t seed, uint8_t* word)
{
    std::fill(m_bits.begin(), m_bits.end(), 0);
    uint8_t* field = m_bits.data() + TAIL_BITS;
    std::copy_n(data, m_shape.dataBits, field + SERVICE_BITS);
    std::copy_n(UnpackBits({serviceCrc}).begin(), 8, field + 8);
    Scramble(seed, field, m_steps, m_shape.hasLongScrambler);
    std::fill_n(field + m_tailEnd - TAIL_BITS, TAIL_BITS, 0);
    EncodeConvolutional(field, m_steps, word);
    return field;
}

void
BccCodec::Decode(const float* llrs, uint8_t* data)
{
    GetKernels().viterbi(llrs, m_tailEnd, m_work.data(), m_bits.data());
    Descramble(m_bits.data(), m_tailEnd, m_shape.hasLongScrambler);
    std::copy_n(m_bits.data() + SERVICE_BITS, m_shape.dataBits, data);
}

size_t
BccCodec::Correct(const float* llrs, size_t first, size_t end, uint8_t* word)
{
    // The survivors have merged this far back, even at rate 5/6. As much again leads up to there.
    constexpr size_t DEPTH_STEPS = 72;
    const size_t symbols = m_sentBits / m_shape.codedBitsPerSymbol;
    const size_t firstStep = first * m_steps / symbols;
    const size_t endStep = DivideRoundingUp(end * m_steps, symbols);
    const size_t kept = firstStep - std::min(firstStep, DEPTH_STEPS);
    const size_t from = kept - std::min(kept, DEPTH_STEPS);
    // The kernel goes from state 0 to state 0, and erased steps lead to and from any other.
    const size_t lead = from == 0 ? 0 : TAIL_BITS;
    const size_t steps = lead + endStep - from + TAIL_BITS;
    m_window.assign(2 * steps, 0);
    std::copy(llrs + 2 * from, llrs + 2 * endStep, &m_window[2 * lead]);
    std::fill_n(m_bits.begin(), TAIL_BITS, 0);
    GetKernels().viterbi(m_window.data(), steps, m_work.data(), &m_bits[TAIL_BITS]);
    EncodeConvolutional(&m_bits[TAIL_BITS + lead + kept - from], endStep - kept, word + 2 * kept);
    return std::min(first, kept * symbols / m_steps);
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "turbo-code.h"

#include "codecs-impl.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t TAIL_STEPS = 2;
/** Likelihood ratios stay within exp(+-40), so that no product of them leaves a double's range. */
constexpr float MAX_LLR = 40;
constexpr double MAX_RATIO = 2.35e17;
constexpr size_t STEPS_BETWEEN_SCALINGS = 2;

/** The state is the last feedback value plus twice the one before it. */
struct Encoder
{
    unsigned state{0};

    /** The input that makes the feedback zero. */
    uint8_t GetTailInput() const
    {
        return (state ^ (state >> 1)) & 1;
    }

    /** \return the parity bit */
    uint8_t Step(uint8_t input)
    {
        const unsigned feedback = input ^ GetTailInput();
        const unsigned parity = feedback ^ (state >> 1);
        state = (state << 1 | feedback) & 3;
        return static_cast<uint8_t>(parity);
    }
};

using Weights = std::array<double, 4>;

/** The weights after a step whose input has the likelihood ratio u, and whose parity has p. */
Weights
StepForward(const Weights& a, double u, double p)
{
    const double up = u * p;
    return {a[0] + a[2] * up, a[0] * up + a[2], a[1] * u + a[3] * p, a[1] * p + a[3] * u};
}

Weights
StepBackward(const Weights& b, double u, double p)
{
    const double up = u * p;
    return {b[0] + b[1] * up, b[2] * u + b[3] * p, b[0] * up + b[1], b[2] * p + b[3] * u};
}

/** What the rest of the trellis and the step's parity say of its input. */
double
GetExtrinsic(const Weights& a, const Weights& b, double p)
{
    const double one = p * (a[0] * b[1] + a[2] * b[0]) + a[1] * b[2] + a[3] * b[3];
    const double zero = a[0] * b[0] + a[2] * b[1] + p * (a[1] * b[3] + a[3] * b[2]);
    return std::clamp(one / zero, 1 / MAX_RATIO, MAX_RATIO);
}

void
Rescale(Weights& weights, size_t step)
{
    if (step % STEPS_BETWEEN_SCALINGS == 0)
    {
        const double scale = 1 / ((weights[0] + weights[1]) + (weights[2] + weights[3]));
        for (double& weight : weights)
        {
            weight *= scale;
        }
    }
}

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

TurboCode::TurboCode(size_t dataBits)
    : m_dataBits(dataBits)
{
    m_orders[0].resize(dataBits);
    std::iota(m_orders[0].begin(), m_orders[0].end(), 0);
    m_orders[1] = m_orders[0];
    Random random(dataBits);
    for (size_t i = dataBits - 1; i > 1; --i)
    {
        const size_t back = random.GetIndex(static_cast<uint32_t>(i / 2 + 1));
        std::swap(m_orders[1][i], m_orders[1][i - 2 * back]);
    }
    m_ratios.resize(GetWordBits(dataBits));
    m_extrinsic.resize(dataBits);
    m_forward.resize(dataBits);
}

size_t
TurboCode::GetWordBits(size_t dataBits)
{
    return 2 * (dataBits + 2 * TAIL_STEPS);
}

void
TurboCode::Encode(const uint8_t* data, uint8_t* word) const
{
    uint8_t* tail = word + 2 * m_dataBits;
    for (size_t which = 0; which < m_orders.size(); ++which)
    {
        Encoder encoder;
        for (size_t i = 0; i < m_dataBits; ++i)
        {
            const uint8_t parity = encoder.Step(data[m_orders[which][i]]);
            if (i % 2 == which)
            {
                word[2 * i] = data[i];
                word[2 * i + 1] = parity;
            }
        }
        for (size_t i = 0; i < TAIL_STEPS; ++i, tail += 2)
        {
            tail[0] = encoder.GetTailInput();
            tail[1] = encoder.Step(tail[0]);
        }
    }
}

bool
TurboCode::DecodeConstituent(size_t encoder, uint8_t* data)
{
    const std::vector<uint32_t>& order = m_orders[encoder];
    const auto input = [&](size_t bit) { return double{m_ratios[2 * bit]} * m_extrinsic[bit]; };
    const auto parity = [&](size_t i) { return i % 2 == encoder ? m_ratios[2 * i + 1] : 1.0; };

    Weights forward{1, 0, 0, 0};
    for (size_t i = 0; i < m_dataBits; ++i)
    {
        Rescale(forward, i);
        m_forward[i] = forward;
        forward = StepForward(forward, input(order[i]), parity(i));
    }

    Weights backward{1, 0, 0, 0};
    const float* tail = &m_ratios[2 * (m_dataBits + encoder * TAIL_STEPS)];
    for (size_t i = TAIL_STEPS; i-- > 0;)
    {
        backward = StepBackward(backward, tail[2 * i], tail[2 * i + 1]);
    }
    bool changed = false;
    for (size_t i = m_dataBits; i-- > 0;)
    {
        Rescale(backward, i);
        const uint32_t bit = order[i];
        const double prior = input(bit);
        const double extrinsic = GetExtrinsic(m_forward[i], backward, parity(i));
        backward = StepBackward(backward, prior, parity(i));
        m_extrinsic[bit] = static_cast<float>(extrinsic);
        const uint8_t decision = prior * extrinsic > 1;
        changed |= decision != data[bit];
        data[bit] = decision;
    }
    return changed;
}

void
TurboCode::Decode(const float* llrs, uint8_t* data, unsigned iterations)
{
    for (size_t i = 0; i < m_ratios.size(); ++i)
    {
        m_ratios[i] = std::exp(std::clamp(llrs[i], -MAX_LLR, MAX_LLR));
    }
    for (size_t i = 0; i < m_dataBits; ++i)
    {
        m_extrinsic[i] = 1;
        data[i] = llrs[2 * i] > 0;
    }
    bool changed = true;
    for (unsigned iteration = 0; iteration < iterations && changed; ++iteration)
    {
        changed = DecodeConstituent(0, data);
        changed |= DecodeConstituent(1, data);
    }
}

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

// SPDX-License-Identifier: GPL-2.0-only

#include "golay-code.h"

#include "../../base/value-checks-impl.h"
#include "word-lanes-impl.h"

namespace ns3::codedofdm
{

namespace
{

constexpr uint32_t MAX_ORDER = 7;

/**
 * A fast Hadamard transform over 2^h phases, depth first. Each step tries the values of one
 * coefficient and halves the word. The last two values take their phases b and b + b_1 freely, so
 * a coset costs 2^(h (m - 1)) steps and not 2^(h (m + 1)).
 */
template <uint32_t PHASE_BITS>
class CosetSearch
{
  public:
    CosetSearch(uint32_t order, const std::vector<Phases>& cosets, const Complex* points)
        : m_order(order),
          m_cosets(cosets),
          m_points(points),
          m_sums(size_t{4} << order),
          m_bestOfPhase(size_t{order + 1} * PHASES),
          m_bestOfCoset(cosets.size())
    {
    }

    void operator()(const ComplexLanes* word, Scores* llrs)
    {
        std::fill(m_bestOfPhase.begin(), m_bestOfPhase.end(), Scores(NO_SCORE));
        const size_t length = size_t{1} << m_order;
        for (size_t c = 0; c < m_cosets.size(); ++c)
        {
            for (size_t i = 0; i < length; ++i)
            {
                m_sums[i] = m_cosets[c][i] == 0 ? word[i] : ComplexLanes{-word[i].re, -word[i].im};
            }
            m_bestOfCoset[c] = Search(m_order, m_sums.data(), m_sums.data() + length);
        }
        for (size_t field = 0; field <= m_order; ++field)
        {
            llrs = GetPhaseLlrs<PHASE_BITS>(&m_bestOfPhase[field * PHASES], llrs);
        }
        GetIndexLlrs(m_bestOfCoset.data(), GetWholeBits(m_cosets.size()), llrs);
    }

  private:
    static constexpr uint32_t PHASES = 1U << PHASE_BITS;

    /** The best score of 2^order sums over b, b_1, ..., b_order. */
    Scores Search(uint32_t order, const ComplexLanes* sums, ComplexLanes* work)
    {
        return order == 1 ? Finish(sums) : Halve(order, sums, work);
    }

    Scores Halve(uint32_t order, const ComplexLanes* sums, ComplexLanes* work)
    {
        const size_t half = size_t{1} << (order - 1);
        Scores* bestOfPhase = &m_bestOfPhase[size_t{order} * PHASES];
        Scores best(NO_SCORE);
        for (uint32_t p = 0; p < PHASES / 2; ++p)
        {
            for (size_t i = 0; i < half; ++i)
            {
                const ComplexLanes even = sums[2 * i];
                const ComplexLanes odd =
                    p == 0 ? sums[2 * i + 1] : sums[2 * i + 1].Derotate(m_points[p]);
                work[i] = {even.re + odd.re, even.im + odd.im};
                work[half + i] = {even.re - odd.re, even.im - odd.im};
            }
#pragma GCC unroll 2
            for (uint32_t side = 0; side < 2; ++side)
            {
                const Scores score = Search(order - 1, work + side * half, work + 2 * half);
                const uint32_t phase = p + side * PHASES / 2;
                bestOfPhase[phase] = xsimd::max(bestOfPhase[phase], score);
                best = xsimd::max(best, score);
            }
        }
        return best;
    }

    Scores Finish(const ComplexLanes* sums)
    {
        const auto lower = ScorePhases<PHASE_BITS>(sums[0]);
        const auto upper = ScorePhases<PHASE_BITS>(sums[1]);
        const Scores bestLower = GetBestScore(lower);
        const Scores bestUpper = GetBestScore(upper);
        UpdateMaxima(lower, bestUpper, m_bestOfPhase.data());
        UpdateMaxima(upper, bestLower, m_bestOfPhase.data() + PHASES);
        return bestLower + bestUpper;
    }

    uint32_t m_order;
    const std::vector<Phases>& m_cosets;
    const Complex* m_points;
    std::vector<ComplexLanes> m_sums;
    std::vector<Scores> m_bestOfPhase; ///< for each phase of each field of the message
    std::vector<Scores> m_bestOfCoset;
};

} // namespace

GolayCode::GolayCode(uint32_t order, uint32_t phaseBits)
    : m_order(order),
      m_phaseBits(phaseBits)
{
    m_points = GetPskPoints(phaseBits);
    for (uint32_t coset = 0; coset < 1U << GetWholeBits(CountGolayCosets(order)); ++coset)
    {
        m_cosets.push_back(GetGolaySequence(phaseBits, coset, Phases(order + 1)));
    }
    m_length = 1U << order;
    m_bits = phaseBits * (order + 1) + GetWholeBits(m_cosets.size());
}

uint32_t
GolayCode::GetMaxOrder(uint32_t phaseBits)
{
    return MAX_ORDER + 1 - phaseBits;
}

void
GolayCode::Encode(uint64_t message, Complex* word) const
{
    std::array<uint8_t, 1U << MAX_ORDER> phases; // NOLINT(cppcoreguidelines-pro-type-member-init)
    const size_t length = size_t{1} << m_order;
    phases[0] = static_cast<uint8_t>(TakePhase(message, m_phaseBits));
    phases[length / 2] = static_cast<uint8_t>(TakePhase(message, m_phaseBits));
    for (size_t step = length / 4; step > 0; step /= 2)
    {
        const uint32_t coefficient = TakePhase(message, m_phaseBits);
        for (size_t i = 0; i < length; i += 2 * step)
        {
            phases[i + step] = static_cast<uint8_t>(phases[i] + coefficient);
        }
    }
    if (message >= m_cosets.size())
    {
        Fail("a message of this Golay code has ", GetBits(), " bits at most");
    }
    const uint8_t* coset = m_cosets[message].data();
    const size_t mask = m_points.size() - 1;
    for (size_t i = 0; i < length; ++i)
    {
        word[i] = m_points[(phases[i] + coset[i]) & mask];
    }
}

void
GolayCode::Decode(const Complex* matched, size_t words, float* llrs) const
{
    const auto decode = [&](auto search) { DecodeInLanes(*this, matched, words, llrs, search); };
    m_phaseBits == 1   ? decode(CosetSearch<1>(m_order, m_cosets, m_points.data()))
    : m_phaseBits == 2 ? decode(CosetSearch<2>(m_order, m_cosets, m_points.data()))
                       : decode(CosetSearch<3>(m_order, m_cosets, m_points.data()));
}

} // namespace ns3::codedofdm

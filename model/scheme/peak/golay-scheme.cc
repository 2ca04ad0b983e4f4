// SPDX-License-Identifier: GPL-2.0-only

#include "psk-phases-impl.h"
#include "word-code.h"
#include "word-lanes-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/scheme-registry.h"
#include "ns3/subchannel-scheme.h"

#include <algorithm>
#include <boost/range/algorithm/set_algorithm.hpp>
#include <iterator>
#include <map>
#include <numeric>
#include <set>

namespace ns3::codedofdm
{

namespace
{

/** The permutation of a coset. One and its reverse give the same sequences, so the ends ascend. */
std::vector<uint32_t>
GetPermutation(uint32_t order, uint32_t coset)
{
    std::vector<uint32_t> left(order);
    std::iota(left.begin(), left.end(), 0);
    if (order == 1)
    {
        return left;
    }
    const uint32_t endPairs = order * (order - 1) / 2;
    uint32_t first = coset % endPairs;
    uint32_t last = 1;
    while (first >= last)
    {
        first -= last++;
    }
    left.erase(left.begin() + last);
    left.erase(left.begin() + first);

    std::vector<uint32_t> permutation{first};
    for (size_t rank = coset / endPairs; !left.empty();)
    {
        const auto next = left.begin() + static_cast<std::ptrdiff_t>(rank % left.size());
        rank /= left.size();
        permutation.push_back(*next);
        left.erase(next);
    }
    permutation.push_back(last);
    return permutation;
}

/** The largest m that can be decoded in milliseconds, with BPSK. Each further bit takes one off. */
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

class GolayCode : public WordCode
{
  public:
    GolayCode(uint32_t order, uint32_t phaseBits)
        : m_order(order),
          m_phaseBits(phaseBits)
    {
        m_points = GetPskPoints(phaseBits);
        for (uint32_t coset = 0; coset < 1U << GetWholeBits(CountGolayCosets(order)); ++coset)
        {
            m_cosets.push_back(GetGolaySequence(phaseBits, coset, Phases(order + 1)));
        }
        length = 1U << order;
        bits = phaseBits * (order + 1) + GetWholeBits(m_cosets.size());
    }

    void Encode(uint64_t message, Complex* word) const override
    {
        std::array<uint8_t, 1U << MAX_ORDER>
            phases; // NOLINT(cppcoreguidelines-pro-type-member-init)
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
        const uint8_t* coset = m_cosets[message].data();
        const size_t mask = m_points.size() - 1;
        for (size_t i = 0; i < length; ++i)
        {
            word[i] = m_points[(phases[i] + coset[i]) & mask];
        }
    }

    void Decode(const Complex* matched, size_t words, float* llrs) const override
    {
        const auto decode = [&](auto search) {
            DecodeInLanes(*this, matched, words, llrs, search);
        };
        m_phaseBits == 1   ? decode(CosetSearch<1>(m_order, m_cosets, m_points.data()))
        : m_phaseBits == 2 ? decode(CosetSearch<2>(m_order, m_cosets, m_points.data()))
                           : decode(CosetSearch<3>(m_order, m_cosets, m_points.data()));
    }

  private:
    uint32_t m_order;
    uint32_t m_phaseBits;
    std::vector<Complex> m_points;
    std::vector<Phases> m_cosets; ///< the sequence of each with no linear part
};

/** The paper's N. */
constexpr uint32_t DEFAULT_WORD_LENGTH = 16;
constexpr uint32_t MIN_WORD_LENGTH = 4;

/** m, for words of 2^m pairs. */
uint32_t
GetOrder(const SchemeSettings& settings, uint32_t pairs)
{
    const uint32_t subcarriers = 2 * pairs;
    RequireSetting(subcarriers >= MIN_WORD_LENGTH,
                   "subcarriers",
                   subcarriers,
                   "too few for a word of scheme golay",
                   "allowed: {} or more",
                   MIN_WORD_LENGTH);
    const uint32_t fitting = 2U << GetWholeBits(pairs);
    const uint32_t decodable = 2U << (MAX_ORDER + 1 - settings.constellation->GetBits());
    const uint32_t length = static_cast<uint32_t>(
        settings.options.GetNumber("wordLength").value_or(std::min(DEFAULT_WORD_LENGTH, fitting)));
    const auto require = [&](bool holds, const std::string& cause) {
        RequireSetting(holds,
                       "wordLength",
                       length,
                       "{}",
                       "allowed here: a power of two from {} to {}",
                       cause,
                       MIN_WORD_LENGTH,
                       std::min(fitting, decodable));
    };
    require(length >= MIN_WORD_LENGTH && (length & (length - 1)) == 0,
            "no Golay repetition word has this length");
    require(length <= fitting, Concat("longer than the ", subcarriers, " data subcarriers"));
    require(length <= decodable,
            "decoding it with " + settings.constellation->GetName() + " would not finish");
    return GetWholeBits(length / 2);
}

/** Joins sets of one shape two by two, each with the one half-way on; an odd one out is dropped. */
std::vector<std::vector<int>>
JoinLikeSets(const std::vector<std::vector<int>>& sets)
{
    std::map<std::vector<int>, std::vector<int>> startsByShape;
    for (std::vector<int> shape : sets)
    {
        const int start = shape.front();
        std::for_each(shape.begin(), shape.end(), [start](int& tone) { tone -= start; });
        startsByShape[shape].push_back(start);
    }
    std::vector<std::vector<int>> joined;
    for (const auto& [shape, starts] : startsByShape)
    {
        const size_t half = starts.size() / 2;
        for (size_t i = 0; i < half; ++i)
        {
            std::vector<int>& set = joined.emplace_back();
            for (const int offset : shape)
            {
                set.insert(set.end(), {starts[i] + offset, starts[half + i] + offset});
            }
        }
    }
    return joined;
}

/**
 * Orders tones word by word. A Golay sequence keeps its PAR on any tones t + x_1 d_1 + ... +
 * x_m d_m, so a word can span the band, for diversity, and step over pilots and nulls. Tones that
 * fit no such set are dealt out to the remaining words in turn.
 */
std::vector<int>
ArrangeWords(const std::vector<int>& tones, uint32_t order)
{
    auto sets = MapEach(tones, [](int tone) { return std::vector{tone}; });
    for (uint32_t k = 0; k < order; ++k)
    {
        sets = JoinLikeSets(sets);
    }
    std::vector<int> arranged;
    for (const auto& set : sets)
    {
        arranged.insert(arranged.end(), set.begin(), set.end());
    }
    const std::set<int> taken(arranged.begin(), arranged.end());
    std::vector<int> rest;
    boost::set_difference(tones, taken, std::back_inserter(rest));
    const size_t words = rest.size() >> order;
    for (size_t word = 0; word < words; ++word)
    {
        for (size_t i = word; i < rest.size(); i += words)
        {
            arranged.push_back(rest[i]);
        }
    }
    return arranged;
}

/** Sathananthan and Tellambura, eq. 10: a Golay sequence, each value as (+d, -d) on neighbours. */
std::unique_ptr<Scheme>
CreateGolayScheme(const SchemeSettings& settings)
{
    const SymbolFormat paired = GetPairedFormat(settings);
    const uint32_t order = GetOrder(settings, paired.labelsPerSymbol);
    const auto code = CreateGolayCode(order, settings.constellation->GetBits());

    std::vector<int> lowerTones;
    for (size_t pair = 0; pair < paired.labelsPerSymbol; ++pair)
    {
        lowerTones.push_back(paired.tones[2 * pair]);
    }
    std::vector<int> dataTones;
    for (const int lower : ArrangeWords(KeepWholeWords(lowerTones, code->length), order))
    {
        dataTones.insert(dataTones.end(), {lower, lower + 1});
    }
    const auto pairs = static_cast<uint32_t>(dataTones.size() / 2);
    return CreateWordScheme(settings,
                            paired,
                            dataTones,
                            GetPairedPlan(pairs, settings.constellation->IsReal()),
                            code);
}

const bool WORD_LENGTH_REGISTERED =
    RegisterSchemeOption({"wordLength", "the subcarriers in one word", OptionInfo::Form::COUNT, 1});
const bool GOLAY_REGISTERED = RegisterScheme({"golay",
                                              "Golay complementary repetition code, no prefix",
                                              {"ml"},
                                              {"bpsk", "qpsk", "8psk"},
                                              {"wordLength"},
                                              false,
                                              CreateGolayScheme});

} // namespace

uint32_t
CountGolayCosets(uint32_t order)
{
    uint32_t count = 1;
    for (uint32_t factor = 3; factor <= order; ++factor)
    {
        count *= factor;
    }
    return count;
}

Phases
GetGolaySequence(uint32_t phaseBits, uint32_t coset, const Phases& coefficients)
{
    const auto order = static_cast<uint32_t>(coefficients.size() - 1);
    const std::vector<uint32_t> permutation = GetPermutation(order, coset);
    Phases phases(size_t{1} << order);
    for (uint32_t i = 0; i < phases.size(); ++i)
    {
        const auto x = [&](uint32_t k) { return (i >> (order - 1 - k)) & 1; };
        uint32_t phase = coefficients[0];
        for (uint32_t k = 0; k < order; ++k)
        {
            phase += coefficients[k + 1] * x(k);
        }
        for (uint32_t k = 1; k < order; ++k)
        {
            phase += (x(permutation[k - 1]) * x(permutation[k])) << (phaseBits - 1);
        }
        phases[i] = static_cast<uint8_t>(phase & ((1U << phaseBits) - 1));
    }
    return phases;
}

std::shared_ptr<const WordCode>
CreateGolayCode(uint32_t order, uint32_t phaseBits)
{
    return std::make_shared<const GolayCode>(order, phaseBits);
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "word-rivals-impl.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t MISTAKES = 1000;
constexpr size_t BATCH_WORDS = 16;
/** About where an outer code starts to work. */
constexpr double WORD_ERROR_RATE = 0.15;

/** For each pattern of |difference_k|^2 / 4, how often it changed each bit. */
using Mistakes = std::map<std::vector<float>, std::vector<uint32_t>>;

void
AddMistake(const WordCode& code, uint64_t sent, uint64_t decided, Mistakes& mistakes)
{
    std::vector<Complex> word(code.GetLength());
    std::vector<Complex> rival(word.size());
    code.Encode(sent, word.data());
    code.Encode(decided, rival.data());
    std::vector<float> pattern(word.size());
    // Rounded, so that equal patterns meet.
    std::transform(word.begin(),
                   word.end(),
                   rival.begin(),
                   pattern.begin(),
                   [](Complex a, Complex b) { return std::round(Power(a - b) * 1024) / 4096; });
    std::vector<uint32_t>& counts = mistakes.try_emplace(pattern, code.GetBits()).first->second;
    for (size_t bit = 0; bit < counts.size(); ++bit)
    {
        counts[bit] += ((sent ^ decided) >> bit) & 1;
    }
}

/** Steers the noise towards WORD_ERROR_RATE as it goes. */
Mistakes
SampleMistakes(const WordCode& code)
{
    const size_t length = code.GetLength();
    const size_t bits = code.GetBits();
    Random random(1);
    std::vector<uint64_t> sent(BATCH_WORDS);
    std::vector<Complex> values(BATCH_WORDS * length);
    std::vector<float> llrs(BATCH_WORDS * bits);
    Mistakes mistakes;
    double noiseDb = -15;
    for (size_t found = 0; found < MISTAKES;)
    {
        for (size_t w = 0; w < BATCH_WORDS; ++w)
        {
            sent[w] = random.GetWord() >> (64 - bits);
            code.Encode(sent[w], &values[w * length]);
        }
        random.AddNoise(values.data(), values.size(), static_cast<float>(FromDb(noiseDb)));
        code.Decode(values.data(), BATCH_WORDS, llrs.data());
        noiseDb += 2 * WORD_ERROR_RATE;
        for (size_t w = 0; w < BATCH_WORDS; ++w)
        {
            uint64_t decided = 0;
            for (size_t bit = 0; bit < bits; ++bit)
            {
                decided |= static_cast<uint64_t>(llrs[w * bits + bit] > 0) << bit;
            }
            if (decided != sent[w])
            {
                AddMistake(code, sent[w], decided, mistakes);
                noiseDb -= 2.0 / BATCH_WORDS;
                ++found;
            }
        }
    }
    return mistakes;
}

} // namespace

WordRivals::WordRivals(const WordCode& code)
    : m_length(code.GetLength()),
      m_ofBit(code.GetBits())
{
    for (const auto& [pattern, counts] : SampleMistakes(code))
    {
        m_differences.insert(m_differences.end(), pattern.begin(), pattern.end());
        for (size_t bit = 0; bit < counts.size(); ++bit)
        {
            if (counts[bit] > 0)
            {
                m_ofBit[bit].push_back({m_terms.size(), static_cast<double>(counts[bit])});
            }
        }
        m_terms.push_back(0);
    }
    for (std::vector<Share>& shares : m_ofBit)
    {
        const double total =
            std::accumulate(shares.begin(), shares.end(), 0.0, [](double sum, const Share& share) {
                return sum + share.weight;
            });
        for (Share& share : shares)
        {
            share.weight /= total;
        }
    }
}

void
WordRivals::GetBitDistances(const float* sinrs, float* distances)
{
    for (size_t rival = 0; rival < m_terms.size(); ++rival)
    {
        m_terms[rival] =
            std::inner_product(sinrs, sinrs + m_length, &m_differences[rival * m_length], 0.0F);
    }
    const auto [least, most] = std::minmax_element(m_terms.begin(), m_terms.end());
    const double nearest = *least;
    const double farthest = *most;
    // Relative to the nearest rival, and limited, so that no mean is zero.
    constexpr double MAX_EXCESS = 600;
    for (double& term : m_terms)
    {
        term = std::exp(-std::min(term - nearest, MAX_EXCESS));
    }
    for (const std::vector<Share>& shares : m_ofBit)
    {
        double mean = 0;
        for (const Share& share : shares)
        {
            mean += share.weight * m_terms[share.rival];
        }
        *distances++ = static_cast<float>(
            shares.empty() ? farthest : std::clamp(nearest - std::log(mean), nearest, farthest));
    }
}

} // namespace ns3::codedofdm

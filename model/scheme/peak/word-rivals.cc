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
/** High enough to meet rivals beyond the nearest. */
constexpr double WORD_ERROR_RATE = 0.3;

/** For each pattern of |difference_k|^2 / 4, the bits that it has changed. */
using Mistakes = std::map<std::vector<float>, uint64_t>;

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
    mistakes[pattern] |= sent ^ decided;
}

/**
 * Each value has its own Rayleigh fade, which brings out the rivals that differ in few places. The
 * noise is steered towards WORD_ERROR_RATE on the way.
 */
Mistakes
SampleMistakes(const WordCode& code)
{
    const size_t length = code.GetLength();
    const size_t bits = code.GetBits();
    Random random(1);
    std::vector<uint64_t> sent(BATCH_WORDS);
    std::vector<Complex> values(BATCH_WORDS * length);
    std::vector<float> gains(values.size());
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
        std::generate(gains.begin(), gains.end(), [&random] {
            return static_cast<float>(std::sqrt(-std::log(random.GetUniform())));
        });
        const auto fade = [&] {
            std::transform(values.begin(),
                           values.end(),
                           gains.begin(),
                           values.begin(),
                           std::multiplies<>());
        };
        fade();
        random.AddNoise(values.data(), values.size(), static_cast<float>(FromDb(noiseDb)));
        fade(); // The matched filter.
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
    for (const auto& [pattern, changed] : SampleMistakes(code))
    {
        m_differences.insert(m_differences.end(), pattern.begin(), pattern.end());
        for (size_t bit = 0; bit < m_ofBit.size(); ++bit)
        {
            if (((changed >> bit) & 1) != 0)
            {
                m_ofBit[bit].push_back(m_terms.size());
            }
        }
        m_terms.push_back(0);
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
    for (const std::vector<size_t>& rivals : m_ofBit)
    {
        double sum = 0;
        for (const size_t rival : rivals)
        {
            sum += m_terms[rival];
        }
        const double distance = rivals.empty()
                                    ? farthest
                                    : nearest - std::log(sum / static_cast<double>(rivals.size()));
        *distances++ = static_cast<float>(std::clamp(distance, nearest, farthest));
    }
}

} // namespace ns3::codedofdm

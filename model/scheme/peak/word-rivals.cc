// SPDX-License-Identifier: GPL-2.0-only

#include "word-rivals-impl.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr size_t MISTAKES = 1000;
constexpr size_t BATCH_WORDS = 16;
/** High enough to meet rivals beyond the nearest. */
constexpr double WORD_ERROR_RATE = 0.3;

// These three were fitted once, for every mode and word length, on exponential channels.
/** A Gaussian tail falls faster than its bound exp(-D). */
constexpr float DISTANCE_FACTOR = 1.15F;
/** An outer code suffers more from one mistake of many bits than from many of one. */
constexpr double CHANGED_BITS_POWER = 3;
/** Its error events span several words, so a weak word counts for less than its own risk. */
constexpr double CODED_RISK_POWER = 0.35;

// These two were fitted likewise, at 160 MHz.
/** An event spans about so many words in a row, which on a wide band fade alike. */
constexpr size_t EVENT_WORDS = 20;
/** It needs several of them to be wrong, so the weakest row counts for more than its risk. */
constexpr double EVENT_RISK_POWER = 3;

/** The logarithm of the power mean of `count` risks from `first` on, around the end. */
double
GetLogMean(const std::vector<double>& logRisks, size_t first, size_t count, double power)
{
    double worst = -HUGE_VAL;
    for (size_t i = first; i < first + count; ++i)
    {
        worst = std::max(worst, logRisks[i % logRisks.size()]);
    }
    double mean = 0;
    for (size_t i = first; i < first + count; ++i)
    {
        mean +=
            std::exp(power * (logRisks[i % logRisks.size()] - worst)) / static_cast<double>(count);
    }
    return worst + std::log(mean) / power;
}

struct MistakeCount
{
    double words{0};
    double bits{0};
};

/** By their pattern of |difference_k|^2 / 4. */
using Mistakes = std::map<std::vector<float>, MistakeCount>;

void
AddMistake(const WordCode& code, uint64_t sent, uint64_t decided, Mistakes& mistakes)
{
    std::vector<Complex> word(code.GetLength());
    std::vector<Complex> rival(word.size());
    code.Encode(sent, word.data());
    code.Encode(decided, rival.data());
    std::vector<float> pattern(word.size());
    // Rounded, so that equal patterns meet.
    boost::transform(word, rival, pattern.begin(), [](Complex a, Complex b) {
        return std::round(Power(a - b) * 1024) / 4096;
    });
    MistakeCount& count = mistakes[pattern];
    count.words += 1;
    count.bits += __builtin_popcountll(sent ^ decided);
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
        boost::transform(values, gains, values.begin(), std::multiplies<>());
        random.AddNoise(values.data(), values.size(), static_cast<float>(FromDb(noiseDb)));
        boost::transform(values, gains, values.begin(), std::multiplies<>()); // The matched filter.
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

WordRivals::WordRivals(const WordCode& code, bool hasOuterCode)
    : m_length(code.GetLength()),
      m_riskPower(hasOuterCode ? CODED_RISK_POWER : 1)
{
    for (const auto& [pattern, count] : SampleMistakes(code))
    {
        for (const float difference : pattern)
        {
            m_differences.push_back(DISTANCE_FACTOR * difference);
        }
        m_weights.push_back(hasOuterCode ? std::pow(count.bits / count.words, CHANGED_BITS_POWER)
                                         : 1);
    }
    const double total = std::accumulate(m_weights.begin(), m_weights.end(), 0.0);
    for (size_t rival = 0; rival < m_weights.size(); ++rival)
    {
        const float* pattern = &m_differences[rival * m_length];
        m_weights[rival] /= total;
        m_evenWeights[std::accumulate(pattern, pattern + m_length, 0.0)] += m_weights[rival];
    }
    m_distances.resize(m_weights.size());
}

double
WordRivals::GetLogRisk(const float* sinrs)
{
    for (size_t rival = 0; rival < m_distances.size(); ++rival)
    {
        m_distances[rival] =
            std::inner_product(sinrs, sinrs + m_length, &m_differences[rival * m_length], 0.0F);
    }
    // Relative to the nearest rival, so that the sum is never zero.
    constexpr double NEGLIGIBLE = 25;
    const double nearest = *std::min_element(m_distances.begin(), m_distances.end());
    double sum = 0;
    for (size_t rival = 0; rival < m_distances.size(); ++rival)
    {
        const double excess = m_distances[rival] - nearest;
        sum += excess < NEGLIGIBLE ? m_weights[rival] * std::exp(-excess) : 0;
    }
    return std::log(sum) - nearest;
}

// The log risk is convex in the SINR, so Newton's steps from zero never pass the answer.
double
WordRivals::FindEvenSinr(double logRisk) const
{
    constexpr int MAX_STEPS = 20;
    const double nearest = m_evenWeights.begin()->first;
    double sinr = 0;
    double step = HUGE_VAL;
    for (int i = 0; i < MAX_STEPS && step > 1e-3 * sinr; ++i)
    {
        double sum = 0;
        double slope = 0;
        for (const auto& [distance, weight] : m_evenWeights)
        {
            const double term = weight * std::exp(sinr * (nearest - distance));
            sum += term;
            slope += term * distance;
        }
        step = (std::log(sum) - sinr * nearest - logRisk) * sum / slope;
        sinr += step;
    }
    return sinr;
}

float
WordRivals::GetEvenSinr(const std::vector<float>& sinrs)
{
    const auto [least, most] = std::minmax_element(sinrs.begin(), sinrs.end());
    if (*least == *most)
    {
        return *least;
    }
    m_logRisks.clear();
    for (size_t first = 0; first < sinrs.size(); first += m_length)
    {
        m_logRisks.push_back(GetLogRisk(&sinrs[first]));
    }
    const size_t words = m_logRisks.size();
    const size_t span = m_riskPower == 1 ? words : std::min(words, EVENT_WORDS);
    m_eventRisks.clear();
    for (size_t first = 0; first < (span < words ? words : 1); first += DivideRoundingUp(span, 4))
    {
        m_eventRisks.push_back(GetLogMean(m_logRisks, first, span, m_riskPower));
    }
    const double logRisk = GetLogMean(m_eventRisks, 0, m_eventRisks.size(), EVENT_RISK_POWER);
    return std::clamp(static_cast<float>(FindEvenSinr(logRisk)), *least, *most);
}

} // namespace ns3::codedofdm

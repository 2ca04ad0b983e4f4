// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/frame-random.h"
#include "ns3/information-loss.h"
#include "ns3/simd-kernels.h"
#include "ns3/subchannel-scheme.h"
#include "ns3/wifi-interleaver.h"
#include "ns3/word-code.h"

#include <Eigen/Core>
#include <algorithm>
#include <boost/range/algorithm/transform.hpp>
#include <map>
#include <numeric>
#include <vector>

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

/** The logarithm of the power mean of some risks. */
double
GetLogMean(const Eigen::ArrayXd& logRisks, double power)
{
    const double worst = logRisks.maxCoeff();
    return worst + std::log((power * (logRisks - worst)).exp().mean()) / power;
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
    std::vector<Complex> word(code.length);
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
    const size_t length = code.length;
    const size_t bits = code.bits;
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

/**
 * How reliable words are when their values have unequal SINRs. A word fails when the decoder
 * prefers a rival, and a rival at the distance D = sum of sinr_k |difference_k|^2 / 4 wins with a
 * probability below exp(-D). A word's risk is a weighted sum of these.
 */
class WordRivals
{
  public:
    /**
     * The rivals are a fixed, seeded sample of the decoder's mistakes on fading values.
     * \param hasOuterCode false when any wrong word loses the frame
     */
    WordRivals(const WordCode& code, bool hasOuterCode)
        : m_riskPower(hasOuterCode ? CODED_RISK_POWER : 1)
    {
        const Mistakes mistakes = SampleMistakes(code);
        m_differences.resize(mistakes.size(), code.length);
        m_weights.resize(mistakes.size());
        Eigen::Index rival = 0;
        for (const auto& [pattern, count] : mistakes)
        {
            m_differences.row(rival) =
                DISTANCE_FACTOR * Eigen::RowVectorXf::Map(pattern.data(), code.length);
            m_weights[rival++] =
                hasOuterCode ? std::pow(count.bits / count.words, CHANGED_BITS_POWER) : 1;
        }
        m_weights /= m_weights.sum();
        while (rival-- > 0)
        {
            m_evenWeights[m_differences.row(rival).cast<double>().sum()] += m_weights[rival];
        }
    }

    /** The one SINR on every value that gives the same risk. \param sinrs word after word */
    float GetEvenSinr(const std::vector<float>& sinrs)
    {
        const auto [least, most] = std::minmax_element(sinrs.begin(), sinrs.end());
        if (*least == *most)
        {
            return *least;
        }
        const size_t words = sinrs.size() / m_differences.cols();
        // Twice over, so that a row of words may run around the end.
        const Eigen::ArrayXd logRisks =
            Eigen::ArrayXd::NullaryExpr(
                words,
                [&](Eigen::Index word) { return GetLogRisk(&sinrs[word * m_differences.cols()]); })
                .eval()
                .replicate(2, 1);
        const size_t span = m_riskPower == 1 ? words : std::min(words, EVENT_WORDS);
        const size_t step = DivideRoundingUp(span, 4);
        const auto getEventRisk = [&](Eigen::Index event) {
            return GetLogMean(logRisks.segment(event * step, span), m_riskPower);
        };
        const size_t events = span < words ? DivideRoundingUp(words, step) : 1;
        const double logRisk =
            GetLogMean(Eigen::ArrayXd::NullaryExpr(events, getEventRisk), EVENT_RISK_POWER);
        return std::clamp(static_cast<float>(FindEvenSinr(logRisk)), *least, *most);
    }

  private:
    double GetLogRisk(const float* sinrs) const
    {
        const Eigen::ArrayXf distances =
            m_differences * Eigen::VectorXf::Map(sinrs, m_differences.cols());
        // Relative to the nearest rival, so that the sum is never zero.
        constexpr float NEGLIGIBLE = 50;
        const float nearest = distances.minCoeff();
        return std::log((m_weights * (nearest - distances).max(-NEGLIGIBLE).exp().cast<double>())
                            .sum()) -
               nearest;
    }

    // The log risk is convex in the SINR, so Newton's steps from zero never pass the answer.
    double FindEvenSinr(double logRisk) const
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

    double m_riskPower;                     ///< words are averaged by their risks to this power
    Eigen::MatrixXf m_differences;          ///< each value's factor in D, a row for each rival
    Eigen::ArrayXd m_weights;               ///< of each rival; their sum is one
    std::map<double, double> m_evenWeights; ///< the same, by the distance at an SINR of one
};

/**
 * A scheme whose symbol is whole words of a block code. Each of its labels is one bit. No
 * subchannel is decided by itself, so GetSinrs() gives one figure: the SINR on every subchannel
 * that would be as good.
 */
class WordScheme : public SubchannelScheme
{
  public:
    WordScheme(const SchemeSettings& settings,
               const SymbolFormat& format,
               const SubchannelPlan& plan,
               std::shared_ptr<const WordCode> code)
        : SubchannelScheme(settings, format, plan),
          m_code(std::move(code)),
          m_words(plan.tones.size() / m_code->length),
          m_matchedFilter(plan.tones.size()),
          m_hasOuterCode(settings.needsSoftBits),
          m_hasLdpc(settings.fec != nullptr && settings.fec->family == FecFamily::LDPC)
    {
        // A word's bits fail together, so neighbours in the outer code go to the words in turn.
        const std::vector<uint32_t> places =
            GetInterleaverPlaces(GetFormat().GetFrameShape(settings.numerology, 0));
        for (size_t word = 0; word < m_words; ++word)
        {
            for (size_t bit = word; bit < places.size(); bit += m_words)
            {
                m_labelOf.push_back(places[bit]);
            }
        }
    }

  private:
    void MapSymbol(const Label* labels, Complex* values) override
    {
        const size_t bits = m_labelOf.size() / m_words;
        const size_t length = m_code->length;
        for (size_t word = 0; word < m_words; ++word)
        {
            uint64_t message = 0;
            for (size_t bit = 0; bit < bits; ++bit)
            {
                message |= uint64_t{labels[m_labelOf[word * bits + bit]]} << bit;
            }
            m_code->Encode(message, values + word * length);
        }
    }

    void Detect(const SubchannelResponse& response, const SymbolRun& run) override
    {
        const size_t count = m_matchedFilter.size();
        for (size_t k = 0; k < count; ++k)
        {
            m_matchedFilter[k] = std::conj(response.gains[k]) * (2 / response.noise[k]);
        }
        for (Complex* row = run.values; row < run.values + run.symbols * count; row += count)
        {
            GetKernels().multiply(row, m_matchedFilter.data(), row, count);
        }
        m_waiting.insert(m_waiting.end(), run.values, run.values + run.symbols * count);
        m_waitingEnd = run.llrs + run.symbols * m_labelOf.size();
    }

    void FinishDetection() override
    {
        const size_t symbols = m_waiting.size() / m_matchedFilter.size();
        const size_t bits = m_labelOf.size();
        m_llrs.resize(symbols * bits);
        m_code->Decode(m_waiting.data(), symbols * m_words, m_llrs.data());
        m_waiting.clear();
        float* llrs = m_waitingEnd - m_llrs.size();
        for (size_t first = 0; first < m_llrs.size(); first += bits)
        {
            for (size_t i = 0; i < bits; ++i)
            {
                llrs[first + m_labelOf[i]] = m_llrs[first + i];
            }
        }
    }

    void GetDetectorSinrs(const SubchannelResponse& response, std::vector<float>& sinrs) override
    {
        SubchannelScheme::GetDetectorSinrs(response, sinrs);
        if (m_hasLdpc)
        {
            // It works where many words are wrong, and lives on their information, not their
            // distances.
            sinrs.assign(1,
                         static_cast<float>(
                             InformationLoss::Get(GetConstellation(), 0).GetEffectiveSinr(sinrs)));
            return;
        }
        if (!m_rivals)
        {
            m_rivals.emplace(*m_code, m_hasOuterCode);
        }
        sinrs.assign(1, m_rivals->GetEvenSinr(sinrs));
    }

    std::shared_ptr<const WordCode> m_code;
    size_t m_words;                  ///< in a symbol
    std::vector<uint32_t> m_labelOf; ///< each bit of each word
    std::vector<Complex> m_matchedFilter;
    /** Symbols wait here, so that a moving channel's short runs fill the decoder's lanes. */
    std::vector<Complex> m_waiting;
    float* m_waitingEnd{nullptr}; ///< of their soft bits
    std::vector<float> m_llrs;
    bool m_hasOuterCode;
    bool m_hasLdpc;
    std::optional<WordRivals> m_rivals; ///< made on first use
};

} // namespace

std::vector<int>
KeepWholeWords(const std::vector<int>& tones, size_t wordLength)
{
    const auto spare = static_cast<std::ptrdiff_t>(tones.size() % wordLength);
    return {tones.begin() + spare / 2, tones.end() - (spare + 1) / 2};
}

std::unique_ptr<Scheme>
CreateWordScheme(const SchemeSettings& settings,
                 SymbolFormat format,
                 std::vector<int> dataTones,
                 const SubchannelPlan& plan,
                 std::shared_ptr<const WordCode> code)
{
    for (SymbolFormat::Pilot& pilot : format.pilots)
    {
        dataTones.push_back(format.tones[pilot.index]);
        pilot.index = static_cast<uint32_t>(dataTones.size() - 1);
    }
    format.tones = std::move(dataTones);
    format.labelsPerSymbol = static_cast<uint32_t>(plan.tones.size() / code->length * code->bits);
    format.bitsPerLabel = 1;
    return std::make_unique<WordScheme>(settings, format, plan, std::move(code));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "psk-phases-impl.h"
#include "word-blocks-impl.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>
#include <boost/range/numeric.hpp>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr uint32_t BLOCK_BITS = 9;

/** Words of any family, through a PeakMeter. */
class FamilyBlocks : public WordBlocks
{
  public:
    FamilyBlocks(const CodebookQuery& query, const SearchOptions& options)
        : m_family(query.family, query.length, query.modulation),
          m_meter(GetBand(query.length), query.length, query.oversampling, query.cfo),
          m_points(GetPskPoints(m_family.GetPhaseBits())),
          m_isSample(options.samples),
          m_seed(options.seed),
          m_words(options.samples.value_or(
              boost::accumulate(m_family.GetRadices(), uint64_t{1}, std::multiplies<>())))
    {
    }

    uint64_t GetCount() const override
    {
        return DivideRoundingUp(m_words, size_t{1} << BLOCK_BITS);
    }

    void Measure(uint64_t block, std::vector<float>& pars, std::vector<float>& picrs) override
    {
        const uint64_t first = block << BLOCK_BITS;
        m_block.resize(std::min(m_words - first, uint64_t{1} << BLOCK_BITS));
        pars.resize(m_block.size());
        picrs.resize(m_block.size());
        Random random(m_seed, block);
        std::vector<uint32_t> digits;
        std::vector<Complex> values;
        for (size_t i = 0; i < m_block.size(); ++i)
        {
            digits.clear();
            uint64_t rest = first + i;
            for (const uint32_t radix : m_family.GetRadices())
            {
                digits.push_back(m_isSample ? random.GetIndex(radix)
                                            : static_cast<uint32_t>(rest % radix));
                rest /= m_isSample ? 1 : radix;
            }
            m_family.MakeWord(digits, m_block[i]);
            values.resize(m_block[i].size());
            boost::transform(m_block[i], values.begin(), [this](uint8_t phase) {
                return m_points[phase];
            });
            pars[i] = static_cast<float>(m_meter.GetPar(values.data()));
            picrs[i] = static_cast<float>(m_meter.GetPicr(values.data()));
        }
    }

    Phases GetWord(size_t i) const override
    {
        return m_block[i];
    }

  private:
    static std::vector<int> GetBand(uint32_t length)
    {
        std::vector<int> tones(length);
        std::iota(tones.begin(), tones.end(), -static_cast<int>(length / 2));
        return tones;
    }

    WordFamily m_family;
    PeakMeter m_meter;
    std::vector<Complex> m_points;
    bool m_isSample;
    uint64_t m_seed;
    uint64_t m_words;
    std::vector<Phases> m_block;
};

/**
 * The peak of |sum over k of weight(row, k) c_k|^2 over the rows, for words c that share a head
 * and end in every possible tail. The tails' sums are kept, so a row costs a word one addition.
 */
class TailPeaks
{
  public:
    template <typename Weight>
    TailPeaks(size_t rows,
              size_t length,
              const std::vector<Phases>& tails,
              uint32_t phaseBits,
              Weight weight)
        : m_points(GetPskPoints(phaseBits)),
          m_tails(tails.size()),
          m_headWeights(rows)
    {
        const size_t headLength = length - tails.front().size();
        for (size_t row = 0; row < rows; ++row)
        {
            std::vector<Complex> tailWeights;
            for (size_t k = 0; k < length; ++k)
            {
                (k < headLength ? m_headWeights[row] : tailWeights).emplace_back(weight(row, k));
            }
            for (const Phases& tail : tails)
            {
                const Complex sum = Sum(tailWeights, tail);
                m_re.push_back(sum.real());
                m_im.push_back(sum.imag());
            }
        }
    }

    void Get(const Phases& head, std::vector<float>& peaks) const
    {
        peaks.assign(m_tails, 0);
        for (size_t row = 0; row < m_headWeights.size(); ++row)
        {
            const Complex sum = Sum(m_headWeights[row], head);
            const float* re = &m_re[row * m_tails];
            const float* im = &m_im[row * m_tails];
            float* peak = peaks.data();
            for (size_t i = 0; i < m_tails; ++i)
            {
                const float power = Power({sum.real() + re[i], sum.imag() + im[i]});
                peak[i] = peak[i] > power ? peak[i] : power;
            }
        }
    }

  private:
    Complex Sum(const std::vector<Complex>& weights, const Phases& phases) const
    {
        Complex sum;
        for (size_t k = 0; k < phases.size(); ++k)
        {
            sum += weights[k] * m_points[phases[k]];
        }
        return sum;
    }

    std::vector<Complex> m_points;
    size_t m_tails;
    std::vector<std::vector<Complex>> m_headWeights;
    std::vector<float> m_re; ///< of each row's sum over each tail
    std::vector<float> m_im;
};

/** Every word of the family `all`, a block for each head. */
class EveryWordBlocks : public WordBlocks
{
  public:
    EveryWordBlocks(const CodebookQuery& query, uint32_t phaseBits)
        : m_phaseBits(phaseBits),
          m_tails(GetTails(std::min(BLOCK_BITS / phaseBits, query.length - 1))),
          m_head(query.length - m_tails.front().size()),
          m_par(size_t{query.length} * query.oversampling,
                query.length,
                m_tails,
                phaseBits,
                [&query](size_t n, size_t k) {
                    const double turns =
                        static_cast<double>(n * k) / (query.length * query.oversampling);
                    return std::polar(1 / std::sqrt(query.length), 2 * PI * turns);
                }),
          m_picr(query.length, query.length, m_tails, phaseBits, [&query](size_t k, size_t l) {
              const int step = static_cast<int>(l) - static_cast<int>(k);
              return step == 0 ? 0.0
                               : GetIciCoefficient(step, query.cfo, query.length) /
                                     GetIciCoefficient(0, query.cfo, query.length);
          })
    {
    }

    uint64_t GetCount() const override
    {
        return uint64_t{1} << (m_phaseBits * (m_head.size() - 1));
    }

    void Measure(uint64_t block, std::vector<float>& pars, std::vector<float>& picrs) override
    {
        ToPhases(block, m_head);
        m_par.Get(m_head, pars);
        m_picr.Get(m_head, picrs);
    }

    Phases GetWord(size_t i) const override
    {
        Phases word = m_head;
        word.insert(word.end(), m_tails[i].begin(), m_tails[i].end());
        return word;
    }

  private:
    void ToPhases(uint64_t number, Phases& phases) const
    {
        for (auto phase = phases.rbegin(); phase != phases.rend(); ++phase, number >>= m_phaseBits)
        {
            *phase = static_cast<uint8_t>(number & ((1U << m_phaseBits) - 1));
        }
    }

    std::vector<Phases> GetTails(uint32_t length) const
    {
        std::vector<Phases> tails(size_t{1} << (m_phaseBits * length), Phases(length));
        for (size_t i = 0; i < tails.size(); ++i)
        {
            ToPhases(i, tails[i]);
        }
        return tails;
    }

    uint32_t m_phaseBits;
    std::vector<Phases> m_tails;
    Phases m_head;
    TailPeaks m_par;
    TailPeaks m_picr;
};

} // namespace

std::unique_ptr<WordBlocks>
CreateWordBlocks(const CodebookQuery& query, const SearchOptions& options)
{
    if (query.family == "all" && !options.samples)
    {
        return std::make_unique<EveryWordBlocks>(
            query,
            WordFamily(query.family, query.length, query.modulation).GetPhaseBits());
    }
    return std::make_unique<FamilyBlocks>(query, options);
}

} // namespace ns3::codedofdm

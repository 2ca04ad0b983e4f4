// SPDX-License-Identifier: GPL-2.0-only

#include "codebook-search.h"

#include "../../base/value-checks-impl.h"
#include "psk-phases-impl.h"

#include "ns3/frame-random.h"

#include <Eigen/Core>
#include <algorithm>
#include <atomic>
#include <future>
#include <limits>
#include <numeric>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr double MAX_LIMIT_DB = 300;
constexpr uint32_t BLOCK_BITS = 9;

struct FamilyKind
{
    const char* name;
    bool isGolay;
    bool repeats;
};

constexpr std::array<FamilyKind, 4> FAMILIES{{{"all", false, false},
                                              {"repetition", false, true},
                                              {"golay", true, false},
                                              {"golay-repetition", true, true}}};

/**
 * Turning every value of a word by one phase changes neither its family nor its PAR and PICR, so
 * only the words that start with phase 0 are made. Each has its own digits.
 */
struct WordFamily : FamilyKind
{
    explicit WordFamily(const CodebookQuery& query)
        : FamilyKind(FindByName(FAMILIES, query.family, "family"))
    {
        const std::vector<std::string> names{"bpsk", "qpsk", "8psk"};
        phaseBits = std::find(names.begin(), names.end(), query.modulation) - names.begin() + 1;
        RequireSetting(phaseBits <= names.size(),
                       "modulation",
                       query.modulation,
                       "a codebook's words are PSK",
                       "allowed: {}",
                       Join(names));
        RequireInRange("length", query.length, 2, MAX_WORD_LENGTH);
        const uint32_t values = query.length / (repeats ? 2 : 1);
        digits = isGolay ? GetWholeBits(values) : values - 1;
        RequireSetting((!repeats || query.length % 2 == 0) &&
                           (!isGolay || (digits >= 1 && values == 1U << digits)),
                       "length",
                       query.length,
                       "{family=} has no word of this length",
                       "allowed: {}",
                       name,
                       isGolay ? Concat("a power of two from ", repeats ? 4 : 2)
                               : "an even number");
        cosets = isGolay ? CountGolayCosets(digits) : 1;
        log2Count = phaseBits * (digits + 1) + std::log2(cosets);
    }

    /** \param takeDigit gives a number below the one that it is given */
    template <typename TakeDigit>
    Phases MakeWord(TakeDigit takeDigit) const
    {
        const uint32_t coset = isGolay ? takeDigit(cosets) : 0;
        Phases word(1 + digits);
        std::generate(word.begin() + 1, word.end(), [&] { return takeDigit(1U << phaseBits); });
        if (isGolay)
        {
            word = GetGolaySequence(phaseBits, coset, word);
        }
        word.resize((repeats ? 2 : 1) * word.size());
        for (size_t i = word.size() / 2; repeats && i-- > 0;)
        {
            word[2 * i + 1] = static_cast<uint8_t>(word[i] ^ (1U << (phaseBits - 1)));
            word[2 * i] = word[i];
        }
        return word;
    }

    Phases GetWord(uint64_t index) const
    {
        return MakeWord(
            [&](uint32_t radix) { return std::exchange(index, index / radix) % radix; });
    }

    uint32_t phaseBits;
    uint32_t digits; ///< the phases that are chosen freely
    uint32_t cosets;
    double log2Count; ///< of the words, with all their turns
};

Eigen::VectorXcf
GetWordPoints(const Phases& word, const std::vector<Complex>& points)
{
    return Eigen::VectorXcf::NullaryExpr(word.size(),
                                         [&](Eigen::Index k) { return points[word[k]]; });
}

/** Words that a search tries together, measured in single precision. */
struct WordBlock
{
    Eigen::ArrayXf pars;
    Eigen::ArrayXf picrs;
    std::vector<Phases> words{}; ///< empty where their indices tell them
};

/** Words of any family from the index `first` on, or random ones, through a PeakMeter. */
WordBlock
MeasureWords(const CodebookQuery& query,
             const WordFamily& family,
             const SearchOptions& options,
             uint64_t first,
             size_t count)
{
    std::vector<int> band(query.length);
    std::iota(band.begin(), band.end(), -static_cast<int>(query.length / 2));
    PeakMeter meter(band, query.length, query.oversampling, query.cfo);
    const std::vector<Complex> points = GetPskPoints(family.phaseBits);
    Random random(options.seed, first >> BLOCK_BITS);
    const auto drawDigit = [&random](uint32_t radix) { return random.GetIndex(radix); };
    WordBlock block{Eigen::ArrayXf(count), Eigen::ArrayXf(count)};
    for (size_t i = 0; i < count; ++i)
    {
        block.words.push_back(options.samples ? family.MakeWord(drawDigit)
                                              : family.GetWord(first + i));
        const Eigen::VectorXcf values = GetWordPoints(block.words.back(), points);
        block.pars[i] = static_cast<float>(meter.GetPar(values.data()));
        block.picrs[i] = static_cast<float>(meter.GetPicr(values.data()));
    }
    return block;
}

/**
 * For the family `all`. Each sample and each subcarrier's interference is a weighted sum of a
 * word's values. The words of a block differ in the first digits alone, and the sums over those
 * are kept, so a sum costs a word one addition.
 */
class SharedSums
{
  public:
    SharedSums(const CodebookQuery& query, const WordFamily& family)
        : m_points(GetPskPoints(family.phaseBits)),
          m_digits(std::min(BLOCK_BITS / family.phaseBits, family.digits)),
          m_samples(query.length * query.oversampling)
    {
        const auto getWeight = [&](Eigen::Index row, Eigen::Index k) {
            const int step = k - (row - m_samples);
            return Complex(row < m_samples ? std::polar(1 / std::sqrt(query.length),
                                                        2 * PI * row * k / m_samples)
                           : step == 0     ? 0.0
                                           : GetIciCoefficient(step, query.cfo, query.length) /
                                             GetIciCoefficient(0, query.cfo, query.length));
        };
        m_weights =
            Eigen::MatrixXcf::NullaryExpr(m_samples + query.length, query.length, getWeight);
        Eigen::MatrixXcf sums(m_weights.rows(), 1 << (family.phaseBits * m_digits));
        for (Eigen::Index i = 0; i < sums.cols(); ++i)
        {
            sums.col(i) = m_weights.middleCols(1, m_digits) *
                          GetWordPoints(family.GetWord(i), m_points).segment(1, m_digits);
        }
        m_re = sums.real().transpose();
        m_im = sums.imag().transpose();
    }

    uint64_t GetBlockWords() const
    {
        return m_re.rows();
    }

    WordBlock Measure(const Phases& firstWord) const
    {
        Eigen::VectorXcf shared = GetWordPoints(firstWord, m_points);
        shared.segment(1, m_digits).setZero();
        const Eigen::VectorXcf sums = m_weights * shared;
        WordBlock block{Eigen::ArrayXf::Zero(m_re.rows()), Eigen::ArrayXf::Zero(m_re.rows())};
        for (Eigen::Index row = 0; row < sums.size(); ++row)
        {
            Eigen::ArrayXf& peaks = row < m_samples ? block.pars : block.picrs;
            peaks = peaks.max((m_re.col(row) + sums[row].real()).square() +
                              (m_im.col(row) + sums[row].imag()).square());
        }
        return block;
    }

  private:
    std::vector<Complex> m_points;
    Eigen::Index m_digits;
    Eigen::Index m_samples;
    Eigen::MatrixXcf m_weights; ///< a row for each sample, then one for each subcarrier
    Eigen::ArrayXXf m_re;       ///< of the kept sums, a row for each word of a block
    Eigen::ArrayXXf m_im;
};

/** A strict limit. What single precision cannot decide is measured again in double precision. */
class Limit
{
  public:
    Limit(const char* setting, std::optional<double> limitDb)
        : m_limit(limitDb ? FromDb(*limitDb) : std::numeric_limits<double>::infinity())
    {
        RequireInRange(setting, limitDb.value_or(0), -MAX_LIMIT_DB, MAX_LIMIT_DB, " dB");
    }

    bool Excludes(float rough) const
    {
        return rough > m_limit * (1 + ROUGH_ERROR);
    }

    template <typename Exact>
    bool Admits(float rough, Exact getExact) const
    {
        return rough < m_limit * (1 - ROUGH_ERROR) || getExact() < m_limit * (1 - EXACT_ERROR);
    }

  private:
    static constexpr double ROUGH_ERROR = 5e-5;
    static constexpr double EXACT_ERROR = 1e-12;

    double m_limit;
};

/** Refuses an exhaustive search of more than about a minute of processor time. */
void
RequireSearchable(const CodebookQuery& query, const WordFamily& family)
{
    // A word stands for all its turns. The words of `all` share partial sums, and the others each
    // take an FFT.
    const bool isAll = query.family == "all";
    const double log2Samples = std::log2(query.length * std::max(query.oversampling, 4U));
    const double maxBits = std::floor((isAll ? 36 : 32) + family.phaseBits - log2Samples);
    RequireThat(
        family.log2Count <= maxBits,
        "{length=}: an exhaustive search of 2^{} words would take too long; allowed with "
        "{oversampling=}: up to 2^{} words of this length. Estimate the book from a "
        "random sample instead, with {samples=1000000}{}",
        query.length,
        std::ceil(family.log2Count),
        query.oversampling,
        maxBits,
        Phrase::Fill(isAll ? ", or take the constructed words of {family=golay-repetition}" : "",
                     {}));
}

/** Of the words that start with phase 0. */
uint64_t
CountTried(const WordFamily& family, const SearchOptions& options)
{
    return options.samples ? *options.samples
                           : std::llround(std::exp2(family.log2Count - family.phaseBits));
}

/** What one thread has found, among the words that start with phase 0. */
struct Tally
{
    PeakLevels levels;
    std::vector<ListedWord> words;
};

/** \param maxListed unset to count only */
Tally
Search(const CodebookQuery& query,
       const WordFamily& family,
       const SearchOptions& options,
       std::optional<uint64_t> maxListed)
{
    const Limit parLimit("maxPar", query.maxPar);
    const Limit picrLimit("maxPicr", query.maxPicr);
    CheckPeakSettings(query.oversampling, query.cfo);
    RequireInRange("samples", options.samples.value_or(1), 1, MAX_SEARCH_SAMPLES);
    if (!options.samples)
    {
        RequireSearchable(query, family);
    }

    const auto sums = query.family == "all" && !options.samples
                          ? std::optional<SharedSums>(std::in_place, query, family)
                          : std::nullopt;
    const uint64_t blockWords = sums ? sums->GetBlockWords() : 1U << BLOCK_BITS;
    const uint64_t words = CountTried(family, options);
    std::atomic<uint64_t> listed{0};
    const auto tallyBlock = [&](uint64_t first, Tally& tally) {
        const size_t count = std::min(blockWords, words - first);
        const WordBlock block = sums ? sums->Measure(family.GetWord(first))
                                     : MeasureWords(query, family, options, first, count);
        for (size_t i = 0; i < count; ++i)
        {
            const float par = block.pars[i];
            const float picr = block.picrs[i];
            const auto getWord = [&] { return sums ? family.GetWord(first + i) : block.words[i]; };
            const auto getValues = [&] { return GetPskValues(getWord(), family.phaseBits); };
            if (picrLimit.Excludes(picr) || parLimit.Excludes(par) ||
                !parLimit.Admits(par, [&] { return GetPar(getValues(), query.oversampling); }) ||
                !picrLimit.Admits(picr, [&] { return GetPicr(getValues(), query.cfo); }))
            {
                continue;
            }
            tally.levels.par.Add(par);
            tally.levels.picr.Add(picr);
            if (maxListed)
            {
                RequireThat(
                    ++listed << family.phaseBits <= *maxListed,
                    "{maxPar}, {maxPicr}: too many words lie below these limits; allowed: a "
                    "book of {} words at most. Lower a limit, or shorten the words",
                    *maxListed);
                tally.words.push_back({getWord(), ToDb(par), ToDb(picr)});
            }
        }
    };

    std::atomic<uint64_t> next{0};
    const auto work = [&] {
        Tally tally;
        for (uint64_t first = 0; (first = next.fetch_add(blockWords)) < words;)
        {
            tallyBlock(first, tally);
            options.progress(static_cast<double>(first + blockWords) / static_cast<double>(words));
        }
        return tally;
    };
    std::vector<std::future<Tally>> others;
    for (uint32_t thread = 1; thread < options.threads; ++thread)
    {
        // A thread that the system refuses is deferred, and then finds no work left.
        others.push_back(std::async(std::launch::async | std::launch::deferred, work));
    }
    Tally total = work();
    for (auto& other : others)
    {
        const Tally tally = other.get();
        total.levels.par.Add(tally.levels.par);
        total.levels.picr.Add(tally.levels.picr);
        total.words.insert(total.words.end(), tally.words.begin(), tally.words.end());
    }
    return total;
}

} // namespace

std::vector<std::string>
GetWordFamilyNames()
{
    return ListNames(FAMILIES);
}

std::vector<std::complex<double>>
GetPskValues(const Phases& word, uint32_t phaseBits)
{
    const double step = 2 * PI / std::exp2(phaseBits);
    return MapEach(word, [step](uint8_t phase) { return std::polar(1.0, step * phase); });
}

std::optional<double>
SearchResult::GetRate(double share) const
{
    const double bits = log2FamilyWords + std::log2(share);
    return bits >= 0 ? std::optional(bits / uncodedBits) : std::nullopt;
}

SearchResult
SearchCodebook(const CodebookQuery& query, const SearchOptions& options)
{
    const WordFamily family(query);
    Tally tally = Search(query, family, options, std::nullopt);
    const uint32_t phaseBits = family.phaseBits;
    // In a full search a word stands for all its turns.
    const uint32_t turnBits = options.samples ? 0 : phaseBits;
    const uint64_t kept = tally.levels.par.GetCount() << turnBits;
    return {kept,
            CountTried(family, options) << turnBits,
            family.log2Count,
            query.length * phaseBits,
            std::move(tally.levels)};
}

std::vector<ListedWord>
ListCodebook(const CodebookQuery& query, uint64_t maxWords, const SearchOptions& options)
{
    RequireSetting(!options.samples,
                   "samples",
                   std::nullopt,
                   "a sample is no book",
                   "allowed: a list of an exhaustive search");
    const WordFamily family(query);
    const uint32_t turns = 1U << family.phaseBits;
    std::vector<ListedWord> words;
    for (ListedWord word : Search(query, family, options, maxWords).words)
    {
        for (uint32_t turn = 0; turn < turns; ++turn)
        {
            words.push_back(word);
            for (uint8_t& phase : word.phases)
            {
                phase = static_cast<uint8_t>((phase + 1U) % turns);
            }
        }
    }
    std::sort(words.begin(), words.end(), [](const ListedWord& a, const ListedWord& b) {
        return a.phases < b.phases;
    });
    return words;
}

} // namespace ns3::codedofdm

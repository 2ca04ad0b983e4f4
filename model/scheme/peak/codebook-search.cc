// SPDX-License-Identifier: GPL-2.0-only

#include "codebook-search.h"

#include "../../base/value-checks-impl.h"
#include "word-blocks-impl.h"

#include <algorithm>
#include <atomic>
#include <future>
#include <limits>

namespace ns3::codedofdm
{

namespace
{

constexpr double MAX_LIMIT_DB = 300;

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
    const double maxBits = std::floor((isAll ? 36 : 32) + family.GetPhaseBits() - log2Samples);
    RequireThat(
        family.GetLog2Count() <= maxBits,
        "{length=}: an exhaustive search of 2^{} words would take too long; allowed with "
        "{oversampling=}: up to 2^{} words of this length. Estimate the book from a "
        "random sample instead, with {samples=1000000}{}",
        query.length,
        std::ceil(family.GetLog2Count()),
        query.oversampling,
        maxBits,
        Phrase::Fill(isAll ? ", or take the constructed words of {family=golay-repetition}" : "",
                     {}));
}

/** What one thread has found, among the words that start with phase 0. */
struct Tally
{
    uint64_t tried{0};
    PeakLevels levels;
    std::vector<ListedWord> words;
};

class Search
{
  public:
    /** \param maxListed unset to count only */
    Search(const CodebookQuery& query,
           const SearchOptions& options,
           std::optional<uint64_t> maxListed)
        : m_query(query),
          m_options(options),
          m_family(query.family, query.length, query.modulation),
          m_par("maxPar", query.maxPar),
          m_picr("maxPicr", query.maxPicr),
          m_maxListed(maxListed)
    {
        CheckPeakSettings(query.oversampling, query.cfo);
        RequireInRange("samples", options.samples.value_or(1), 1, MAX_SEARCH_SAMPLES);
        if (!options.samples)
        {
            RequireSearchable(query, m_family);
        }
    }

    const WordFamily& GetFamily() const
    {
        return m_family;
    }

    Tally Run()
    {
        std::vector<std::future<Tally>> others;
        for (uint32_t thread = 1; thread < m_options.threads; ++thread)
        {
            // A thread that the system refuses is deferred, and then finds no work left.
            others.push_back(
                std::async(std::launch::async | std::launch::deferred, [this] { return Work(); }));
        }
        Tally total = Work();
        for (auto& other : others)
        {
            const Tally tally = other.get();
            total.tried += tally.tried;
            total.levels.par.Add(tally.levels.par);
            total.levels.picr.Add(tally.levels.picr);
            total.words.insert(total.words.end(), tally.words.begin(), tally.words.end());
        }
        return total;
    }

  private:
    Tally Work()
    {
        const auto blocks = CreateWordBlocks(m_query, m_options);
        const uint64_t count = blocks->GetCount();
        Tally tally;
        std::vector<float> pars;
        std::vector<float> picrs;
        for (uint64_t block = m_nextBlock++; block < count; block = m_nextBlock++)
        {
            blocks->Measure(block, pars, picrs);
            tally.tried += pars.size();
            for (size_t i = 0; i < pars.size(); ++i)
            {
                if (!m_picr.Excludes(picrs[i]) && !m_par.Excludes(pars[i]))
                {
                    Judge(*blocks, i, pars[i], picrs[i], tally);
                }
            }
            if (m_options.progress)
            {
                m_options.progress(static_cast<double>(block + 1) / static_cast<double>(count));
            }
        }
        return tally;
    }

    void Judge(const WordBlocks& blocks, size_t i, float par, float picr, Tally& tally)
    {
        const auto getValues = [&] {
            return GetPskValues(blocks.GetWord(i), m_family.GetPhaseBits());
        };
        if (!m_par.Admits(par, [&] { return GetPar(getValues(), m_query.oversampling); }) ||
            !m_picr.Admits(picr, [&] { return GetPicr(getValues(), m_query.cfo); }))
        {
            return;
        }
        tally.levels.par.Add(par);
        tally.levels.picr.Add(picr);
        if (m_maxListed)
        {
            RequireThat(++m_listed << m_family.GetPhaseBits() <= *m_maxListed,
                        "{maxPar}, {maxPicr}: too many words lie below these limits; allowed: a "
                        "book of {} words at most. Lower a limit, or shorten the words",
                        *m_maxListed);
            tally.words.push_back({blocks.GetWord(i), ToDb(par), ToDb(picr)});
        }
    }

    const CodebookQuery& m_query;
    const SearchOptions& m_options;
    WordFamily m_family;
    Limit m_par;
    Limit m_picr;
    std::optional<uint64_t> m_maxListed;
    std::atomic<uint64_t> m_nextBlock{0};
    std::atomic<uint64_t> m_listed{0};
};

} // namespace

std::optional<double>
SearchResult::GetRate(double share) const
{
    const double bits = log2FamilyWords + std::log2(share);
    return bits >= 0 ? std::optional(bits / uncodedBits) : std::nullopt;
}

SearchResult
SearchCodebook(const CodebookQuery& query, const SearchOptions& options)
{
    Search search(query, options, std::nullopt);
    Tally tally = search.Run();
    const uint32_t phaseBits = search.GetFamily().GetPhaseBits();
    // In a full search a word stands for all its turns.
    const uint32_t turnBits = options.samples ? 0 : phaseBits;
    const uint64_t kept = tally.levels.par.GetCount() << turnBits;
    return {kept,
            tally.tried << turnBits,
            search.GetFamily().GetLog2Count(),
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
    Search search(query, options, maxWords);
    const uint32_t turns = 1U << search.GetFamily().GetPhaseBits();
    std::vector<ListedWord> words;
    for (ListedWord word : search.Run().words)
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

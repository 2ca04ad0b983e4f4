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

    std::atomic<uint64_t> listed{0};
    const auto tallyWord =
        [&](const WordBlocks& blocks, size_t i, float par, float picr, Tally& tally) {
            const auto getValues = [&] {
                return GetPskValues(blocks.GetWord(i), family.GetPhaseBits());
            };
            if (!parLimit.Admits(par, [&] { return GetPar(getValues(), query.oversampling); }) ||
                !picrLimit.Admits(picr, [&] { return GetPicr(getValues(), query.cfo); }))
            {
                return;
            }
            tally.levels.par.Add(par);
            tally.levels.picr.Add(picr);
            if (maxListed)
            {
                RequireThat(
                    ++listed << family.GetPhaseBits() <= *maxListed,
                    "{maxPar}, {maxPicr}: too many words lie below these limits; allowed: a "
                    "book of {} words at most. Lower a limit, or shorten the words",
                    *maxListed);
                tally.words.push_back({blocks.GetWord(i), ToDb(par), ToDb(picr)});
            }
        };
    std::atomic<uint64_t> next{0};
    const auto work = [&] {
        const auto blocks = CreateWordBlocks(query, options);
        const uint64_t count = blocks->GetCount();
        Tally tally;
        std::vector<float> pars;
        std::vector<float> picrs;
        for (uint64_t block = next++; block < count; block = next++)
        {
            blocks->Measure(block, pars, picrs);
            tally.tried += pars.size();
            for (size_t i = 0; i < pars.size(); ++i)
            {
                if (!picrLimit.Excludes(picrs[i]) && !parLimit.Excludes(pars[i]))
                {
                    tallyWord(*blocks, i, pars[i], picrs[i], tally);
                }
            }
            if (options.progress)
            {
                options.progress(static_cast<double>(block + 1) / static_cast<double>(count));
            }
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
        total.tried += tally.tried;
        total.levels.par.Add(tally.levels.par);
        total.levels.picr.Add(tally.levels.picr);
        total.words.insert(total.words.end(), tally.words.begin(), tally.words.end());
    }
    return total;
}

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
    const WordFamily family(query.family, query.length, query.modulation);
    Tally tally = Search(query, family, options, std::nullopt);
    const uint32_t phaseBits = family.GetPhaseBits();
    // In a full search a word stands for all its turns.
    const uint32_t turnBits = options.samples ? 0 : phaseBits;
    const uint64_t kept = tally.levels.par.GetCount() << turnBits;
    return {kept,
            tally.tried << turnBits,
            family.GetLog2Count(),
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
    const WordFamily family(query.family, query.length, query.modulation);
    const uint32_t turns = 1U << family.GetPhaseBits();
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

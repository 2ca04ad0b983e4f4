// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODEBOOK_SEARCH_H
#define CODED_OFDM_CODEBOOK_SEARCH_H

#include "ns3/peak-meter.h"
#include "ns3/word-family.h"

#include <functional>

namespace ns3::codedofdm
{

constexpr uint64_t MAX_SEARCH_SAMPLES = 1000000000;
constexpr uint64_t MAX_LISTED_WORDS = uint64_t{1} << 20;

/** Which words a codebook holds (Sathananthan and Tellambura, eq. 8). Each member is named as its
 * flag is. */
struct CodebookQuery
{
    uint32_t length{16};
    std::string modulation{"bpsk"};
    std::string family{"all"};
    double cfo{0.1};               ///< subcarrier spacings, at which PICR is taken
    std::optional<double> maxPar;  ///< dB; a word lies below it
    std::optional<double> maxPicr; ///< dB, likewise
    uint32_t oversampling{4};
};

struct SearchOptions
{
    /** Tries this many random words of the family, and not all of them. */
    std::optional<uint64_t> samples;
    uint64_t seed{1};
    uint32_t threads{1}; ///< the result does not depend on it
    /** Told the share that is done, when set, by any of the threads. */
    std::function<void(double)> progress;
};

struct SearchResult
{
    /** For a sample, GetBinomialInterval(kept, tried) gives the share's interval. */
    uint64_t kept{0};
    uint64_t tried{0};
    double log2FamilyWords{0};
    uint32_t uncodedBits{0}; ///< what a word would carry with no code
    PeakLevels levels;       ///< of the kept words

    double GetShare() const
    {
        return static_cast<double>(kept) / static_cast<double>(tried);
    }

    /** Eq. 8, for a book with this share of the family's words. Unset for less than one word. */
    std::optional<double> GetRate(double share) const;
};

struct ListedWord
{
    Phases phases;
    double parDb;
    double picrDb;
};

/**
 * Counts the words below both limits. Without `samples` it refuses at once a search of more than
 * about a minute: at an oversampling of 4, `all` goes to N = 30 with BPSK and 16 with QPSK.
 */
SearchResult SearchCodebook(const CodebookQuery& query, const SearchOptions& options = {});

/** The words below both limits, in ascending order of their phases. Refuses more than `maxWords`.
 */
std::vector<ListedWord> ListCodebook(const CodebookQuery& query,
                                     uint64_t maxWords = MAX_LISTED_WORDS,
                                     const SearchOptions& options = {});

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODEBOOK_SEARCH_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODEBOOK_SEARCH_H
#define CODED_OFDM_CODEBOOK_SEARCH_H

#include "word-code.h"

#include "ns3/peak-meter.h"

#include <functional>

namespace ns3::codedofdm
{

constexpr uint32_t MAX_WORD_LENGTH = 1024;
constexpr uint64_t MAX_SEARCH_SAMPLES = 1000000000;
constexpr uint64_t MAX_LISTED_WORDS = uint64_t{1} << 20;

/** The PSK words among which a search chooses. Repetition is (+d, -d) on neighbours. */
std::vector<std::string> GetWordFamilyNames();

/** The values of a word of 2^phaseBits-PSK. */
std::vector<std::complex<double>> GetPskValues(const Phases& word, uint32_t phaseBits);

/** Which words a codebook holds (Sathananthan and Tellambura, eq. 8). Each member is named as its
 * flag is. */
struct CodebookQuery
{
    uint32_t length{16};
    std::string modulation{"bpsk"};
    std::string family{"all"};
    double cfo{0.1};                 ///< subcarrier spacings, at which PICR is taken
    std::optional<double> maxPar{};  ///< dB; a word lies below it
    std::optional<double> maxPicr{}; ///< dB, likewise
    uint32_t oversampling{4};
};

struct SearchOptions
{
    /** Tries this many random words of the family, and not all of them. */
    std::optional<uint64_t> samples;
    uint64_t seed{1};
    uint32_t threads{1}; ///< the result does not depend on it
    /** Told the share that is done, by any of the threads. */
    std::function<void(double)> progress{[](double) {}};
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

/**
 * The book that a search finds, as a code. It uses the largest power of two of its words. A
 * message's lowest h bits are the Gray code of a turn of the whole word, and the rest count through
 * the words that start with phase 0, in the order of ListCodebook(). Refuses limits that none
 * meets.
 */
std::shared_ptr<const WordCode> CreateCodebook(const CodebookQuery& query);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODEBOOK_SEARCH_H

// SPDX-License-Identifier: GPL-2.0-only

// Searches for the words whose PAR and PICR lie below two limits.

#include "peak-plots.h"

#include "ns3/codebook-search.h"
#include "ns3/core-count.h"
#include "ns3/progress-bar.h"
#include "ns3/rate-interval.h"

using namespace ns3::codedofdm;

namespace
{

/** The words in a share of the family, which may be more than a double holds. */
Cell
EstimateWords(const SearchResult& result, double share)
{
    const double digits = result.log2FamilyWords * std::log10(2) + std::log10(share);
    if (digits < 300)
    {
        return std::pow(10, digits);
    }
    Cell cell(std::pow(10, digits - std::floor(digits)));
    cell.text += Concat("e+", std::floor(digits));
    return cell;
}

void
Count(const Program& program, const CodebookQuery& query, const SearchResult& result, bool isSample)
{
    const auto getMaxDb = [&](const LevelCounts& counts) {
        return result.kept > 0 ? Cell(counts.GetMaxDb()) : Cell();
    };
    std::vector<std::string> columns{"words", "rate", "par_db", "picr_db"};
    std::vector<Cell> row{isSample ? EstimateWords(result, result.GetShare()) : Cell(result.kept),
                          result.GetRate(result.GetShare()),
                          getMaxDb(result.levels.par),
                          getMaxDb(result.levels.picr)};
    if (isSample)
    {
        const RateInterval share = GetBinomialInterval(static_cast<double>(result.kept),
                                                       static_cast<double>(result.tried));
        columns.insert(columns.end(), {"words_low", "words_high", "rate_low", "rate_high"});
        row.insert(row.end(),
                   {EstimateWords(result, share.low),
                    EstimateWords(result, share.high),
                    result.GetRate(share.low),
                    result.GetRate(share.high)});
    }
    Report report(program, columns);
    report.AddRow(row);
    report.AddField("search",
                    Concat(isSample ? "sampled" : "exhaustive",
                           "; ",
                           result.kept,
                           " of ",
                           result.tried,
                           " words lie below the limits"));
    if (isSample)
    {
        report.AddNote("words and rate are estimates with 95% intervals; par_db and picr_db are "
                       "the largest in the sample, and the book's may be larger");
    }
    if (query.cfo == 0)
    {
        report.AddNote(
            "with no frequency offset there is no interference, so PICR is minus infinity");
    }
    AddPeakPlots(report,
                 program.GetName(),
                 Concat(query.family, ", ", query.modulation, ", N = ", query.length),
                 result.levels);
    report.Finish();
}

void
List(const Program& program, const std::vector<ListedWord>& words)
{
    Report report(program, {"word", "par_db", "picr_db"});
    report.AddNote("a digit p of a word is the value exp(j 2 pi p / M) of M-PSK, from the lowest "
                   "subcarrier up");
    for (const ListedWord& word : words)
    {
        const auto digits =
            MapEach(word.phases, [](uint8_t phase) { return std::to_string(phase); });
        report.AddRow({Join(digits, ""), word.parDb, word.picrDb});
    }
    report.Finish();
}

void
Run(Program& program)
{
    CodebookQuery query;
    SearchOptions options;
    bool list = false;
    program.Add("length", "subcarriers in a word", query.length, 2, MAX_WORD_LENGTH);
    program.AddChoice("modulation",
                      "of each subcarrier",
                      query.modulation,
                      {"bpsk", "qpsk", "8psk"});
    program.AddChoice("family", "the words to choose among", query.family, GetWordFamilyNames());
    program.Add("cfo", "frequency offset for PICR, in subcarrier spacings", query.cfo, -0.99, 0.99);
    program.Add("maxPar",
                "keep the words whose PAR is below this, in dB; no limit by default",
                query.maxPar,
                -300,
                300);
    program.Add("maxPicr",
                "keep the words whose PICR is below this, in dB; no limit by default",
                query.maxPicr,
                -300,
                300);
    program.Add("oversampling",
                "samples for each subcarrier in which the peak is sought",
                query.oversampling,
                1,
                MAX_OVERSAMPLING);
    program.Add("samples",
                "estimate from this many random words; every word is tried by default",
                options.samples,
                1,
                MAX_SEARCH_SAMPLES);
    program.Add("list", "print each word of the book, in place of their count", list);
    program.Parse("coded-ofdm-codebook",
                  "Counts the words whose peak-to-average power ratio (PAR) and peak "
                  "interference-to-carrier ratio (PICR) are below both limits.");

    std::optional<ProgressBar> bar("searching");
    options.seed = program.GetSeed();
    options.threads = GetCoreCount();
    options.progress = [&bar](double share) { bar->Set(share); };
    if (list)
    {
        const std::vector<ListedWord> words = ListCodebook(query, MAX_LISTED_WORDS, options);
        bar.reset();
        List(program, words);
        return;
    }
    const SearchResult result = SearchCodebook(query, options);
    bar.reset();
    Count(program, query, result, options.samples.has_value());
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}

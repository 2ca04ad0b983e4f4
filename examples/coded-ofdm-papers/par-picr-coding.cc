// SPDX-License-Identifier: GPL-2.0-only

// Sathananthan and Tellambura, "Coding to reduce both PAR and PICR of an OFDM signal": Table I and
// Figs. 1-3. Every word is tried, so the effort and the seed change nothing.

#include "../peak-plots.h"
#include "paper-study.h"

#include "ns3/codebook-search.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm::papers
{
namespace
{

/** Half a unit of a figure that the paper gives in whole decibels. */
constexpr double WHOLE_DB = 0.5;
/** What "almost the same" is taken to mean. */
constexpr double ALMOST_DB = 1;

std::vector<ListedWord>
ListWords(uint32_t length, double cfo)
{
    return ListCodebook({length, "bpsk", "all", cfo});
}

SearchResult
SearchBelow(uint32_t length, std::optional<double> maxPar, std::optional<double> maxPicr)
{
    return SearchCodebook({length, "bpsk", "all", 0.1, maxPar, maxPicr});
}

void
MakeTableOne(Study& study)
{
    struct Group
    {
        std::vector<size_t> words; ///< d1 is the most significant bit
        const char* name;
        std::array<double, 3> publishedDb;
    };

    const std::vector<Group> groups{
        {{0b0101, 0b1010}, "0101 and 1010", {-28.06, -21.87, 6.02}},
        {{0b0011, 0b0110, 0b1001, 0b1100}, "0011 and its rotations", {-20.97, -14.76, 3.73}},
        {{0b0000, 0b1111}, "0000 and 1111", {-18.56, -12.49, 6.02}},
        {{1, 2, 4, 7, 8, 11, 13, 14}, "the words of odd weight", {-18.56, -12.49, 2.32}}};
    const std::array<const char*, 3> measures{"PICR at offset 0.05", "PICR at offset 0.1", "PAR"};
    const std::vector<ListedWord> small = ListWords(4, 0.05);
    const std::vector<ListedWord> large = ListWords(4, 0.1);
    const auto getDb = [&](size_t word) {
        return std::array{small[word].picrDb, large[word].picrDb, large[word].parDb};
    };

    Report table =
        study.MakeTable("table1",
                        {"d1", "d2", "d3", "d4", "picr_db_cfo_0.05", "picr_db_cfo_0.1", "par_db"});
    table.AddNote("PAR is sought in four samples for each subcarrier");
    for (const Group& group : groups)
    {
        for (const size_t word : group.words)
        {
            const Phases& d = large[word].phases;
            table.AddRow({d[0], d[1], d[2], d[3], getDb(word)[0], getDb(word)[1], getDb(word)[2]});
        }
        for (size_t m = 0; m < measures.size(); ++m)
        {
            const auto getError = [&](size_t word) {
                return std::abs(getDb(word)[m] - group.publishedDb[m]);
            };
            const size_t worst =
                *std::max_element(group.words.begin(), group.words.end(), [&](size_t a, size_t b) {
                    return getError(a) < getError(b);
                });
            study.ClaimNear(Concat("Table I: ", measures[m], " of ", group.name, " (dB)"),
                            group.publishedDb[m],
                            getDb(worst)[m],
                            0.01);
        }
    }
    table.Save();
}

void
ClaimReductions(Study& study,
                const std::string& book,
                const SearchResult& kept,
                const SearchResult& all,
                std::array<double, 2> publishedDb,
                double tolerance)
{
    study.ClaimNear(book + " lowers the largest PAR by (dB)",
                    publishedDb[0],
                    all.levels.par.GetMaxDb() - kept.levels.par.GetMaxDb(),
                    tolerance);
    study.ClaimNear(book + " lowers the largest PICR by (dB)",
                    publishedDb[1],
                    all.levels.picr.GetMaxDb() - kept.levels.picr.GetMaxDb(),
                    tolerance);
}

void
DrawRates(Study& study)
{
    LinePlot plot{"Fig. 1: code rate against the limits: BPSK, N = 16, offset 0.1",
                  {"PAR limit (dB)"},
                  {"Code rate", false, 0, 1.02}};
    for (const double maxPicr : {-7.0, -9.0, -10.0, -11.0, -12.0, -13.0, -14.0})
    {
        PlotSeries series{Concat("PICR < ", maxPicr, " dB")};
        for (int halves = 4; halves <= 25; ++halves)
        {
            const SearchResult result = SearchBelow(16, halves / 2.0, maxPicr);
            if (const auto rate = result.GetRate(result.GetShare()))
            {
                series.points.push_back({halves / 2.0, *rate});
            }
        }
        plot.series.push_back(series);
    }
    study.AddFigure("fig1", plot);

    const SearchResult book = SearchBelow(16, 4, -12);
    study.ClaimNear("Fig. 1: code rate with PAR below 4 dB and PICR below -12 dB",
                    0.5,
                    book.GetRate(book.GetShare()).value_or(NAN),
                    0.05);
    ClaimReductions(study, "Fig. 1: that book", book, SearchBelow(16, {}, {}), {8, 5}, WHOLE_DB);
}

void
DrawDistributions(Study& study)
{
    constexpr double LEAST_SHARE = 1e-5;
    const PlotAxis share{"Share of the words above this level", true, LEAST_SHARE, 1.5};
    LinePlot par{"Fig. 2: PAR of every word, BPSK, N = 16", {"PAR (dB)"}, share};
    LinePlot picr{"Fig. 3: PICR of every word, BPSK, N = 16, offset 0.1",
                  {"PICR (dB)", false, -20},
                  share};
    const auto add = [&](const std::string& family, const std::string& label) {
        SearchResult result = SearchCodebook({16, "bpsk", family});
        par.series.push_back(GetCcdfSeries(label, result.levels.par));
        picr.series.push_back(GetCcdfSeries(label, result.levels.picr));
        // Each curve ends by falling to zero, which is the foot of the plot.
        par.series.back().points.back().y = picr.series.back().points.back().y = LEAST_SHARE;
        return result;
    };
    const PeakLevels all = add("all", "normal OFDM").levels;
    const PeakLevels repetition = add("repetition", "rate-half repetition").levels;
    const PeakLevels golay = add("golay", "Golay").levels;
    const SearchResult both = add("golay-repetition", "Golay repetition");
    study.AddFigure("fig2", par);
    study.AddFigure("fig3", picr);

    study.ClaimNear("Fig. 2: largest PAR of Golay sequences (dB)", 3, golay.par.GetMaxDb(), 0.05);
    study.ClaimNear("Fig. 2: largest PAR of Golay repetition (dB)",
                    6,
                    both.levels.par.GetMaxDb(),
                    0.05);
    const auto getGapDb = [](const LevelCounts& a, const LevelCounts& b) {
        return a.GetLevelDb(0.1) - b.GetLevelDb(0.1);
    };
    study.ClaimAbove(
        "Fig. 2: PAR that a tenth of the words exceed, repetition less normal OFDM (dB)",
        "worse",
        getGapDb(repetition.par, all.par),
        0);
    study.ClaimBelow(
        "Fig. 3: PICR that a tenth of the words exceed, gap between Golay and normal OFDM (dB)",
        "almost the same",
        std::abs(getGapDb(golay.picr, all.picr)),
        ALMOST_DB);
    study.ClaimBelow("Fig. 3: PICR that a tenth of the words exceed, gap between Golay repetition "
                     "and repetition (dB)",
                     "almost the same",
                     std::abs(getGapDb(both.levels.picr, repetition.picr)),
                     ALMOST_DB);
    study.ClaimNear("Eq. 11: code rate of Golay repetition at N = 16",
                    0.35,
                    both.GetRate(both.GetShare()).value_or(NAN),
                    0.005);
}

/** The share of the pairs of words that the two offsets rank in opposite orders. */
double
GetReversedShare(uint32_t length)
{
    const std::vector<ListedWord> large = ListWords(length, 0.1);
    const std::vector<ListedWord> small = ListWords(length, 0.05);
    constexpr double TIE_DB = 0.001;
    double reversed = 0;
    for (size_t a = 0; a < large.size(); ++a)
    {
        for (size_t b = 0; b < large.size(); ++b)
        {
            reversed += large[a].picrDb < large[b].picrDb - TIE_DB &&
                                small[a].picrDb > small[b].picrDb + TIE_DB
                            ? 1
                            : 0;
        }
    }
    const auto words = static_cast<double>(large.size());
    return reversed / (words * (words - 1) / 2);
}

} // namespace

void
RunParPicr(Study& study)
{
    MakeTableOne(study);
    ClaimReductions(study,
                    "Table I: the book of four words",
                    SearchBelow(4, 4, -14),
                    SearchBelow(4, {}, {}),
                    {2.3, 2.3},
                    0.05);
    for (const uint32_t length : {4U, 12U})
    {
        study.ClaimNear(Concat("Section III: the order by PICR does not depend on the offset; "
                               "pairs of words that 0.05 and 0.1 order differently at N = ",
                               length,
                               " (%)"),
                        0,
                        100 * GetReversedShare(length),
                        0);
    }
    DrawRates(study);
    DrawDistributions(study);
}

} // namespace ns3::codedofdm::papers

// SPDX-License-Identifier: GPL-2.0-only

// The gap between `abstraction` and `waveform`, for each scheme, mode, condition and PER.

#include "coded-ofdm-validate/random-links.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/job-sweep.h"
#include "ns3/link-flags.h"
#include "ns3/program-report.h"
#include "ns3/scheme-modes.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

constexpr double TOLERANCE_DB = 0.3;
constexpr double GOAL_DB = 0.15;

struct Condition
{
    std::string name;
    std::string channel;
    std::string numerology;
    double cfo;
    std::optional<double> dopplerHz;
};

const std::vector<Condition> CONDITIONS{
    {"indoor", "tgn-c", "802.11a", 0, {}},
    {"hall", "tgn-e", "802.11a", 0, {}},
    {"offset", "epa", "802.11a", 0.03, {}},
    {"doppler", "v2v-highway-nlos", "802.11p", 0, {}},
    {"past-prefix", "eva", "802.11a", 0, {}},
};

struct Comparison
{
    std::string condition;
    LinkSpec spec;
    double per;
    uint32_t frameBytes;
};

/** The bottom, the middle and the top of the scheme's Wi-Fi ladder. */
std::vector<LinkOptions>
GetRungs(const LinkOptions& link, bool isModeGiven)
{
    if (isModeGiven)
    {
        return {link};
    }
    const std::vector<ns3::WifiMode> ladder = GetLadder(link.scheme);
    std::vector<LinkOptions> rungs;
    for (const size_t rung : std::set<size_t>{0, ladder.size() / 2, ladder.size() - 1})
    {
        const LinkOptions& mode = FindSchemeLink(ladder.at(rung))->GetOptions();
        rungs.push_back(link);
        rungs.back().modulation = mode.modulation;
        rungs.back().fec = mode.fec;
    }
    return rungs;
}

LinkOptions
Apply(const Condition& condition, LinkOptions link)
{
    link.channel = condition.channel;
    link.numerology = condition.numerology;
    link.cfo = condition.cfo;
    link.doppler = condition.dopplerHz;
    return link;
}

/** A floor has no gap in dB, so there the two error rates are compared. */
const char*
Judge(const AbstractionCheck& check)
{
    constexpr double FLOOR_FACTOR = 1.3;
    if (check.isFloor)
    {
        return std::abs(std::log(check.waveformPer / check.abstractionPer)) <=
                       std::log(FLOOR_FACTOR)
                   ? "floor"
                   : "miss";
    }
    return std::abs(check.gapDb) <= TOLERANCE_DB ? "within" : "miss";
}

void
ReportGaps(const Program& program,
           const std::vector<Comparison>& comparisons,
           const std::vector<AbstractionCheck>& checks)
{
    Report report(program,
                  {"scheme",
                   "modulation",
                   "fec",
                   "condition",
                   "target_per",
                   "snr_db",
                   "abstraction_per",
                   "waveform_per",
                   "waveform_low",
                   "waveform_high",
                   "gap_db",
                   "gap_low_db",
                   "gap_high_db",
                   "verdict",
                   "sent_share"});
    LinePlot plot{"Abstraction against waveform",
                  {"SNR (dB)"},
                  {"Gap (dB); above zero is pessimistic"}};
    std::vector<double> gapsDb;
    for (size_t i = 0; i < checks.size(); ++i)
    {
        const LinkOptions& link = comparisons[i].spec.GetOptions();
        const AbstractionCheck& check = checks[i];
        const auto gap = [&check](double db) {
            return check.isFloor ? Cell() : Cell(std::round(100 * db) / 100 + 0.0);
        };
        report.AddRow({link.scheme,
                       link.modulation,
                       link.fec,
                       comparisons[i].condition,
                       comparisons[i].per,
                       std::round(100 * check.snrDb) / 100,
                       check.abstractionPer,
                       check.waveformPer,
                       check.waveformLow,
                       check.waveformHigh,
                       gap(check.gapDb),
                       gap(check.gapLowDb),
                       gap(check.gapHighDb),
                       Judge(check),
                       check.sentShare});
        if (plot.series.empty() || plot.series.back().label != link.scheme)
        {
            plot.series.push_back({link.scheme, {}, LineStyle::MARKERS});
        }
        if (!check.isFloor)
        {
            gapsDb.push_back(std::abs(check.gapDb));
            plot.series.back().points.push_back({check.snrDb, check.gapDb});
        }
    }
    const auto within = [&gapsDb](double limitDb) {
        return std::count_if(gapsDb.begin(), gapsDb.end(), [limitDb](double db) {
            return db <= limitDb;
        });
    };
    report.AddNote(
        "both methods run on the same channel draws, at the SNR where the abstraction reaches "
        "target_per; a positive gap means that it is pessimistic; intervals are 95%");
    report.AddNote("floor: the PER no longer falls with the SNR, so compare the two PERs");
    report.AddNote(Concat("of ",
                          gapsDb.size(),
                          " gaps, ",
                          within(TOLERANCE_DB),
                          " are within ",
                          TOLERANCE_DB,
                          " dB and ",
                          within(GOAL_DB),
                          " within ",
                          GOAL_DB,
                          " dB"));
    report.AddPlot(plot);
    report.Finish();
}

void
Run(Program& program)
{
    std::vector<std::string> schemes{"ofdm", "rc", "hc", "pcc", "pc", "overlap-pcc", "golay"};
    std::vector<std::string> conditions;
    for (const Condition& condition : CONDITIONS)
    {
        conditions.push_back(condition.name);
    }
    std::vector<double> pers{0.1, 0.01};
    LinkOptions link;
    link.fec = "bcc-1/2";
    MeasureOptions effort;
    effort.frameBytes = 500;
    effort.minErrors = 200;
    program.AddNames("schemes", "the schemes to check", schemes, GetSchemeNames());
    program.AddNames("conditions",
                     "the built-in conditions; --channel gives your own instead",
                     conditions,
                     conditions);
    program.AddList("per", "the error rates at which to compare", pers, 1e-4, 0.5);
    program.Add("frameBytes", "the frame's length", effort.frameBytes, 1, MAX_FRAME_BYTES);
    program.Add("minErrors",
                "the lost frames to expect in each comparison",
                effort.minErrors,
                1,
                1e6);
    uint32_t draws = 0;
    std::vector<std::string> numerologies{"802.11a", "802.11p"};
    program.Add(
        "random",
        "in place of the conditions: this many links, drawn from the seed, at the first --per",
        draws,
        0,
        100000);
    program.AddNames("numerologies",
                     "those that --random draws from",
                     numerologies,
                     {"802.11a", "802.11p", "802.11n", "802.11ac", "802.11ax"});
    AddLinkFlags(program, link, {"scheme"});
    AddRadioFlags(program, link);
    program.Parse("coded-ofdm-validate",
                  "Compares the abstraction with the waveform: at the bottom, middle and top "
                  "of each ladder, or in the mode that --modulation and --fec name.");
    effort.seed = program.GetSeed();
    const bool isOwn = program.IsGiven("channel");
    Require(!isOwn || !program.IsGiven("conditions"),
            "--conditions and --channel: give one of them");
    for (const char* flag : {"numerology", "fft", "subcarriers", "cfo", "doppler"})
    {
        Require(isOwn || !program.IsGiven(flag),
                "--",
                flag,
                ": the built-in conditions set this; add --channel for one of your own");
    }

    std::vector<Comparison> comparisons;
    for (const char* flag : {"conditions", "channel", "modulation", "fec", "frameBytes", "width"})
    {
        Require(draws == 0 || !program.IsGiven(flag),
                "--",
                flag,
                ": --random draws this; allowed: one of them");
    }
    for (uint32_t i = 0; i < draws; ++i)
    {
        Random random(effort.seed, i, 2);
        link.scheme = schemes[i * schemes.size() / draws];
        link.numerology = numerologies[random.GetIndex(static_cast<uint32_t>(numerologies.size()))];
        const RandomLink drawn = DrawLink(link, random);

        comparisons.push_back({drawn.condition, drawn.spec, pers.front(), drawn.frameBytes});
    }
    for (const std::string& scheme : draws == 0 ? schemes : std::vector<std::string>())
    {
        link.scheme = scheme;
        for (const LinkOptions& rung :
             GetRungs(link, program.IsGiven("modulation") || program.IsGiven("fec")))
        {
            for (const std::string& name : isOwn ? std::vector{link.channel} : conditions)
            {
                const LinkSpec spec(
                    isOwn ? rung : Apply(FindByName(CONDITIONS, name, "conditions"), rung));

                for (const double per : pers)
                {
                    comparisons.push_back({name, spec, per, effort.frameBytes});
                }
            }
        }
    }
    const auto check = [&effort](const Comparison& comparison) {
        MeasureOptions own = effort;
        own.frameBytes = comparison.frameBytes;
        return CheckAbstraction(comparison.spec, comparison.per, own);
    };
    ReportGaps(program, comparisons, Sweep(program, comparisons, check, Workers::THREADS));
}

} // namespace

int
main(int argc, char* argv[])
{
    return RunProgram(argc, argv, Run);
}

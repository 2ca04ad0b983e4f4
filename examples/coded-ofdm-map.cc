// SPDX-License-Identifier: GPL-2.0-only

// Each scheme at its best against plain OFDM at its best, over delay spread and the papers'
// grounds.

#include "coded-ofdm-map/best-setting.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

using Runs = std::vector<NetworkResult>;

/** What a row of the map holds fixed. */
struct MapRow
{
    std::string name;
    double snrDb;
    std::optional<double> speed{};
    double cfoPpm{0};
    std::string radio{}; ///< settings that follow the radio's own
    std::optional<double> neighbourDb{};
};

const std::vector<MapRow> GROUNDS{{"strong", 30},
                                  {"edge", 3},
                                  {"doppler", 25, 30},
                                  {"phase-noise", 30, {}, 0, ":phaseNoise=-85"},
                                  {"neighbour", 30, {}, 0, "", 20},
                                  {"uncorrected", 30, {}, 20, ":estimator=perfect"}};

/** The lists that choose the rows. */
struct RowFlags
{
    void Add(Program& program)
    {
        program.AddNames(
            "grounds",
            "the rows: 30 dB; 3 dB; 30 m/s at 25 dB; phase noise of -85 dBc/Hz; a neighbour on the "
            "next channel, 20 dB louder; 20 ppm that the receiver leaves",
            grounds,
            grounds);
        program.AddList(
            "cfoPpm",
            "rows for these oscillator errors of the stations; with --snrs or --speeds, one value",
            offsetsPpm,
            -1000,
            1000);
        program.Add("snr", "of those rows: the mean SNR of every link in dB", snrDb, -100, 200);
        program.AddList("snrs", "rows for these SNRs", snrsDb, -100, 200);
        program.AddList("speeds", "rows for these speeds", speeds, 0, 2000);
    }

    std::vector<MapRow> GetRows(const Program& program, const NetworkOptions& options) const
    {
        const bool isBySnr = !snrsDb.empty() || !speeds.empty();
        const bool isByOffset = program.IsGiven("cfoPpm") || program.IsGiven("snr") ||
                                (options.GetRadio() == "ideal" && !program.IsGiven("grounds"));
        program.RefuseUnless(!isBySnr && !isByOffset,
                             {"grounds"},
                             "none of --snr, --snrs, --speeds and --cfoPpm");
        Require(snrsDb.empty() || !program.IsGiven("snr"),
                "--snrs: sets what --snr would; allowed: one of the two");
        Require(speeds.empty() || !program.IsGiven("speed"),
                "--speeds: sets what --speed would; allowed: one of the two");
        Require(!isBySnr || !program.IsGiven("cfoPpm") || offsetsPpm.size() == 1,
                "--cfoPpm: the rows are --snrs and --speeds; allowed with them: one offset");
        std::vector<MapRow> rows;
        if (isBySnr)
        {
            for (const double db : snrsDb.empty() ? std::vector{snrDb} : snrsDb)
            {
                for (size_t i = 0; i < std::max<size_t>(speeds.size(), 1); ++i)
                {
                    const auto speed = speeds.empty() ? options.speed : speeds[i];
                    rows.push_back({Concat(db, " dB", speed ? Concat(" at ", *speed, " m/s") : ""),
                                    db,
                                    speed,
                                    offsetsPpm.front()});
                }
            }
        }
        else if (isByOffset)
        {
            for (const double ppm : offsetsPpm)
            {
                rows.push_back({Concat(ppm, " ppm"), snrDb, options.speed, ppm});
            }
        }
        else
        {
            for (const std::string& name : grounds)
            {
                MapRow& row = rows.emplace_back(FindByName(GROUNDS, name, "grounds"));
                row.speed = row.speed ? row.speed : options.speed;
            }
        }
        return rows;
    }

    std::vector<std::string> grounds{"strong",
                                     "edge",
                                     "doppler",
                                     "phase-noise",
                                     "neighbour",
                                     "uncorrected"};
    std::vector<double> offsetsPpm{0, 5, 10, 20};
    double snrDb{30};
    std::vector<double> snrsDb{};
    std::vector<double> speeds{};
};

/** One scheme in one cell. */
struct Entrant
{
    double spreadNs;
    const MapRow* row;
    std::string scheme;
    NetworkOptions network; ///< without the scheme
    std::string setting{scheme};
    Runs runs{};
};

/** The first such entry is the baseline. */
bool
IsPlain(const std::string& entry)
{
    return entry.substr(0, entry.find(':')) == "ofdm";
}

NetworkOptions
Place(NetworkOptions options, double spreadNs, const MapRow& row)
{
    options.channel = Concat("exponential:", spreadNs, "ns");
    options.snrDb = row.snrDb;
    options.speed = row.speed;
    options.cfoPpm = row.cfoPpm;
    options.radio = row.radio.empty() ? options.radio : options.GetRadio() + row.radio;
    options.neighbourDb = row.neighbourDb;
    options.isSpectrum = options.isSpectrum || row.neighbourDb;
    // A manager that goes by the SNR is blind to a neighbour's bursts, and would favour whichever
    // scheme has the slowest top rate.
    if (row.neighbourDb && (options.manager == "ideal" || options.manager == "effective-snr"))
    {
        options.manager = "thompson";
        options.warmUpS.reset();
    }
    return options;
}

void
Tune(const Program& program, std::vector<Entrant>& entrants)
{
    const auto settings = SweepByName(
        program,
        entrants,
        [&](const Entrant& entrant) {
            const std::string setting =
                FindBestSetting(entrant.network, entrant.scheme, program.GetSeed());
            return std::vector<char>(setting.begin(), setting.end());
        },
        Workers::PROCESSES,
        NetworkStudy::GetListFlags(),
        [](const Entrant& entrant) {
            return "the best setting of " +
                   NetworkStudy::Describe(WithScheme(entrant.network, entrant.scheme));
        });
    for (size_t i = 0; i < entrants.size(); ++i)
    {
        if (const auto& setting = settings[i])
        {
            entrants[i].setting.assign(setting->begin(), setting->end());
        }
    }
}

/** A scheme's goodput over the baseline's, less one. Its interval pairs runs on the same channel.
 */
MeanInterval
GetGain(const Runs& runs, const Runs& baseline)
{
    const double baseMbps = Summarise(baseline).goodputMbps.mean;
    if (!(baseMbps > 0) || runs.empty())
    {
        return {NAN, NAN, NAN}; // empty cells
    }
    const bool isSingle = runs.size() == 1;
    std::vector<double> gains;
    for (size_t i = 0; i < (isSingle ? runs[0].sliceMbps.size() : runs.size()); ++i)
    {
        gains.push_back((isSingle ? runs[0].sliceMbps[i] - baseline[0].sliceMbps[i]
                                  : runs[i].goodputMbps - baseline[i].goodputMbps) /
                        baseMbps);
    }
    const MeanInterval gain = GetMeanInterval(gains);
    return {gain.mean, 2 * gain.mean - gain.high, gain.high};
}

/** Adds the rows of one cell, and its tile unless a scheme has failed. */
void
AddCell(Report& report,
        MapPlot& map,
        const NetworkStudy& study,
        const std::vector<Entrant>& entrants,
        size_t cell)
{
    const auto first = entrants.begin() + static_cast<ptrdiff_t>(cell * study.GetSchemes().size());
    const auto end = first + static_cast<ptrdiff_t>(study.GetSchemes().size());
    const auto getMbps = [](const Entrant& entrant) {
        return Summarise(entrant.runs).goodputMbps.mean;
    };
    const auto best = std::max_element(first, end, [&](const auto& a, const auto& b) {
        return getMbps(a) < getMbps(b);
    });
    const auto ofdm =
        std::find_if(first, end, [](const Entrant& entrant) { return IsPlain(entrant.scheme); });
    const Runs baseline = ofdm == end ? Runs() : ofdm->runs;
    const bool isWhole =
        std::none_of(first, end, [](const Entrant& entrant) { return entrant.runs.empty(); });
    const double bestMbps = getMbps(*best);
    bool isClose = false;
    for (auto entrant = first; entrant != end; ++entrant)
    {
        const NetworkSummary summary = Summarise(entrant->runs);
        const auto& [mean, low, high] = summary.goodputMbps;
        const MeanInterval gain = GetGain(entrant->runs, baseline);
        const MapRow& row = *entrant->row;
        std::vector<Cell> cells{entrant->spreadNs,
                                row.cfoPpm,
                                entrant->scheme,
                                mean,
                                low,
                                high,
                                GetPer(summary.frames),
                                isWhole ? Cell(bestMbps > 0 && entrant == best ? 1 : 0) : Cell(),
                                row.snrDb,
                                row.speed,
                                gain.mean,
                                gain.low,
                                gain.high,
                                row.name,
                                entrant->setting};
        AddAuditCells(cells, summary.audit);
        report.AddRow(cells);
        isClose = isClose || (entrant != best && GetGain(entrant->runs, best->runs).high >= 0);
    }
    if (!isWhole)
    {
        return;
    }
    const std::string winner = bestMbps > 0 ? study.GetLabel(best->scheme) : "none";
    const auto category =
        std::find(map.categories.begin(), map.categories.end(), winner) - map.categories.begin();
    if (static_cast<size_t>(category) == map.categories.size())
    {
        map.categories.push_back(winner);
    }
    const auto round = [](double mbps) { return std::round(10 * mbps) / 10; };
    // A larger gain says only that ofdm has next to nothing.
    const double gain = GetGain(best->runs, baseline).mean;
    map.tiles.push_back(
        {cell / map.rows.size(),
         cell % map.rows.size(),
         static_cast<double>(category),
         Concat(winner,
                gain > 0 && gain < 3 ? Concat(" +", std::lround(100 * gain), "%") : "",
                isClose ? " ?" : "",
                "\n",
                round(bestMbps),
                best == ofdm || ofdm == end ? "" : Concat(" against ", round(getMbps(*ofdm))))});
}

void
Run(Program& program)
{
    NetworkOptions defaults;
    defaults.durationS = 0.02;
    NetworkStudy study(program,
                       defaults,
                       {"ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"},
                       3);
    std::vector<double> spreadsNs{50, 400};
    bool tunes = true;
    RowFlags rowFlags;
    program.AddList("delaySpread",
                    "the columns: rms, in ns, of an exponential profile",
                    spreadsNs,
                    1,
                    5000);
    rowFlags.Add(program);
    program.Add("tune", "finds each scheme's best setting in each cell, ofdm's too", tunes);
    program.Parse(
        "coded-ofdm-map",
        "The scheme with the most goodput, and its gain over plain OFDM, with each at its best.");
    const NetworkOptions options = study.Settle();
    const std::vector<MapRow> rows = rowFlags.GetRows(program, options);
    const auto& schemes = study.GetSchemes();
    Require((rowFlags.snrsDb.empty() && rowFlags.speeds.empty()) ||
                std::any_of(schemes.begin(), schemes.end(), IsPlain),
            "--schemes: --snrs and --speeds give the gain over ofdm; allowed: a list with ofdm");

    MapPlot map{Concat("Best scheme, its gain over ofdm, and their Mb/s: ",
                       study.GetSetting(),
                       tunes ? ", each at its best" : ""),
                "RMS delay spread (ns)",
                ""};
    std::vector<Entrant> entrants;
    for (const double spreadNs : spreadsNs)
    {
        map.columns.push_back(Concat(spreadNs));
        for (const MapRow& row : rows)
        {
            for (const std::string& scheme : schemes)
            {
                entrants.push_back({spreadNs, &row, scheme, Place(options, spreadNs, row)});
            }
        }
    }
    if (tunes)
    {
        Tune(program, entrants);
    }
    std::vector<NetworkOptions> networks(entrants.size());
    std::transform(entrants.begin(), entrants.end(), networks.begin(), [](const Entrant& entrant) {
        return WithScheme(entrant.network, entrant.setting);
    });
    auto entrant = entrants.begin();
    for (Runs& runs : study.Simulate(networks))
    {
        entrant++->runs = std::move(runs);
    }

    std::vector<std::string> columns{"delay_spread_ns",
                                     "cfo_ppm",
                                     "scheme",
                                     "goodput_mbps",
                                     "goodput_low",
                                     "goodput_high",
                                     "per",
                                     "is_best",
                                     "snr_db",
                                     "speed_mps",
                                     "gain",
                                     "gain_low",
                                     "gain_high",
                                     "ground",
                                     "setting"};
    AddAuditColumns(columns);
    Report report(program, columns);
    report.AddNote("exponential profiles; unless a ground says otherwise, " +
                   study.DescribeCorrection());
    report.AddNote("gain is the goodput over ofdm's, less one; in the plot, ? marks a cell where "
                   "another scheme is within the interval");
    report.AddNote("--schemes takes a setting as it stands, here and in coded-ofdm-throughput");
    study.AddNotes(report);
    if (std::any_of(networks.begin(), networks.end(), [&](const NetworkOptions& network) {
            return network.manager != options.manager;
        }))
    {
        report.AddNote("beside a neighbour the manager is thompson, which learns from its losses");
    }
    for (const MapRow& row : rows)
    {
        map.rows.push_back(row.name);
    }
    for (size_t cell = 0; cell < spreadsNs.size() * rows.size(); ++cell)
    {
        AddCell(report, map, study, entrants, cell);
    }
    report.AddPlot(map);
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

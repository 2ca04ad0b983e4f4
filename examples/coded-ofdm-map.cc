// SPDX-License-Identifier: GPL-2.0-only

// Which scheme gives the most goodput, over delay spread and frequency offset, speed or SNR.

#include "ns3/network-study.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

using Runs = std::vector<NetworkResult>;

/** What a row of the map holds fixed. */
struct MapRow
{
    double snrDb;
    std::optional<double> speed;
    double cfoPpm;
};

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

void
AddTile(MapPlot& map, size_t cell, const std::string& winner, const std::string& text)
{
    const auto known = std::find(map.categories.begin(), map.categories.end(), winner);
    const auto category = static_cast<double>(known - map.categories.begin());
    if (known == map.categories.end())
    {
        map.categories.push_back(winner);
    }
    map.tiles.push_back({cell / map.rows.size(), cell % map.rows.size(), category, text});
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
    std::vector<double> spreadsNs{50, 200, 400, 800};
    std::vector<double> offsetsPpm{0, 5, 10, 20};
    double snrDb = 30;
    std::vector<double> snrsDb;
    std::vector<double> speeds;
    program.AddList("delaySpread", "rms, in ns, of an exponential profile", spreadsNs, 1, 5000);
    program.AddList("cfoPpm",
                    "the stations' oscillator error against the centre's; with --snrs or --speeds, "
                    "one value, by default the radio's own",
                    offsetsPpm,
                    -1000,
                    1000);
    program.Add("snr", "the mean SNR of every link in dB", snrDb, -100, 200);
    program.AddList("snrs", "rows for these SNRs, with the gain over ofdm", snrsDb, -100, 200);
    program.AddList("speeds", "rows for these speeds, with the gain over ofdm", speeds, 0, 2000);
    program.Parse("coded-ofdm-map",
                  "The scheme with the most goodput, over delay spread and frequency offset, or "
                  "over delay spread, speed and SNR.");

    NetworkOptions options = study.Settle();
    if (!program.IsGiven("cfoPpm") && options.GetRadio() == "typical")
    {
        offsetsPpm = {0, 20}; // which its receiver removes
    }
    const auto& schemes = study.GetSchemes();
    const auto ofdm =
        static_cast<size_t>(std::find(schemes.begin(), schemes.end(), "ofdm") - schemes.begin());
    const bool showsGain = !snrsDb.empty() || !speeds.empty();
    Require(snrsDb.empty() || !program.IsGiven("snr"),
            "--snrs: sets what --snr would; allowed: one of the two");
    Require(speeds.empty() || !program.IsGiven("speed"),
            "--speeds: sets what --speed would; allowed: one of the two");
    Require(!showsGain || ofdm < schemes.size(),
            "--schemes: --snrs and --speeds give the gain over ofdm; allowed: a list with ofdm");
    Require(!showsGain || !program.IsGiven("cfoPpm") || offsetsPpm.size() == 1,
            "--cfoPpm: the rows are --snrs and --speeds; allowed with them: one offset");

    MapPlot map{
        showsGain ? Concat("Best scheme, its gain over ofdm, and their Mb/s: ", study.GetSetting())
                  : Concat("Best scheme and its goodput (Mb/s) at ", snrDb, " dB"),
        "RMS delay spread (ns)",
        showsGain ? "Mean SNR and speed" : "Frequency offset (ppm)"};
    std::vector<MapRow> rows;
    for (const double db : snrsDb.empty() ? std::vector{snrDb} : snrsDb)
    {
        for (size_t i = 0; i < (showsGain ? std::max<size_t>(speeds.size(), 1) : offsetsPpm.size());
             ++i)
        {
            const auto speed = speeds.empty() ? options.speed : speeds[i];
            rows.push_back({db, speed, offsetsPpm[showsGain ? 0 : i]});
            map.rows.push_back(!showsGain ? Concat(offsetsPpm[i])
                               : speed    ? Concat(db, " dB, ", *speed, " m/s")
                                          : Concat(db, " dB"));
        }
    }
    std::vector<NetworkOptions> networks;
    for (const double spreadNs : spreadsNs)
    {
        map.columns.push_back(Concat(spreadNs));
        options.channel = Concat("exponential:", spreadNs, "ns");
        for (const MapRow& row : rows)
        {
            options.snrDb = row.snrDb;
            options.speed = row.speed;
            options.cfoPpm = row.cfoPpm;
            for (const std::string& scheme : schemes)
            {
                networks.push_back(WithScheme(options, scheme));
            }
        }
    }
    const std::vector<Runs> results = study.Simulate(networks);

    std::vector<std::string> columns{"delay_spread_ns",
                                     "cfo_ppm",
                                     "scheme",
                                     "goodput_mbps",
                                     "goodput_low",
                                     "goodput_high",
                                     "per",
                                     "is_best"};
    if (showsGain)
    {
        columns.insert(columns.end(), {"snr_db", "speed_mps", "gain", "gain_low", "gain_high"});
    }
    AddAuditColumns(columns);
    Report report(program, columns);
    report.AddNote(Concat("exponential profiles",
                          snrsDb.empty() ? Concat(" at a mean SNR of ", snrDb, " dB") : "",
                          "; ",
                          study.DescribeCorrection()));
    report.AddNote(showsGain ? "gain is the goodput over ofdm's, less one; in the plot, ? marks a "
                               "gain whose interval reaches 0"
                             : "in the plot, ? marks a cell where another scheme's interval "
                               "reaches the best mean");
    study.AddNotes(report);
    for (size_t cell = 0; cell * schemes.size() < networks.size(); ++cell)
    {
        const Runs* runs = &results[cell * schemes.size()];
        std::vector<NetworkSummary> summaries(schemes.size());
        std::transform(runs, runs + schemes.size(), summaries.begin(), Summarise);
        const auto isWorse = [](const NetworkSummary& a, const NetworkSummary& b) {
            return a.goodputMbps.mean < b.goodputMbps.mean;
        };
        const size_t best =
            std::max_element(summaries.begin(), summaries.end(), isWorse) - summaries.begin();
        // Where a scheme has failed, the best is not known.
        const bool isWhole = std::none_of(runs, runs + schemes.size(), std::mem_fn(&Runs::empty));
        const double bestMbps = summaries[best].goodputMbps.mean;
        const MapRow& row = rows[cell % rows.size()];
        std::string gainText;
        bool isClose = false;
        for (size_t i = 0; i < schemes.size(); ++i)
        {
            const auto& [mean, low, high] = summaries[i].goodputMbps;
            std::vector<Cell> cells{spreadsNs[cell / rows.size()],
                                    row.cfoPpm,
                                    schemes[i],
                                    mean,
                                    low,
                                    high,
                                    summaries[i].per,
                                    isWhole ? Cell(bestMbps > 0 && i == best ? 1 : 0) : Cell()};
            if (showsGain)
            {
                const MeanInterval gain = GetGain(runs[i], runs[ofdm]);
                cells.insert(cells.end(), {row.snrDb, row.speed, gain.mean, gain.low, gain.high});
                if (i == best && i != ofdm)
                {
                    // A larger gain says only that ofdm has next to nothing.
                    gainText = gain.mean < 3 ? Concat(" +", std::lround(100 * gain.mean), "%") : "";
                    isClose = gain.low <= 0;
                }
            }
            AddAuditCells(cells, summaries[i].audit);
            report.AddRow(cells);
            isClose = isClose || (!showsGain && i != best && high >= bestMbps);
        }
        if (!isWhole)
        {
            continue;
        }
        const std::string winner = bestMbps > 0 ? study.GetLabel(schemes[best]) : "none";
        const char* doubt = isClose && bestMbps > 0 ? " ?" : "";
        const auto round = [](double mbps) { return std::round(10 * mbps) / 10; };
        AddTile(map,
                cell,
                winner,
                showsGain ? Concat(winner,
                                   gainText,
                                   doubt,
                                   "\n",
                                   round(bestMbps),
                                   best == ofdm ? ""
                                                : Concat(" against ",
                                                         round(summaries[ofdm].goodputMbps.mean)))
                          : FormatNumber(bestMbps, 3) + doubt);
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

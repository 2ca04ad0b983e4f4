// SPDX-License-Identifier: GPL-2.0-only

// Goodput of a saturated Wi-Fi network against distance, SNR or speed, scheme beside scheme.

#include "ns3/network-study.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

std::string
GetTitle(const NetworkStudy& study, const NetworkOptions& options, bool isBySpeed)
{
    return Concat(
        study.GetSetting(),
        ", ",
        options.table.empty() ? options.channel : "own table",
        isBySpeed ? (options.snrDb ? Concat(" at ", *options.snrDb, " dB")
                                   : Concat(" at ", options.distanceM, " m"))
        : options.speed && options.channel != "awgn" ? Concat(" at ", *options.speed, " m/s")
                                                     : "",
        options.cfoPpm != 0
            ? Concat(", offset ", options.cfoPpm * options.cfoResidual.value_or(1), " ppm")
            : "");
}

/** Which scheme has the most goodput where. \param summaries each scheme's places in turn */
std::string
DescribeWinners(const std::vector<std::string>& schemes,
                const std::vector<double>& places,
                const std::vector<NetworkSummary>& summaries,
                const char* unit)
{
    std::vector<std::string> winners(places.size());
    for (size_t place = 0; place < places.size(); ++place)
    {
        double most = 0;
        for (size_t scheme = 0; scheme < schemes.size(); ++scheme)
        {
            const double mbps = summaries[scheme * places.size() + place].goodputMbps.mean;
            if (mbps > 0 && mbps >= most)
            {
                winners[place] = (mbps == most ? winners[place] + " = " : "") + schemes[scheme];
                most = mbps;
            }
        }
    }
    std::vector<std::string> spans;
    std::vector<std::string> span;
    for (size_t place = 0; place < places.size(); ++place)
    {
        span.push_back(Concat(places[place]));
        if (place + 1 == places.size() || winners[place + 1] != winners[place])
        {
            spans.push_back(
                Concat(winners[place].empty() ? "none" : winners[place], " at ", Join(span), unit));
            span.clear();
        }
    }
    return "the highest mean goodput: " + Join(spans, "; ");
}

void
Run(Program& program)
{
    NetworkOptions defaults;
    defaults.durationS = 0.2;
    NetworkStudy study(program,
                       defaults,
                       {"stock", "ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"},
                       5);
    std::string channel = "tgn-e";
    std::vector<double> distances{5, 10, 15, 20, 25, 30, 40, 50, 65, 80, 100, 130};
    std::vector<double> snrs;
    std::vector<double> speeds;
    std::string pathLoss = defaults.pathLoss;
    bool hasShadowing = true;
    double cfoPpm = 0;
    program.Add("channel", "the delay profile, as for coded-ofdm-link; awgn with --table", channel);
    program.AddList("distance", "metres from each station to the centre", distances, 0.01, 1e5);
    program.AddChoice("pathLoss",
                      "over that distance: ns-3's law, or a TGn model's",
                      pathLoss,
                      {"log-distance", "tgn-b", "tgn-c", "tgn-d", "tgn-e", "tgn-f"});
    program.Add("shadowing", "with a TGn path loss: one draw for each pair in a run", hasShadowing);
    program.AddList("snr",
                    "the mean SNR of every link in dB, in place of --distance",
                    snrs,
                    -100,
                    200);
    program.AddList("speeds",
                    "values of --speed to sweep, at one distance or SNR",
                    speeds,
                    0,
                    2000);
    program.Add("cfoPpm",
                "the stations' oscillator error against the centre's",
                cfoPpm,
                -1000,
                1000);
    program.Parse("coded-ofdm-throughput",
                  "Goodput of a saturated Wi-Fi network, scheme beside scheme.");

    const bool isBySnr = program.IsGiven("snr");
    Require(!isBySnr || !program.IsGiven("distance"),
            "--snr: sets what --distance would; allowed: one of the two");
    NetworkOptions options = study.Settle();
    options.channel = options.table.empty() || program.IsGiven("channel") ? channel : "awgn";
    options.cfoPpm = cfoPpm;
    options.pathLoss = pathLoss;
    options.hasShadowing = hasShadowing;
    const bool isTgn = pathLoss != defaults.pathLoss;
    Require(isTgn || !program.IsGiven("shadowing"),
            "--shadowing: ns-3's log-distance law has none; allowed with: a TGn --pathLoss");
    const auto& ranges = isBySnr ? snrs : distances;
    const bool isBySpeed = !speeds.empty();
    Require(!isBySpeed || (ranges.size() == 1 && !program.IsGiven("speed")),
            "--speeds: is the plot's axis; allowed with: one --distance or --snr, and no --speed");
    const auto& places = isBySpeed ? speeds : ranges;
    std::vector<NetworkOptions> networks;
    for (const std::string& scheme : study.GetSchemes())
    {
        for (const double x : places)
        {
            options.distanceM = isBySpeed ? ranges.front() : x;
            options.snrDb = isBySnr ? std::optional(options.distanceM) : std::nullopt;
            options.speed = isBySpeed ? x : options.speed;
            networks.push_back(WithScheme(options, scheme));
        }
    }
    std::vector<NetworkSummary> summaries;
    for (const auto& runs : study.Simulate(networks))
    {
        summaries.push_back(Summarise(runs));
    }

    std::vector<std::string> columns{"scheme",
                                     "distance_m",
                                     "snr_db",
                                     "goodput_mbps",
                                     "goodput_low",
                                     "goodput_high",
                                     "per",
                                     "delay_ms",
                                     "speed_mps"};
    columns.resize(columns.size() - (isBySpeed ? 0 : 1));
    AddAuditColumns(columns);
    AddLossColumns(columns);
    Report report(program, columns);
    report.AddNote(Concat(
        "channel ",
        options.channel,
        isBySnr  ? ""
        : !isTgn ? ", with ns-3's log-distance path loss"
                 : Concat(", with the path loss of ",
                          pathLoss,
                          hasShadowing ? " and its shadowing, which snr_db leaves out"
                                       : ", without shadowing"),
        cfoPpm != 0 ? Concat("; oscillators ", cfoPpm, " ppm apart; ", study.DescribeCorrection())
        : options.GetRadio() == "ideal" ? "; no frequency offset"
                                        : ""));
    study.AddNotes(report);
    if (study.GetSchemes().size() > 1)
    {
        report.AddNote(DescribeWinners(study.GetSchemes(),
                                       places,
                                       summaries,
                                       isBySpeed ? " m/s"
                                       : isBySnr ? " dB"
                                                 : " m"));
    }
    LinePlot plot{GetTitle(study, options, isBySpeed),
                  {isBySpeed ? "Speed (m/s)"
                   : isBySnr ? "Mean SNR (dB)"
                             : "Distance (m)",
                   isBySpeed && *std::min_element(speeds.begin(), speeds.end()) > 0},
                  {"Goodput (Mb/s)", false, 0}};
    for (size_t i = 0; i < networks.size(); ++i)
    {
        const NetworkOptions& network = networks[i];
        const NetworkSummary& summary = summaries[i];
        const auto& [mean, low, high] = summary.goodputMbps;
        const std::string& scheme = study.GetSchemes()[i / places.size()];
        std::vector<Cell> cells{scheme,
                                isBySnr ? Cell() : Cell(network.distanceM),
                                summary.snrDb,
                                mean,
                                low,
                                high,
                                GetPer(summary.frames),
                                summary.delayMs,
                                network.speed};
        cells.resize(cells.size() - (isBySpeed ? 0 : 1));
        AddAuditCells(cells, summary.audit);
        AddLossCells(cells, summary.frames);
        if (!std::isnan(mean))
        {
            report.AddRow(cells);
        }
        if (i % places.size() == 0)
        {
            plot.series.push_back(
                GetSchemeSeries(study.GetSchemes(), scheme, study.GetLabel(scheme)));
        }
        plot.series.back().points.push_back({places[i % places.size()], mean, low, high});
    }
    report.AddPlot(plot);
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

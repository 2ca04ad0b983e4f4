// SPDX-License-Identifier: GPL-2.0-only

// Goodput of a saturated Wi-Fi network against distance or SNR, scheme beside scheme.

#include "ns3/network-study.h"

using namespace ns3::codedofdm;

namespace
{

std::string
GetTitle(const NetworkOptions& options)
{
    const double ppm = options.cfoPpm * options.cfoResidual;
    return Concat(
        options.standard,
        ", ",
        options.table.empty() ? "channel " + options.channel : "own table",
        options.speed && options.channel != "awgn" ? Concat(" at ", *options.speed, " m/s") : "",
        ppm != 0 ? Concat(", offset ", ppm, " ppm, ") : ", no offset, ",
        options.manager,
        " rate control");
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
    defaults.speed = 3;
    defaults.durationS = 1;
    NetworkStudy study(program,
                       defaults,
                       {"stock", "ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"},
                       5);
    std::string channel = "tgn-e";
    std::vector<double> distances{5, 10, 15, 20, 25, 30, 40, 50, 65, 80, 100, 130};
    std::vector<double> snrs;
    double cfoPpm = 0;
    program.Add("channel", "the delay profile, as for coded-ofdm-link; awgn with --table", channel);
    program.AddList("distance", "metres from each station to the centre", distances, 0.01, 1e5);
    program.AddList("snr",
                    "the mean SNR of every link in dB, in place of --distance",
                    snrs,
                    -100,
                    200);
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
    const auto& places = isBySnr ? snrs : distances;
    std::vector<NetworkOptions> networks;
    for (const std::string& scheme : study.GetSchemes())
    {
        for (const double x : places)
        {
            options.scheme = scheme;
            options.distanceM = x;
            options.snrDb = isBySnr ? std::optional(x) : std::nullopt;
            networks.push_back(options);
        }
    }
    const auto summaries = study.Run(networks);

    Report report(program,
                  {"scheme",
                   "distance_m",
                   "snr_db",
                   "goodput_mbps",
                   "goodput_low",
                   "goodput_high",
                   "per",
                   "delay_ms"});
    report.AddNote(Concat("channel ",
                          options.channel,
                          isBySnr ? "" : ", with ns-3's log-distance path loss",
                          cfoPpm != 0 ? Concat("; oscillators ",
                                               cfoPpm,
                                               " ppm apart, of which ",
                                               100 * options.cfoResidual,
                                               "% is left uncorrected")
                                      : "; no frequency offset"));
    study.AddNotes(report);
    if (cfoPpm != 0 && options.errorModel == "fading")
    {
        report.AddNote("fading is least exact where the offset's leakage holds a scheme to its "
                       "slowest mode; check such a figure with --errorModel=waveform");
    }
    if (study.GetSchemes().size() > 1)
    {
        report.AddNote(
            DescribeWinners(study.GetSchemes(), places, summaries, isBySnr ? " dB" : " m"));
    }
    LinePlot plot{GetTitle(options),
                  {isBySnr ? "Mean SNR (dB)" : "Distance (m)"},
                  {"Goodput (Mb/s)", false, 0}};
    for (size_t i = 0; i < networks.size(); ++i)
    {
        const NetworkOptions& network = networks[i];
        const NetworkSummary& summary = summaries[i];
        const auto& [mean, low, high] = summary.goodputMbps;
        report.AddRow({network.scheme,
                       isBySnr ? Cell() : Cell(network.distanceM),
                       summary.snrDb,
                       mean,
                       low,
                       high,
                       summary.per,
                       summary.delayMs});
        if (i == 0 || network.scheme != networks[i - 1].scheme)
        {
            plot.series.push_back(GetSchemeSeries(study.GetSchemes(),
                                                  network.scheme,
                                                  study.GetLabel(network.scheme)));
        }
        plot.series.back().points.push_back(
            {isBySnr ? summary.snrDb : network.distanceM, mean, low, high});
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

// SPDX-License-Identifier: GPL-2.0-only

// Which scheme gives the most goodput, over delay spread and frequency offset.

#include "ns3/network-study.h"

#include <algorithm>

using namespace ns3::codedofdm;

namespace
{

void
Run(Program& program)
{
    NetworkOptions defaults;
    defaults.speed = 3;
    defaults.durationS = 0.2;
    NetworkStudy study(program,
                       defaults,
                       {"ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"},
                       3);
    std::vector<double> spreadsNs{50, 200, 400, 800};
    std::vector<double> offsetsPpm{0, 5, 10, 20};
    double snrDb = 30;
    program.AddList("delaySpread", "rms, in ns, of an exponential profile", spreadsNs, 1, 5000);
    program.AddList("cfoPpm",
                    "the stations' oscillator error against the centre's",
                    offsetsPpm,
                    -1000,
                    1000);
    program.Add("snr", "the mean SNR of every link in dB", snrDb, -100, 200);
    program.Parse("coded-ofdm-map",
                  "The scheme with the most goodput, over delay spread and frequency offset.");

    NetworkOptions options = study.Settle();
    options.snrDb = snrDb;
    const auto& schemes = study.GetSchemes();
    MapPlot map{Concat("Best scheme and its goodput (Mb/s) at ", snrDb, " dB"),
                "RMS delay spread (ns)",
                "Frequency offset (ppm)"};
    std::vector<NetworkOptions> networks;
    for (const double spreadNs : spreadsNs)
    {
        map.columns.push_back(Concat(spreadNs));
        options.channel = Concat("exponential:", spreadNs, "ns");
        for (const double ppm : offsetsPpm)
        {
            options.cfoPpm = ppm;
            for (const std::string& scheme : schemes)
            {
                options.scheme = scheme;
                networks.push_back(options);
            }
        }
    }
    const auto summaries = study.Run(networks);

    Report report(program,
                  {"delay_spread_ns",
                   "cfo_ppm",
                   "scheme",
                   "goodput_mbps",
                   "goodput_low",
                   "goodput_high",
                   "per",
                   "is_best"});
    report.AddNote(Concat("exponential profiles at a mean SNR of ",
                          snrDb,
                          " dB; ",
                          100 * options.cfoResidual,
                          "% of the offset is left uncorrected"));
    report.AddNote(
        "in the plot, ? marks a cell where another scheme's interval reaches the best mean");
    study.AddNotes(report);
    for (size_t cell = 0; cell * schemes.size() < networks.size(); ++cell)
    {
        const size_t column = cell / offsetsPpm.size();
        const size_t row = cell % offsetsPpm.size();
        const NetworkSummary* first = &summaries[cell * schemes.size()];
        const NetworkSummary* best =
            std::max_element(first, first + schemes.size(), [](const auto& a, const auto& b) {
                return a.goodputMbps.mean < b.goodputMbps.mean;
            });
        const bool hasWinner = best->goodputMbps.mean > 0;
        bool isClose = false;
        for (size_t i = 0; i < schemes.size(); ++i)
        {
            const auto& [mean, low, high] = first[i].goodputMbps;
            report.AddRow({spreadsNs[column],
                           offsetsPpm[row],
                           schemes[i],
                           mean,
                           low,
                           high,
                           first[i].per,
                           hasWinner && first + i == best ? 1 : 0});
            isClose = isClose || (first + i != best && high >= best->goodputMbps.mean);
        }
        const std::string winner = hasWinner ? study.GetLabel(schemes[best - first]) : "none";
        if (std::count(map.categories.begin(), map.categories.end(), winner) == 0)
        {
            map.categories.push_back(winner);
        }
        const auto category = std::find(map.categories.begin(), map.categories.end(), winner) -
                              map.categories.begin();
        map.tiles.push_back(
            {column,
             row,
             static_cast<double>(category),
             FormatNumber(best->goodputMbps.mean, 3) + (isClose && hasWinner ? " ?" : "")});
    }
    for (const double ppm : offsetsPpm)
    {
        map.rows.push_back(Concat(ppm));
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

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEAK_PLOTS_H
#define CODED_OFDM_PEAK_PLOTS_H

#include "ns3/peak-meter.h"
#include "ns3/program-report.h"

namespace ns3::codedofdm
{

/** The share of the values above each level, as steps. */
inline PlotSeries
GetCcdfSeries(const std::string& label, const LevelCounts& counts)
{
    PlotSeries series{label, {}, LineStyle::LINE};
    const double maxDb = counts.GetMaxDb();
    if (!std::isfinite(maxDb))
    {
        return series;
    }
    const auto count = static_cast<double>(counts.GetCount());
    // Past 40 dB below the top, the curve would hide its own tail.
    const double firstDb = std::max(counts.GetLevelDb(1 - 0.5 / count), maxDb - 40);
    const auto first = static_cast<int>(std::floor(firstDb / LevelCounts::STEP_DB)) - 10;
    double share = counts.GetShareAbove(first * LevelCounts::STEP_DB);
    series.points.push_back({first * LevelCounts::STEP_DB, share});
    for (int step = first + 1; step * LevelCounts::STEP_DB < maxDb; ++step)
    {
        const double levelDb = step * LevelCounts::STEP_DB;
        const double next = counts.GetShareAbove(levelDb);
        if (next < share && next > 0)
        {
            series.points.insert(series.points.end(), {{levelDb, share}, {levelDb, next}});
            share = next;
        }
    }
    // The fall to zero, as far as a logarithmic axis can show it.
    series.points.insert(series.points.end(), {{maxDb, share}, {maxDb, 0.5 / count}});
    return series;
}

/** Adds the plots NAME-par and NAME-picr, of each measure that has a value above zero. */
inline void
AddPeakPlots(Report& report,
             const std::string& name,
             const std::string& label,
             const PeakLevels& levels)
{
    const auto add = [&](const std::string& measure, const LevelCounts& counts) {
        if (std::isfinite(counts.GetMaxDb()))
        {
            report.AddPlot(LinePlot{"Complementary distribution of " + measure,
                                    {measure + " (dB)"},
                                    {"Share above this level", true},
                                    {GetCcdfSeries(label, counts)}},
                           name + "-" + ToLower(measure));
        }
    };
    add("PAR", levels.par);
    add("PICR", levels.picr);
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEAK_PLOTS_H

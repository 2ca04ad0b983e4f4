// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEAK_PLOTS_H
#define CODED_OFDM_PEAK_PLOTS_H

#include "ns3/peak-meter.h"
#include "ns3/program-report.h"

namespace ns3::codedofdm
{

/** The share of the values above each level, as steps. */
PlotSeries GetCcdfSeries(const std::string& label, const LevelCounts& counts);

/** Adds the plots NAME-par and NAME-picr, of each measure that has a value above zero. */
void AddPeakPlots(Report& report,
                  const std::string& name,
                  const std::string& label,
                  const PeakLevels& levels);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEAK_PLOTS_H

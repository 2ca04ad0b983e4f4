// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAPER_CURVES_H
#define CODED_OFDM_PAPER_CURVES_H

#include "paper-study.h"

#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm::papers
{

/** Which rate of a point a figure shows. */
using Rate = std::optional<double> CurvePoint::*;

/** first, first + step, ... last */
std::vector<double> Steps(double first, double step, double last);

/** Rayleigh taps of equal power, a sample apart. */
std::shared_ptr<const DelayProfile> MakeEqualTaps(const std::string& name, size_t taps);

/** One simulated curve of a figure. */
struct CurvePlan
{
    std::string label;
    LinkOptions link;
    std::vector<double> xsDb;       ///< ascending
    MeasureOptions effort;          ///< without the seed and the threads
    std::optional<double> offsetDb; ///< x minus snr; unset when x is Eb/N0
    Rate rate{&CurvePoint::ber};
};

/** Measures the curves with `waveform`, on every core. Each ends at its first point without errors.
 */
std::vector<PlotSeries> MeasureCurves(const Study& study, const std::vector<CurvePlan>& plans);

/** y = value(x) as a line without markers. */
PlotSeries Tabulate(std::string label,
                    const std::vector<double>& xs,
                    const std::function<double(double)>& value);

/**
 * The x at which a falling error rate first passes this level. Where it falls to no errors at all,
 * that is the middle of a step of up to 0.5, and NaN within a longer one.
 */
double FindCrossing(const PlotSeries& series, double level);

/** How much sooner `better` reaches the level than `worse`. */
inline double
GetGain(const PlotSeries& better, const PlotSeries& worse, double level)
{
    return FindCrossing(worse, level) - FindCrossing(better, level);
}

/** The y of the point at x; NaN when there is none, or it is zero. */
double GetValue(const PlotSeries& series, double x);

} // namespace ns3::codedofdm::papers

#endif // CODED_OFDM_PAPER_CURVES_H

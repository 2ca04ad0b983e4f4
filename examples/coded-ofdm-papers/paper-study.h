// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAPER_STUDY_H
#define CODED_OFDM_PAPER_STUDY_H

#include "ns3/program-report.h"

namespace ns3::codedofdm::papers
{

/**
 * One paper's run: how hard it works, and where its figures and claims go. A measured value is NaN
 * when the run did not get far enough to give it, which differs.
 */
struct Study
{
    /** The value that goes with --effort. */
    template <typename Value>
    Value Pick(Value quick, Value full) const
    {
        return isFull ? full : quick;
    }

    /** Writes PAPER-NAME.csv, with a row for each point, and the plot. */
    void AddFigure(const std::string& name, const LinePlot& plot) const
    {
        Report report = MakeTable(name, {"series", "x", "y", "y_low", "y_high"});
        report.AddField("title", plot.title);
        report.AddField("x", plot.x.label);
        report.AddField("y", plot.y.label);
        for (const PlotSeries& series : plot.series)
        {
            for (const PlotPoint& point : series.points)
            {
                report.AddRow({series.label, point.x, point.y, point.low, point.high});
            }
        }
        report.AddPlot(plot);
        report.Save();
    }

    /** An empty report that Save() writes to PAPER-NAME.csv. */
    Report MakeTable(const std::string& name, std::vector<std::string> columns) const
    {
        return {program, std::move(columns), paper + "-" + name};
    }

    /** A published number, which agrees when the measured one is within the tolerance of it. */
    void ClaimNear(const std::string& claim, double published, double measured, double tolerance)
    {
        AddClaim(claim,
                 tolerance == 0 ? "exactly" : "within " + FormatNumber(tolerance),
                 published,
                 measured,
                 std::abs(measured - published) <= tolerance);
    }

    /** A claim made in words, which agrees when the measured value is above the limit. */
    void ClaimAbove(const std::string& claim,
                    const std::string& published,
                    double measured,
                    double limit)
    {
        AddClaim(claim, "above " + FormatNumber(limit), published, measured, measured > limit);
    }

    void ClaimBelow(const std::string& claim,
                    const std::string& published,
                    double measured,
                    double limit)
    {
        AddClaim(claim, "below " + FormatNumber(limit), published, measured, measured < limit);
    }

    void AddClaim(const std::string& claim,
                  const std::string& test,
                  Cell published,
                  double measured,
                  bool agrees)
    {
        claims.AddRow({paper,
                       Concat(claim, " [", test, "]"),
                       std::move(published),
                       !std::isnan(measured) ? Cell(measured) : Cell("not reached"),
                       agrees ? "agrees" : "differs"});
    }

    const Program& program;
    std::string paper;
    bool isFull;
    Report& claims;
};

void RunHermite(Study& study);

void RunOverlapPcc(Study& study);
void RunParPicr(Study& study);
void RunPccMultipath(Study& study);
void RunPostCoded(Study& study);

} // namespace ns3::codedofdm::papers

#endif // CODED_OFDM_PAPER_STUDY_H

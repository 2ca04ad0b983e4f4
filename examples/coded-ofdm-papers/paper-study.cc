// SPDX-License-Identifier: GPL-2.0-only

#include "paper-study.h"

namespace ns3::codedofdm::papers
{

Study::Study(const Program& program, std::string paper, bool full, Report& claims)
    : m_program(&program),
      m_paper(std::move(paper)),
      m_full(full),
      m_claims(&claims)
{
}

Report
Study::MakeTable(const std::string& name, std::vector<std::string> columns) const
{
    return {*m_program, std::move(columns), m_paper + "-" + name};
}

void
Study::AddFigure(const std::string& name, const LinePlot& plot) const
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

void
Study::ClaimNear(const std::string& claim, double published, Measured measured, double tolerance)
{
    AddClaim(claim,
             tolerance == 0 ? "exactly" : "within " + FormatNumber(tolerance),
             published,
             measured,
             measured && std::abs(*measured - published) <= tolerance);
}

void
Study::ClaimAbove(const std::string& claim,
                  const std::string& published,
                  Measured measured,
                  double limit)
{
    AddClaim(claim,
             "above " + FormatNumber(limit),
             published,
             measured,
             measured && *measured > limit);
}

void
Study::ClaimBelow(const std::string& claim,
                  const std::string& published,
                  Measured measured,
                  double limit)
{
    AddClaim(claim,
             "below " + FormatNumber(limit),
             published,
             measured,
             measured && *measured < limit);
}

void
Study::AddClaim(const std::string& claim,
                const std::string& test,
                Cell published,
                Measured measured,
                bool agrees)
{
    m_claims->AddRow({m_paper,
                      Concat(claim, " [", test, "]"),
                      std::move(published),
                      measured && !std::isnan(*measured) ? Cell(*measured) : Cell("not reached"),
                      agrees ? "agrees" : "differs"});
}

} // namespace ns3::codedofdm::papers

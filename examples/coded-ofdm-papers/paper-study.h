// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAPER_STUDY_H
#define CODED_OFDM_PAPER_STUDY_H

#include "ns3/program-report.h"

namespace ns3::codedofdm::papers
{

/** A measured value. Unset when the run did not get far enough to give it, which differs. */
using Measured = std::optional<double>;

/** One paper's run: how hard it works, and where its figures and claims go. */
class Study
{
  public:
    Study(const Program& program, std::string paper, bool full, Report& claims);

    /** For the seed, and for Sweep(). */
    const Program& GetProgram() const
    {
        return *m_program;
    }

    /** The value that goes with --effort. */
    template <typename Value>
    Value Pick(Value quick, Value full) const
    {
        return m_full ? full : quick;
    }

    /** Writes PAPER-NAME.csv, with a row for each point, and the plot. */
    void AddFigure(const std::string& name, const LinePlot& plot) const;
    /** An empty report that Save() writes to PAPER-NAME.csv. */
    Report MakeTable(const std::string& name, std::vector<std::string> columns) const;

    /** A published number, which agrees when the measured one is within the tolerance of it. */
    void ClaimNear(const std::string& claim, double published, Measured measured, double tolerance);
    /** A claim made in words, which agrees when the measured value is above the limit. */
    void ClaimAbove(const std::string& claim,
                    const std::string& published,
                    Measured measured,
                    double limit);
    void ClaimBelow(const std::string& claim,
                    const std::string& published,
                    Measured measured,
                    double limit);

  private:
    void AddClaim(const std::string& claim,
                  const std::string& test,
                  Cell published,
                  Measured measured,
                  bool agrees);

    const Program* m_program;
    std::string m_paper;
    bool m_full;
    Report* m_claims;
};

namespace hermite
{
void RunHermite(Study& study);
}

void RunOverlapPcc(Study& study);
void RunParPicr(Study& study);
void RunPccMultipath(Study& study);
void RunPostCoded(Study& study);

} // namespace ns3::codedofdm::papers

#endif // CODED_OFDM_PAPER_STUDY_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_REQUEST_H
#define CODED_OFDM_LINK_REQUEST_H

#include "ns3/job-sweep.h"
#include "ns3/program-report.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/** The flags of coded-ofdm-link. */
struct LinkRequest
{
    LinkOptions link;
    MeasureOptions effort;
    std::vector<double> snrsDb;
    std::vector<double> ebn0sDb;
    std::string method{"waveform"};
    std::string formula{"best"};
    std::optional<std::string> table;
    uint64_t peakSymbols{100000};
    uint32_t oversampling{4};

    /** The SNRs that were asked for, or else these. */
    std::vector<double> GetSnrsDb(double ebn0OffsetDb, std::vector<double> otherwise) const;
};

struct LinkAnswer
{
    ErrorCurve curve;
    std::vector<std::string> notes; ///< what the figures rest on
};

/** The points in turn, since each uses every core. */
template <typename Job>
auto
SweepSnrs(const Program& program,
          const LinkSpec& spec,
          const std::vector<double>& snrsDb,
          const Job& job)
{
    return SweepByName(program, snrsDb, job, Workers::IN_TURN, {"snr", "ebn0"}, [&](double snrDb) {
        return Concat(spec.GetOptions().modulation, " at an SNR of ", snrDb, " dB");
    });
}

LinkAnswer AnswerLinkRequest(const Program& program, const LinkRequest& request);

/** The values of --show, the default first. */
std::vector<std::string> GetStudyNames();

/** Prints what a value of --show other than the default asks for. */
void ShowStudy(const Program& program, const LinkRequest& request, const std::string& name);

/** Adds the link's settings to the `#` lines. */
void DescribeLink(Report& report, const LinkSpec& spec, const std::string& except = "");

/** --show=budget: what each cause costs at a PER of 10%. */
void ShowBudget(const Program& program, const LinkRequest& request);

/** --peaks: the PAR and PICR of the link's transmitter, in place of its error rates. */
void ShowPeaks(const Program& program, const LinkRequest& request);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_REQUEST_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_METHODS_H
#define CODED_OFDM_LINK_METHODS_H

#include "ns3/job-sweep.h"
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

std::vector<std::string> GetLinkMethodNames();

LinkAnswer AnswerLinkRequest(const Program& program, const LinkRequest& request);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_METHODS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_METHODS_H
#define CODED_OFDM_LINK_METHODS_H

#include "ns3/program-run.h"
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

std::vector<std::string> GetLinkMethodNames();

LinkAnswer AnswerLinkRequest(const Program& program, const LinkRequest& request);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_METHODS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_STUDIES_H
#define CODED_OFDM_LINK_STUDIES_H

#include "link-methods.h"

namespace ns3::codedofdm
{

/** The values of --show, the default first. */
std::vector<std::string> GetStudyNames();

/** Prints what a value of --show other than the default asks for. */
void ShowStudy(const Program& program, const LinkRequest& request, const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_STUDIES_H

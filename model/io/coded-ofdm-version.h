// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VERSION_H
#define CODED_OFDM_VERSION_H

namespace ns3::codedofdm
{

constexpr const char* MODULE_VERSION = "0.1.0";

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VERSION_H

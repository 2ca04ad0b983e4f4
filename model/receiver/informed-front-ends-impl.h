// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_INFORMED_FRONT_ENDS_IMPL_H
#define CODED_OFDM_INFORMED_FRONT_ENDS_IMPL_H

#include "ofdm-front-end.h"

namespace ns3::codedofdm
{

/** Is told the channel, the timing and each symbol's common phase. */
std::unique_ptr<FrontEnd> CreatePerfectFrontEnd(const FrontEndSettings& settings);

/** Is told the timing and the common phase, and averages the two long training symbols. */
std::unique_ptr<FrontEnd> CreateLeastSquaresFrontEnd(const FrontEndSettings& settings);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_INFORMED_FRONT_ENDS_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-scheme-base.h"

#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{

double
Scheme::EstimateCfo(const Complex* /* tones */, size_t /* symbols */)
{
    Fail("--cfoCorrection=blind: this scheme has no blind estimator; allowed: none");
}

} // namespace ns3::codedofdm

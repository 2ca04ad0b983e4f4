// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HERMITE_ROTATION_H
#define CODED_OFDM_HERMITE_ROTATION_H

#include "ns3/gray-constellation.h"

namespace ns3::codedofdm
{

/**
 * The whole number of degrees by which to turn hc's Q stream: the one with the least union bound
 * on the error rate of maximum likelihood detection, on independent Rayleigh branches.
 */
double GetBestRotationDeg(const Constellation& constellation);

/** The angle that a value of `rotation` names: a number of degrees, or "best". */
double ParseRotationDeg(const std::string& text, const Constellation& constellation);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HERMITE_ROTATION_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_UPLINK_NEIGHBOUR_IMPL_H
#define CODED_OFDM_UPLINK_NEIGHBOUR_IMPL_H

#include "ns3/delay-profile.h"
#include "ns3/symbol-format.h"

#include <array>

namespace ns3::codedofdm
{

// The modem adds a neighbour's symbols to the samples, and its distortion at the level of its EVM.

/** Some of a neighbour's paths, as one. */
struct Lag
{
    double share{0}; ///< of its power
    double samples{0};
};

/**
 * The paths of a neighbour that comes `lateS` after the frame: those inside the prefix, and the
 * rest. The first keep their own mean delay, since a real receiver's window starts inside the
 * prefix.
 */
std::array<Lag, 2> GetLags(const DelayProfile& profile, const SymbolFormat& format, double lateS);

/**
 * An amplifier's third-order products, over their mean within the band: a flat band convolved with
 * itself twice.
 * \param offset from the band's middle, in its widths
 */
double GetThirdOrderShape(double offset);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_UPLINK_NEIGHBOUR_IMPL_H

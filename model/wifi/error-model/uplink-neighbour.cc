// SPDX-License-Identifier: GPL-2.0-only

#include "uplink-neighbour-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

std::array<Lag, 2>
GetLags(const DelayProfile& profile, const SymbolFormat& format, double lateS)
{
    // With a prefix, the access point's window waits for no station but the earliest.
    const double guard = format.guardSamples;
    const double late = lateS * format.sampleRateHz;
    std::array<Lag, 2> lags;
    for (const ChannelPath& path : profile.GetPaths())
    {
        const double delay =
            std::abs(path.delayS * format.sampleRateHz + (guard > 0 ? std::max(late, 0.0) : late));
        Lag& lag = lags[guard > 0 && delay <= guard ? 0 : 1];
        lag.share += path.fadingPower + path.fixedPower;
        lag.samples += (path.fadingPower + path.fixedPower) * delay;
    }
    for (Lag& lag : lags)
    {
        lag.samples /= lag.share + 1e-300;
    }
    return lags;
}

double
GetThirdOrderShape(double offset)
{
    const double x = std::abs(offset);
    return x < 0.5 ? 1.5 * (0.75 - x * x) : 0.75 * std::pow(std::max(1.5 - x, 0.0), 2);
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHEBYSHEV_NODES_IMPL_H
#define CODED_OFDM_CHEBYSHEV_NODES_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * The places, rising, at which to sample a smooth function for a polynomial. With n of them, a
 * sinusoid that turns by r radians over the range errs by at most 2 (r / 4)^n / n!.
 */
inline std::vector<double>
GetChebyshevNodes(size_t count, double start, double length)
{
    std::vector<double> nodes(count);
    for (size_t i = 0; i < count; ++i)
    {
        const double angle = PI * static_cast<double>(2 * i + 1) / static_cast<double>(2 * count);
        nodes[i] = start + length * (1 - std::cos(angle)) / 2;
    }
    return nodes;
}

/** The weight of one node's value in the polynomial at x. */
inline double
GetLagrangeWeight(const std::vector<double>& nodes, size_t node, double x)
{
    double above = 1;
    double below = 1;
    for (size_t i = 0; i < nodes.size(); ++i)
    {
        if (i != node)
        {
            above *= x - nodes[i];
            below *= nodes[node] - nodes[i];
        }
    }
    return above / below;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHEBYSHEV_NODES_IMPL_H

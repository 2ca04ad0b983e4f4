// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PSK_PHASES_IMPL_H
#define CODED_OFDM_PSK_PHASES_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/** exp(j 2 pi p / 2^phaseBits) for each phase p, exact on the axes. */
inline std::vector<Complex>
GetPskPoints(uint32_t phaseBits)
{
    const auto snap = [](float x) { return std::abs(x) < 1e-6F ? 0.0F : x; };
    std::vector<Complex> points(size_t{1} << phaseBits);
    for (size_t p = 0; p < points.size(); ++p)
    {
        const Complex point = Phasor(static_cast<double>(p) / static_cast<double>(points.size()));
        points[p] = {snap(point.real()), snap(point.imag())};
    }
    return points;
}

constexpr uint32_t
GetGrayCode(uint32_t phase)
{
    return phase ^ (phase >> 1);
}

/** Removes the lowest phaseBits (1 to 3) of a message, and gives the phase with that Gray code. */
inline uint32_t
TakePhase(uint64_t& message, uint32_t phaseBits)
{
    const auto code = static_cast<uint32_t>(message & ((1U << phaseBits) - 1));
    message >>= phaseBits;
    return code ^ (code >> 1) ^ (code >> 2);
}

/** The largest k with 2^k <= count. */
constexpr uint32_t
GetWholeBits(uint64_t count)
{
    return count < 2 ? 0 : 1 + GetWholeBits(count / 2);
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PSK_PHASES_IMPL_H

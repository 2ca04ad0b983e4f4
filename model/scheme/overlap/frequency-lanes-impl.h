// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FREQUENCY_LANES_IMPL_H
#define CODED_OFDM_FREQUENCY_LANES_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <xsimd/xsimd.hpp>

namespace ns3::codedofdm
{

/** The equaliser solves one system at each frequency, and holds one frequency in each lane. */
using Lanes = xsimd::batch<Complex>;
using RealLanes = xsimd::batch<float>;
constexpr size_t LANES = Lanes::size;
/** Every grid of frequencies has a multiple of this many points. */
constexpr size_t GRID_UNIT = 16;
static_assert(GRID_UNIT % LANES == 0);

inline Lanes
NoLanes()
{
    return {RealLanes(0.0F), RealLanes(0.0F)};
}

inline Lanes
Scale(const Lanes& a, const RealLanes& factor)
{
    return {a.real() * factor, a.imag() * factor};
}

/** conj(a) b */
inline Lanes
Correlate(const Lanes& a, const Lanes& b)
{
    return {a.real() * b.real() + a.imag() * b.imag(), a.real() * b.imag() - a.imag() * b.real()};
}

inline RealLanes
GetPowers(const Lanes& a)
{
    return a.real() * a.real() + a.imag() * a.imag();
}

/** Lane i from values[i * stride]. */
inline Lanes
Gather(const Complex* values, ptrdiff_t stride)
{
    Complex lanes[LANES];
    for (Complex& lane : lanes)
    {
        lane = values[(&lane - lanes) * stride];
    }
    return Lanes::load_unaligned(lanes);
}

/** Lane i to values[i * stride]. */
inline void
Scatter(const Lanes& a, Complex* values, ptrdiff_t stride)
{
    Complex lanes[LANES];
    a.store_unaligned(lanes);
    for (size_t i = 0; i < LANES; ++i)
    {
        values[static_cast<ptrdiff_t>(i) * stride] = lanes[i];
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FREQUENCY_LANES_IMPL_H

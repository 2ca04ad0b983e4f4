// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FREQUENCY_LANES_IMPL_H
#define CODED_OFDM_FREQUENCY_LANES_IMPL_H

#include "../../base/simd/band-kernels-impl.h"

#include "ns3/coded-ofdm-types.h"

#include <cstring>
#include <vector>

namespace ns3::codedofdm
{

/** The equaliser solves one system at each frequency. Every grid has a multiple of this many. */
constexpr size_t LANES = SYSTEM_LANES;

/** The lanes whose i-th is valueOf(i). */
template <typename Function>
RealLanes
MakeLanes(const Function& valueOf)
{
    RealLanes lanes;
    for (size_t i = 0; i < LANES; ++i)
    {
        lanes.at[i] = valueOf(i);
    }
    return lanes;
}

template <typename Value>
void
ClearLanes(Value* lanes, size_t count)
{
    std::memset(lanes, 0, count * sizeof(Value));
}

template <typename Value>
void
AssignNoLanes(std::vector<Value>& lanes, size_t count)
{
    lanes.resize(count);
    ClearLanes(lanes.data(), count);
}

/** sum += weight |a|^2 */
inline void
AddPowers(RealLanes& sum, float weight, const Lanes& a)
{
    sum = MakeLanes([&](size_t i) { return sum.at[i] + weight * Power({a.re.at[i], a.im.at[i]}); });
}

/** Lane i from values[i * stride], or from its conjugate. */
inline void
Gather(const Complex* values, ptrdiff_t stride, bool conjugates, Lanes& lanes)
{
    const float sign = conjugates ? -1 : 1;
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < static_cast<ptrdiff_t>(LANES); ++i)
    {
        const Complex value = values[i * stride];
        lanes.re.at[i] = value.real();
        lanes.im.at[i] = sign * value.imag();
    }
}

/** Lane i, or its conjugate, to values[i * stride]. */
inline void
Scatter(const Lanes& lanes, bool conjugates, Complex* values, ptrdiff_t stride)
{
    const float sign = conjugates ? -1 : 1;
#pragma GCC unroll 4
    for (ptrdiff_t i = 0; i < static_cast<ptrdiff_t>(LANES); ++i)
    {
        values[i * stride] = {lanes.re.at[i], sign * lanes.im.at[i]};
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FREQUENCY_LANES_IMPL_H

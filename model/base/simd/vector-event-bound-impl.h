// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_EVENT_BOUND_IMPL_H
#define CODED_OFDM_VECTOR_EVENT_BOUND_IMPL_H

#include "trellis-places-impl.h"
#include "vector-lanes-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/** Kernels::boundEvents, with the bounds of all 64 states in registers. */
template <typename Arch>
class VectorEventBound : TrellisPlaces
{
  public:
    CODED_OFDM_KERNEL static float Bound(const float* losses, size_t leadSteps, size_t steps)
    {
        Floats bounds[REGISTERS];
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            bounds[r] = MakeBatch<Floats>([r](size_t lane) { return r + lane == 0 ? 1 : 0; });
        }
        Floats events(0.0F);
        for (size_t t = 0; t < leadSteps + steps; t += MEMORY)
        {
            events = t == leadSteps ? Floats(0.0F) : events;
            Step<0>(losses + 2 * t, bounds, events);
        }
        return events.get(0);
    }

  private:
    using Floats = xsimd::batch<float, Arch>;

    static constexpr size_t LANES = Floats::size;
    static constexpr size_t REGISTERS = STATES / LANES;

    /** This step and the later ones of its group of six. Lane 0 of `events` counts. */
    template <size_t PHASE>
    static void Step(const float* losses, Floats* bounds, Floats& events)
    {
        constexpr size_t BIT = size_t{1} << PHASE;
        const Floats isA = MakeBatch<Floats>([](size_t lane) { return GetOutputA(lane, PHASE); });
        const Floats isB = MakeBatch<Floats>([](size_t lane) { return GetOutputB(lane, PHASE); });
        const Floats lossA(losses[2 * PHASE]);
        const Floats lossB(losses[2 * PHASE + 1]);
        // No loss is above one, so these pick the loss or one in each lane.
        const Floats a[2] = {xsimd::max(lossA, 1.0F - isA), xsimd::max(lossA, isA)};
        const Floats b[2] = {xsimd::max(lossB, 1.0F - isB), xsimd::max(lossB, isB)};

        Floats next[REGISTERS];
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            const size_t flipA = GetOutputA(r * LANES, PHASE) ? 1 : 0;
            const size_t flipB = GetOutputB(r * LANES, PHASE) ? 1 : 0;
            const Floats crossing = xsimd::fma(SwapLanes<BIT % LANES>(bounds[r ^ (BIT / LANES)]),
                                               a[1 - flipA] * b[1 - flipB],
                                               Floats(EVENT_FLOOR));
            events = r == 0 ? events + crossing : events;
            next[r] =
                xsimd::min(xsimd::fma(bounds[r], a[flipA] * b[flipB], crossing), Floats(1.0F));
        }
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            bounds[r] = next[r];
        }
        if constexpr (PHASE + 1 < MEMORY)
        {
            Step<PHASE + 1>(losses, bounds, events);
        }
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_EVENT_BOUND_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_LANES_IMPL_H
#define CODED_OFDM_VECTOR_LANES_IMPL_H

#include <cstring>
#include <utility>

// GCC 12 warns of its own _mm512_undefined_*() wherever they are inlined.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif

#include <xsimd/xsimd.hpp>

// The kernels inline all that they call. A function left out of line could be the copy that the
// linker keeps for the whole library, with instructions that the processor lacks.
#define CODED_OFDM_KERNEL __attribute__((flatten))

namespace ns3::codedofdm
{

/** The same bits, in lanes of another type. */
template <typename To, typename From>
To
CastLanes(From from)
{
    To to;
    static_assert(sizeof to.data == sizeof from.data);
    std::memcpy(&to.data, &from.data, sizeof to.data);
    return to;
}

template <typename Pattern, typename Batch, size_t... LANE>
Batch
PickLanes(Batch batch, std::index_sequence<LANE...> /* lanes */)
{
    // xsimd's own shuffles differ from release to release; compilers turn this into one
    // instruction.
    using Value = typename Batch::value_type;
    typedef Value Vector
        __attribute__((vector_size(sizeof(batch.data)))); // NOLINT(modernize-use-using)
    Vector in;
    std::memcpy(&in, &batch.data, sizeof in);
    const Vector out = {in[std::integral_constant<size_t, Pattern::GetSource(LANE)>::value]...};
    std::memcpy(&batch.data, &out, sizeof out);
    return batch;
}

/** Lane i of the result is lane Pattern::GetSource(i) of the batch. */
template <typename Pattern, typename Batch>
Batch
PickLanes(Batch batch)
{
    return PickLanes<Pattern>(batch, std::make_index_sequence<Batch::size>());
}

/** The same choice within each four lanes. */
template <size_t FIRST, size_t SECOND, size_t THIRD, size_t FOURTH>
struct FourPattern
{
    static constexpr size_t GetSource(size_t lane)
    {
        constexpr size_t SOURCES[] = {FIRST, SECOND, THIRD, FOURTH};
        return lane / 4 * 4 + SOURCES[lane % 4];
    }
};

template <size_t MASK>
struct SwapPattern
{
    static constexpr size_t GetSource(size_t lane)
    {
        return lane ^ MASK;
    }
};

/** Lane i of the result is lane i ^ MASK of the batch. */
template <size_t MASK, typename Batch>
Batch
SwapLanes(Batch batch)
{
    return PickLanes<SwapPattern<MASK>>(batch);
}

/** The batch whose lane i is valueOf(i). */
template <typename Batch, typename Function>
Batch
MakeBatch(Function valueOf)
{
    typename Batch::value_type values[Batch::size];
#pragma GCC unroll 32
    for (size_t lane = 0; lane < Batch::size; ++lane)
    {
        values[lane] = static_cast<typename Batch::value_type>(valueOf(lane));
    }
    return Batch::load_unaligned(values);
}

/** Each lane holds the sum of the lanes that are a multiple of STEP away from it. */
template <size_t STEP, typename Batch>
Batch
SumLanes(Batch batch)
{
    if constexpr (STEP >= Batch::size)
    {
        return batch;
    }
    else
    {
        return SumLanes<2 * STEP>(batch + SwapLanes<STEP>(batch));
    }
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_LANES_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_LDPC_IMPL_H
#define CODED_OFDM_VECTOR_LDPC_IMPL_H

#include "ldpc-steps-impl.h"
#include "vector-lanes-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/**
 * The layered LDPC decoder with a layer's checks side by side, one in each lane.
 *
 * A block column's sums are stored in the order of the layer that wrote them last, and twice in a
 * row. The next layer's cyclic shift is then only the place from which it reads.
 */
template <typename Arch>
class VectorLdpc : LdpcSteps
{
  public:
    CODED_OFDM_KERNEL static bool Decode(const LdpcGraph& graph,
                                         const float* llrs,
                                         unsigned iterations,
                                         uint8_t* bits)
    {
        VectorLdpc decoder; // NOLINT(cppcoreguidelines-pro-type-member-init)
        decoder.Load(graph, llrs);
        bool isWord = decoder.HoldsAllChecks(graph);
        for (unsigned i = 0; i < iterations && !isWord; ++i)
        {
            for (size_t layer = 0; layer < graph.layers; ++layer)
            {
                i == 0 ? decoder.Update<true>(graph, layer) : decoder.Update<false>(graph, layer);
            }
            isWord = decoder.HoldsAllChecks(graph);
        }
        decoder.Decide(graph.blockSize, bits);
        return isWord;
    }

  private:
    using Softs = xsimd::batch<int8_t, Arch>;
    using Sizes = xsimd::batch<uint8_t, Arch>;
    using Floats = xsimd::batch<float, Arch>;

    static constexpr size_t LANES = Softs::size;
    static constexpr size_t ROW = DivideRoundingUp(LdpcGraph::MAX_BLOCK_SIZE, LANES) * LANES;

    template <typename To, typename From>
    static To As(From from)
    {
        To to;
        std::memcpy(&to.data, &from.data, sizeof to.data);
        return to;
    }

    /** The size of the sum-product rule's result, for a <= b. */
    static Sizes Join(Sizes a, Sizes b)
    {
        const auto bend = [](Sizes x) {
            // Bytes have no shift of their own.
            const auto quarter = As<Sizes>(As<xsimd::batch<uint16_t, Arch>>(x) >> 2) & Sizes(63);
            return xsimd::ssub(Sizes(KNEE), quarter);
        };
        return xsimd::ssub(a + bend(xsimd::sadd(a, b)), bend(b - a));
    }

    void Load(const LdpcGraph& graph, const float* llrs)
    {
        const size_t size = graph.blockSize;
        const size_t count = LdpcGraph::COLUMNS * size;
        int8_t* soft = m_messages[0]; // which the first iteration does not read
        for (size_t next = 0; next < count; next += LANES)
        {
            const size_t first = std::min(next, count - LANES);
            int32_t wide[LANES];
#pragma GCC unroll 4
            for (size_t i = 0; i < LANES; i += Floats::size)
            {
                const Floats scaled = Floats::load_unaligned(llrs + first + i) * -PER_UNIT;
                const Floats clipped =
                    xsimd::min(xsimd::max(scaled, Floats(-LIMIT)), Floats(LIMIT));
                xsimd::to_int(clipped + 256.5F).store_unaligned(wide + i);
            }
            for (size_t i = 0; i < LANES; ++i)
            {
                soft[first + i] = static_cast<int8_t>(wide[i]);
            }
        }
        std::memset(soft + count, 0, ROW);
        for (size_t column = 0; column < LdpcGraph::COLUMNS; ++column)
        {
            std::memset(m_sums[column] + ROW, 0, ROW);
            std::memcpy(m_sums[column], soft + column * size, ROW);
            std::memcpy(m_sums[column] + size, soft + column * size, ROW);
            m_turns[column] = 0;
        }
    }

    /** The column's sums, from the one that this shift brings to the first check. */
    const int8_t* Find(size_t column, size_t shift, size_t size) const
    {
        const size_t turn = m_turns[column];
        return m_sums[column] + (shift - turn + (shift < turn ? size : 0));
    }

    template <bool IS_FIRST>
    void Update(const LdpcGraph& graph, size_t layer)
    {
        const size_t size = graph.blockSize;
        const size_t first = graph.layerStarts[layer];
        const size_t degree = graph.layerStarts[layer + 1] - first;
        const int8_t* from[LdpcGraph::COLUMNS];
        int8_t* to[LdpcGraph::COLUMNS];
        for (size_t e = 0; e < degree; ++e)
        {
            const size_t column = graph.columns[first + e];
            from[e] = Find(column, graph.shifts[first + e], size);
            to[e] = m_sums[column];
            m_turns[column] = graph.shifts[first + e];
        }

        struct Answer
        {
            Sizes least;
            Sizes toLeast;
            Sizes toOthers;
            Softs signs;
        } answers[ROW / LANES];

        size_t lane = 0;
        for (; lane < size; lane += LANES)
        {
            Sizes least(UINT8_MAX);
            Sizes second = least;
            Sizes third = least;
            Softs signs(0);
            for (size_t e = 0; e < degree; ++e)
            {
                Softs input = Softs::load_unaligned(from[e] + lane);
                if (!IS_FIRST)
                {
                    input = xsimd::ssub(input, Softs::load_aligned(m_messages[first + e] + lane));
                }
                input.store_aligned(m_messages[first + e] + lane);
                signs ^= input;
                const auto strength = As<Sizes>(xsimd::abs(input));
                third = xsimd::min(third, xsimd::max(second, strength));
                second = xsimd::min(second, xsimd::max(least, strength));
                least = xsimd::min(least, strength);
            }
            const Sizes rest = Join(second, third);
            const Sizes all = Join(xsimd::min(least, rest), xsimd::max(least, rest));
            answers[lane / LANES] = {least,
                                     xsimd::min(rest, Sizes(MESSAGE_LIMIT)),
                                     xsimd::min(all, Sizes(MESSAGE_LIMIT)),
                                     signs};
        }
        // Backwards, so that the second copy covers what the last lanes write past the first.
        while (lane > 0)
        {
            lane -= LANES;
            const Answer answer = answers[lane / LANES];
            for (size_t e = 0; e < degree; ++e)
            {
                int8_t* message = m_messages[first + e] + lane;
                const Softs input = Softs::load_aligned(message);
                const auto strength =
                    As<Softs>(xsimd::select(As<Sizes>(xsimd::abs(input)) == answer.least,
                                            answer.toLeast,
                                            answer.toOthers));
                const Softs sum = xsimd::sadd(
                    input,
                    xsimd::select((input ^ answer.signs) < Softs(0), -strength, strength));
                int8_t* place = to[e] + lane;
                (sum - input).store_aligned(message);
                sum.store_aligned(place);
                sum.store_unaligned(place + size);
            }
        }
    }

    bool HoldsAllChecks(const LdpcGraph& graph) const
    {
        const Sizes lanes = MakeBatch<Sizes>([](size_t lane) { return lane; });
        const size_t size = graph.blockSize;
        for (size_t layer = 0; layer < graph.layers; ++layer)
        {
            Softs parities[ROW / LANES];
            for (Softs& parity : parities)
            {
                parity = Softs(0);
            }
            for (size_t e = graph.layerStarts[layer]; e < graph.layerStarts[layer + 1]; ++e)
            {
                const int8_t* sums = Find(graph.columns[e], graph.shifts[e], size);
#pragma GCC unroll 8
                for (size_t i = 0; i < ROW / LANES; ++i)
                {
                    parities[i] ^= Softs::load_unaligned(sums + i * LANES);
                }
            }
            Softs failed(0);
#pragma GCC unroll 8
            for (size_t i = 0; i < ROW / LANES; ++i)
            {
                // Negative in the lanes that hold a check.
                failed |=
                    parities[i] & As<Softs>(lanes + Sizes(static_cast<uint8_t>(i * LANES - size)));
            }
            if (xsimd::any(failed < Softs(0)))
            {
                return false;
            }
        }
        return true;
    }

    void Decide(size_t size, uint8_t* bits)
    {
        auto* decided = reinterpret_cast<uint8_t*>(m_messages);
        for (size_t column = 0; column < LdpcGraph::COLUMNS; ++column)
        {
            const int8_t* sums = Find(column, 0, size);
#pragma GCC unroll 8
            for (size_t lane = 0; lane < ROW; lane += LANES)
            {
                const auto isOne = Softs::load_unaligned(sums + lane) < Softs(0);
                As<Sizes>(xsimd::select(isOne, Softs(1), Softs(0)))
                    .store_unaligned(decided + column * size + lane);
            }
        }
        std::memcpy(bits, decided, LdpcGraph::COLUMNS * size);
    }

    alignas(64) int8_t m_sums[LdpcGraph::COLUMNS][2 * ROW];
    alignas(64) int8_t m_messages[LdpcGraph::MAX_BLOCKS][ROW];
    uint32_t m_turns[LdpcGraph::COLUMNS]; ///< the shift in which each column is stored
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_LDPC_IMPL_H

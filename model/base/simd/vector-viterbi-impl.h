// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_VITERBI_IMPL_H
#define CODED_OFDM_VECTOR_VITERBI_IMPL_H

#include "trellis-places-impl.h"
#include "vector-lanes-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/**
 * A Viterbi decoder that keeps all 64 metrics in registers.
 *
 * A metric's low six bits name the place that its path had six steps before. They
 * ride through max() for free, so there are no decisions to extract, and traceback takes six bits
 * at a time.
 *
 * Each step waits for the one before. So where the registers hold two sets of metrics, the frame's
 * second half runs beside the first, from a guess. The first then runs on until its metrics are
 * those that the second had at that point, from where the two cannot differ.
 */
template <typename Arch>
class VectorViterbi : TrellisPlaces
{
  public:
    CODED_OFDM_KERNEL static void Decode(const float* llrs,
                                         size_t steps,
                                         int32_t* work,
                                         uint8_t* bits)
    {
        const size_t blocks = (steps + VITERBI_BLOCK_STEPS - 1) / VITERBI_BLOCK_STEPS;
        const size_t padding = blocks * VITERBI_BLOCK_STEPS - steps;
        int32_t* soft = work + STATES * blocks;
        for (size_t i = 0; i < 2 * padding; ++i)
        {
            soft[i] = CERTAIN_ZERO;
        }
        Quantise(llrs, 2 * steps, soft + 2 * padding);
        RunForward(soft, blocks, work);
        TraceBack(work, blocks, padding, bits);
    }

  private:
    using Ints = xsimd::batch<int32_t, Arch>;
    using Floats = xsimd::batch<float, Arch>;

    static constexpr size_t LANES = Ints::size;
    static constexpr size_t REGISTERS = STATES / LANES;
    static constexpr int32_t TAG = STATES - 1;
    // Soft values run to +-256 in steps of 1/64. A block of them, or of CERTAIN_ZERO, fits 31 bits.
    static constexpr float CLIP = 256;
    static constexpr float STEPS_PER_UNIT = 64;
    static constexpr int32_t CERTAIN_ZERO = -(1 << 24);
    static constexpr int32_t IMPOSSIBLE = -(1 << 28);

    /** The two halves have nearly always met by then, and otherwise the first runs to the end. */
    static constexpr size_t CHECKED_BLOCKS = 32;

    using Metrics = Ints[REGISTERS];

    static void Quantise(const float* llrs, size_t count, int32_t* soft)
    {
        const auto convert = [](const float* from, int32_t* to) {
            const Floats clipped =
                xsimd::min(xsimd::max(Floats::load_unaligned(from), Floats(-CLIP)), Floats(CLIP));
            (xsimd::to_int(clipped * STEPS_PER_UNIT) << MEMORY).store_unaligned(to);
        };
        size_t i = 0;
        for (; i + LANES <= count; i += LANES)
        {
            convert(llrs + i, soft + i);
        }
        float rest[LANES] = {};
        int32_t converted[LANES];
        std::memcpy(rest, llrs + i, (count - i) * sizeof(float));
        convert(rest, converted);
        std::memcpy(soft + i, converted, (count - i) * sizeof(int32_t));
    }

    template <size_t PHASE>
    static void Step(const int32_t* soft, Ints* metrics)
    {
        constexpr size_t BIT = size_t{1} << PHASE;
        const Ints negateA =
            MakeBatch<Ints>([](size_t lane) { return GetOutputA(lane, PHASE) ? 0 : -1; });
        const Ints negateB =
            MakeBatch<Ints>([](size_t lane) { return GetOutputB(lane, PHASE) ? 0 : -1; });
        const Ints a = (Ints(soft[2 * PHASE]) ^ negateA) - negateA;
        const Ints b = (Ints(soft[2 * PHASE + 1]) ^ negateB) - negateB;
        const Ints sum = a + b;
        const Ints difference = a - b;

        Ints next[REGISTERS];
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            const bool flipA = GetOutputA(r * LANES, PHASE);
            const Ints branch = flipA == GetOutputB(r * LANES, PHASE) ? sum : difference;
            const Ints other = SwapLanes<BIT % LANES>(metrics[r ^ (BIT / LANES)]);
            next[r] = flipA ? xsimd::max(metrics[r] - branch, other + branch)
                            : xsimd::max(metrics[r] + branch, other - branch);
        }
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            metrics[r] = next[r];
        }
    }

    /** Takes the part that all metrics share out of them, and the tags. */
    static void Level(Metrics& metrics)
    {
        const Ints level(metrics[0].get(0) & ~TAG);
#pragma GCC unroll 16
        for (Ints& metric : metrics)
        {
            metric = (metric & Ints(~TAG)) - level;
        }
    }

    /**
     * One block for each set of metrics, `apart` blocks from one another. Stores, for each place,
     * the tags of the block's four groups of six steps.
     */
    template <size_t SETS>
    static void RunBlock(const int32_t* soft, size_t apart, Metrics* sets, int32_t* history)
    {
        const Ints lanes = MakeBatch<Ints>([](size_t lane) { return lane; });
        Metrics tags[SETS];
        const auto forEach = [](const auto& act) {
#pragma GCC unroll 32
            for (size_t i = 0; i < SETS * REGISTERS; ++i)
            {
                act(i / REGISTERS, i % REGISTERS);
            }
        };
        const auto step = [&](auto phase) {
#pragma GCC unroll 2
            for (size_t set = 0; set < SETS; ++set)
            {
                Step<decltype(phase)::value>(soft + set * apart * 2 * VITERBI_BLOCK_STEPS,
                                             sets[set]);
            }
        };
        forEach([&](size_t set, size_t r) { tags[set][r] = Ints(0); });
        for (size_t group = 0; group < VITERBI_BLOCK_STEPS / MEMORY; ++group, soft += 2 * MEMORY)
        {
            forEach([&](size_t set, size_t r) {
                sets[set][r] =
                    (sets[set][r] & Ints(~TAG)) | (lanes + static_cast<int32_t>(r * LANES));
            });
            step(std::integral_constant<size_t, 0>());
            step(std::integral_constant<size_t, 1>());
            step(std::integral_constant<size_t, 2>());
            step(std::integral_constant<size_t, 3>());
            step(std::integral_constant<size_t, 4>());
            step(std::integral_constant<size_t, 5>());
            forEach([&](size_t set, size_t r) {
                tags[set][r] = (tags[set][r] << MEMORY) | (sets[set][r] & Ints(TAG));
            });
        }
        forEach([&](size_t set, size_t r) {
            tags[set][r].store_unaligned(history + set * apart * STATES + r * LANES);
        });
#pragma GCC unroll 2
        for (size_t set = 0; set < SETS; ++set)
        {
            Level(sets[set]);
        }
    }

    static void RunForward(const int32_t* soft, size_t blocks, int32_t* history)
    {
        Metrics sets[2];
#pragma GCC unroll 16
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            sets[0][r] =
                MakeBatch<Ints>([r](size_t lane) { return r + lane == 0 ? 0 : IMPOSSIBLE; });
            sets[1][r] = Ints(0);
        }
        const size_t half = REGISTERS <= 4 && blocks >= 8 ? blocks / 2 : 0;
        const size_t offset = blocks - half;
        Metrics guessed[CHECKED_BLOCKS];
        size_t block = 0;
        for (; block < half; ++block)
        {
            RunBlock<2>(soft + 2 * VITERBI_BLOCK_STEPS * block,
                        offset,
                        sets,
                        history + STATES * block);
            if (block < CHECKED_BLOCKS)
            {
#pragma GCC unroll 16
                for (size_t r = 0; r < REGISTERS; ++r)
                {
                    guessed[block][r] = sets[1][r];
                }
            }
        }
        for (; block < blocks; ++block)
        {
            RunBlock<1>(soft + 2 * VITERBI_BLOCK_STEPS * block, 0, sets, history + STATES * block);
            if (block >= offset && block - offset < CHECKED_BLOCKS)
            {
                Ints difference(0);
#pragma GCC unroll 16
                for (size_t r = 0; r < REGISTERS; ++r)
                {
                    difference |= guessed[block - offset][r] ^ sets[0][r];
                }
                if (xsimd::all(difference == Ints(0)))
                {
                    return;
                }
            }
        }
    }

    static void TraceBack(const int32_t* history, size_t blocks, size_t padding, uint8_t* bits)
    {
        uint32_t place = 0;
        for (size_t block = blocks; block-- > 0;)
        {
            uint32_t inputs = 0;
            for (size_t shift = 0; shift < VITERBI_BLOCK_STEPS; shift += MEMORY)
            {
                inputs = (inputs << MEMORY) | place;
                place = (history[block * STATES + place] >> shift) & TAG;
            }
            // One multiplication spreads a byte's bits over eight bytes.
            uint64_t spread[VITERBI_BLOCK_STEPS / 8];
            for (size_t i = 0; i < VITERBI_BLOCK_STEPS / 8; ++i)
            {
                const uint64_t picked =
                    (((inputs >> (8 * i)) & 0xff) * 0x0101010101010101U) & 0x8040201008040201;
                spread[i] = ((picked + 0x7f7f7f7f7f7f7f7f) >> 7) & 0x0101010101010101;
            }
            if (block > 0)
            {
                std::memcpy(bits + block * VITERBI_BLOCK_STEPS - padding, spread, sizeof spread);
            }
            else
            {
                std::memcpy(bits,
                            reinterpret_cast<const uint8_t*>(spread) + padding,
                            sizeof spread - padding);
            }
        }
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_VITERBI_IMPL_H

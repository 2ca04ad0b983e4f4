// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VECTOR_VITERBI_IMPL_H
#define CODED_OFDM_VECTOR_VITERBI_IMPL_H

#include "trellis-places-impl.h"
#include "vector-lanes-impl.h"

#include "ns3/simd-kernels.h"

namespace ns3::codedofdm
{

/**
 * A Viterbi decoder that keeps all 64 metrics in registers, as costs of 16 bits.
 *
 * A metric's low three bits name the place that its path had three steps before. They ride through
 * min() for free, so there are no decisions to extract, and traceback takes three bits at a time.
 *
 * Soft values are taken in steps of 1/64. A bit then costs at most 32, and a path lies at most 128
 * behind the best. Both limits only flatter a path that is e^32 times less likely than another, so
 * they change nothing while the soft values are honest. Where the best path itself has to pay that
 * much they are not, and the frame is decoded again with coarser steps.
 *
 * Each step waits for the one before. So several stretches of the frame run side by side, all but
 * the first from a guess. Each then runs on into the next until its metrics are those that the
 * next had at that point, from where the two cannot differ. Traceback does the same.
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
        Frame frame{llrs,
                    blocks,
                    blocks * VITERBI_BLOCK_STEPS - steps,
                    FINEST_STEPS_PER_UNIT,
                    reinterpret_cast<Record*>(work)};
        if (blocks == 0)
        {
            return;
        }
        while (RunForward(frame) > MOST_GROWTH && frame.stepsPerUnit > 1)
        {
            frame.stepsPerUnit /= 4;
        }
        TraceBack(frame);
        WriteBits(frame, bits);
    }

  private:
    using Shorts = xsimd::batch<int16_t, Arch>;
    using Floats = xsimd::batch<float, Arch>;

    static constexpr size_t LANES = Shorts::size;
    static constexpr size_t REGISTERS = STATES / LANES;
    static constexpr size_t GROUPS = VITERBI_BLOCK_STEPS / MEMORY;
    /** The stretches whose metrics fill eight registers. */
    static constexpr size_t MOST_SETS = 8 / REGISTERS;
    static constexpr size_t TRACES = 4;

    static constexpr int TAG_BITS = 3;
    static constexpr int16_t TAG = (1 << TAG_BITS) - 1;
    static constexpr int16_t BEST = INT16_MIN;
    static constexpr int16_t WORST = INT16_MAX;
    static constexpr float CLIP = 256;
    static constexpr float FINEST_STEPS_PER_UNIT = 64;
    static constexpr float MOST_STEPS = 2047; ///< in one soft value
    /** What the best path may pay in a block: three quarters of a bit's limit. */
    static constexpr int MOST_GROWTH = 1536 << TAG_BITS;

    using Metrics = Shorts[REGISTERS];
    /** Of each step, for the outputs (A, B) = 00, 10, 01 and 11. */
    using Costs = int16_t[VITERBI_BLOCK_STEPS][4];

    /** What is kept of a block. */
    struct __attribute__((may_alias)) Record
    {
        /** By place: the low three bits that the path flipped in the group's first half, and the
         * high three in its second. */
        uint8_t flips[GROUPS][STATES];
        int16_t metrics[STATES]; ///< at its end
        int32_t growth;          ///< of the best metric
        uint8_t places[GROUPS];  ///< of the decoded path, at each group's end
        uint8_t unused[56];      ///< fills a cache line
    };

    static_assert(sizeof(Record) <= sizeof(int32_t) * GetViterbiWorkSize(1));

    struct Frame
    {
        const float* llrs;
        size_t blocks;
        size_t padding; ///< steps ahead of the first, which hold the path in state 0
        float stepsPerUnit;
        Record* records;
    };

    /** The two halves of the metrics interleave, so that their flips can share 16 bits. */
    static constexpr size_t GetPlace(size_t position)
    {
        return 2 * position % STATES + 2 * position / STATES;
    }

    static constexpr size_t GetOutputs(size_t position, size_t phase)
    {
        return (GetOutputA(GetPlace(position), phase) ? 1 : 0) +
               (GetOutputB(GetPlace(position), phase) ? 2 : 0);
    }

    /** From a step's four costs, repeated, to each lane's. */
    template <size_t PHASE, size_t FLIPPED>
    struct CostPattern
    {
        static constexpr size_t GetSource(size_t lane)
        {
            return lane / 4 * 4 + (GetOutputs(lane, PHASE) ^ FLIPPED);
        }
    };

    /** As floats where it can, for which compilers choose quicker instructions. */
    template <size_t MASK>
    static Shorts Swap(Shorts batch)
    {
        return MASK < 2 ? SwapLanes<MASK>(batch)
                        : CastLanes<Shorts>(SwapLanes<MASK / 2>(CastLanes<Floats>(batch)));
    }

    static void GetCosts(const Frame& frame, size_t block, Costs& costs)
    {
        constexpr size_t COUNT = 2 * VITERBI_BLOCK_STEPS;
        float padded[COUNT];
        const float* llrs = padded;
        if (block == 0)
        {
            std::memset(padded, 0, sizeof padded);
            std::memcpy(padded + 2 * frame.padding,
                        frame.llrs,
                        (COUNT - 2 * frame.padding) * sizeof(float));
        }
        else
        {
            llrs = frame.llrs + (block * COUNT - 2 * frame.padding);
        }
        const float clip = CLIP * frame.stepsPerUnit;
        const Floats most(clip < MOST_STEPS ? clip : MOST_STEPS);
        const auto signs = MakeBatch<Shorts>(
            [](size_t lane) { return lane % 2 == 0 ? 1 << TAG_BITS : -(1 << TAG_BITS); });
#pragma GCC unroll 6
        for (size_t i = 0; i < COUNT; i += Floats::size)
        {
            const Floats scaled = Floats::load_unaligned(llrs + i) * frame.stepsPerUnit;
            const auto soft =
                CastLanes<Shorts>(xsimd::to_int(xsimd::min(xsimd::max(scaled, -most), most)));
            // What it costs to take A for a zero or a one, and then B.
            const Shorts each =
                xsimd::max(PickLanes<FourPattern<0, 0, 2, 2>>(soft) * signs, Shorts(0));
            (PickLanes<FourPattern<0, 1, 0, 1>>(each) + PickLanes<FourPattern<2, 2, 3, 3>>(each))
                .store_unaligned(costs[i / 2]);
        }
        for (size_t step = 0; block == 0 && step < frame.padding; ++step)
        {
            costs[step][1] = costs[step][2] = costs[step][3] = WORST;
        }
    }

    template <size_t PHASE>
    static void Step(const int16_t* costs, Metrics& metrics)
    {
        constexpr size_t BIT = size_t{1} << (PHASE + MEMORY - 1) % MEMORY;
        int64_t word = 0;
        std::memcpy(&word, costs, sizeof word);
        const auto repeated = CastLanes<Shorts>(xsimd::batch<int64_t, Arch>(word));
        const Shorts branches[] = {PickLanes<CostPattern<PHASE, 0>>(repeated),
                                   PickLanes<CostPattern<PHASE, 1>>(repeated),
                                   PickLanes<CostPattern<PHASE, 2>>(repeated),
                                   PickLanes<CostPattern<PHASE, 3>>(repeated)};
        Metrics next;
#pragma GCC unroll 8
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            const size_t own = GetOutputs(r * LANES, PHASE);
            const Shorts other = Swap<BIT % LANES>(metrics[r ^ (BIT / LANES)]);
            next[r] = xsimd::min(xsimd::sadd(metrics[r], branches[own]),
                                 xsimd::sadd(other, branches[own ^ 3]));
        }
#pragma GCC unroll 8
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            metrics[r] = next[r];
        }
    }

    /** For half a group. Inverted, so that a tie goes to the path whose oldest input is a one. */
    static Shorts GetTags(size_t r, size_t half)
    {
        return MakeBatch<Shorts>([r, half](size_t lane) {
            return ~(GetPlace(r * LANES + lane) >> (half * TAG_BITS)) & TAG;
        });
    }

    /** Takes the flips out of the tags, and sets those for the next half. */
    template <size_t HALF>
    static void Retag(Metrics& metrics, Shorts* flips)
    {
        Metrics flipped;
#pragma GCC unroll 8
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            flipped[r] = metrics[r] & Shorts(TAG);
            metrics[r] = (metrics[r] ^ flipped[r]) | GetTags(r, 1 - HALF);
        }
#pragma GCC unroll 4
        for (size_t r = 0; r < REGISTERS / 2; ++r)
        {
            const Shorts both = flipped[r] | (flipped[r + REGISTERS / 2] << 8);
            const auto own = [r](size_t half) {
                return (GetTags(r, half) | (GetTags(r + REGISTERS / 2, half) << 8))
                       << static_cast<int>(half * TAG_BITS);
            };
            flips[r] = HALF == 0 ? both : (flips[r] | (both << TAG_BITS)) ^ (own(0) | own(1));
        }
    }

    template <size_t MASK = 1>
    static Shorts GetLeast(Shorts batch)
    {
        if constexpr (MASK >= LANES)
        {
            return batch;
        }
        else
        {
            return GetLeast<2 * MASK>(xsimd::min(batch, Swap<MASK>(batch)));
        }
    }

    /** Brings the best metric back to BEST. */
    static void Level(Metrics& metrics, Record& record)
    {
        Shorts least = metrics[0];
#pragma GCC unroll 8
        for (size_t r = 1; r < REGISTERS; ++r)
        {
            least = xsimd::min(least, metrics[r]);
        }
        const Shorts growth = (GetLeast(least) & Shorts(~TAG)) ^ Shorts(BEST);
        record.growth = static_cast<uint16_t>(growth.get(0));
#pragma GCC unroll 8
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            metrics[r] -= growth;
            metrics[r].store_unaligned(record.metrics + r * LANES);
        }
    }

    /** One block for each set of metrics, `apart` blocks from one another. */
    template <size_t SETS>
    static void RunBlock(const Frame& frame, size_t block, size_t apart, Metrics* sets)
    {
        const auto forEach = [](const auto& act) {
#pragma GCC unroll 4
            for (size_t set = 0; set < SETS; ++set)
            {
                act(set);
            }
        };
        alignas(64) Costs costs[SETS];
        for (size_t set = 0; set < SETS; ++set)
        {
            GetCosts(frame, block + set * apart, costs[set]);
        }
        Record* records = frame.records + block;
#pragma GCC unroll 1
        for (size_t group = 0; group < GROUPS; ++group)
        {
            const auto step = [&](auto phase) {
                forEach([&](size_t set) {
                    Step<decltype(phase)::value>(costs[set][group * MEMORY + phase], sets[set]);
                });
            };
            Shorts flips[SETS][REGISTERS / 2];
            step(std::integral_constant<size_t, 0>());
            step(std::integral_constant<size_t, 1>());
            step(std::integral_constant<size_t, 2>());
            forEach([&](size_t set) { Retag<0>(sets[set], flips[set]); });
            step(std::integral_constant<size_t, 3>());
            step(std::integral_constant<size_t, 4>());
            step(std::integral_constant<size_t, 5>());
            forEach([&](size_t set) {
                Retag<1>(sets[set], flips[set]);
                auto* words = reinterpret_cast<int16_t*>(records[set * apart].flips[group]);
#pragma GCC unroll 4
                for (size_t r = 0; r < REGISTERS / 2; ++r)
                {
                    flips[set][r].store_unaligned(words + r * LANES);
                }
            });
        }
        forEach([&](size_t set) { Level(sets[set], records[set * apart]); });
    }

    /** Runs each set through its own `length` blocks: the first from state 0, the others blind. */
    template <size_t SETS>
    static void RunStretches(const Frame& frame, size_t length)
    {
        Metrics sets[SETS];
#pragma GCC unroll 8
        for (size_t i = 0; i < SETS * REGISTERS; ++i)
        {
            const auto start = MakeBatch<Shorts>(
                [i](size_t lane) { return i >= REGISTERS || i + lane == 0 ? BEST : WORST & ~TAG; });
            sets[i / REGISTERS][i % REGISTERS] = start | GetTags(i % REGISTERS, 0);
        }
        for (size_t block = 0; block < length; ++block)
        {
            RunBlock<SETS>(frame, block, length, sets);
        }
    }

    /** Runs on from this block. Returns the first whose metrics were right as they stood. */
    static size_t Mend(const Frame& frame, size_t block, size_t guessedBlocks)
    {
        Metrics metrics;
        int16_t guessed[STATES];
#pragma GCC unroll 8
        for (size_t r = 0; r < REGISTERS; ++r)
        {
            metrics[r] = Shorts::load_unaligned(frame.records[block - 1].metrics + r * LANES);
        }
        for (; block < frame.blocks; ++block)
        {
            std::memcpy(guessed, frame.records[block].metrics, sizeof guessed);
            RunBlock<1>(frame, block, 0, &metrics);
            if (block < guessedBlocks &&
                std::memcmp(guessed, frame.records[block].metrics, sizeof guessed) == 0)
            {
                break;
            }
        }
        return block;
    }

    /** Returns the most that the best path paid in a block, or to end in state 0. */
    static int RunForward(const Frame& frame)
    {
        // A stretch must be longer than the few blocks that it takes to mend it.
        constexpr size_t SOME_SETS = MOST_SETS < 2 ? 1 : 2;
        const size_t sets = frame.blocks >= 48 ? MOST_SETS : SOME_SETS;
        const size_t length = frame.blocks >= 10 ? frame.blocks / sets : 1;
        const size_t guessed = frame.blocks >= 10 ? sets * length : 1;
        if (guessed == 1)
        {
            RunStretches<1>(frame, length);
        }
        else
        {
            sets == MOST_SETS ? RunStretches<MOST_SETS>(frame, length)
                              : RunStretches<SOME_SETS>(frame, length);
        }
        for (size_t block = length; block < frame.blocks;)
        {
            block = (Mend(frame, block, guessed) / length + 1) * length;
        }
        int most = frame.records[frame.blocks - 1].metrics[0] - BEST;
        for (size_t block = 0; block < frame.blocks; ++block)
        {
            most = frame.records[block].growth > most ? frame.records[block].growth : most;
        }
        return most;
    }

    /** From the path's place at the block's end to that at its start. */
    static size_t TraceBlock(Record& record, size_t place)
    {
#pragma GCC unroll 4
        for (size_t i = 1; i <= GROUPS; ++i)
        {
            record.places[GROUPS - i] = static_cast<uint8_t>(place);
            place ^= record.flips[GROUPS - i][place] & (TAG << TAG_BITS);
            place ^= record.flips[GROUPS - i][place] & TAG;
        }
        return place;
    }

    static void TraceBack(const Frame& frame)
    {
        const size_t length = frame.blocks < 4 * TRACES ? 0 : frame.blocks / TRACES;
        size_t starts[TRACES] = {};
        for (size_t block = length; block-- > 0;)
        {
#pragma GCC unroll 4
            for (size_t i = 0; i < TRACES; ++i)
            {
                starts[i] = TraceBlock(frame.records[i * length + block], starts[i]);
            }
        }
        size_t place = 0;
        for (size_t block = frame.blocks; block-- > 0;)
        {
            if (block < TRACES * length && frame.records[block].places[GROUPS - 1] == place)
            {
                place = starts[block / length];
                block -= block % length;
            }
            else
            {
                place = TraceBlock(frame.records[block], place);
            }
        }
    }

    /** A group's last place is its six inputs. */
    static void WriteBits(const Frame& frame, uint8_t* bits)
    {
        const auto spread = [](const Record& record, uint8_t* out) {
            uint64_t inputs = 0;
#pragma GCC unroll 4
            for (size_t group = 0; group < GROUPS; ++group)
            {
                inputs |= uint64_t{record.places[group]} << (group * MEMORY);
            }
#pragma GCC unroll 3
            for (size_t i = 0; i < VITERBI_BLOCK_STEPS; i += 8)
            {
                // One multiplication spreads a byte's bits over eight bytes.
                const uint64_t picked =
                    (((inputs >> i) & 0xff) * 0x0101010101010101U) & 0x8040201008040201;
                const uint64_t bytes = ((picked + 0x7f7f7f7f7f7f7f7f) >> 7) & 0x0101010101010101;
                std::memcpy(out + i, &bytes, sizeof bytes);
            }
        };
        uint8_t first[VITERBI_BLOCK_STEPS];
        spread(frame.records[0], first);
        std::memcpy(bits, first + frame.padding, VITERBI_BLOCK_STEPS - frame.padding);
        for (size_t block = 1; block < frame.blocks; ++block)
        {
            spread(frame.records[block], bits + block * VITERBI_BLOCK_STEPS - frame.padding);
        }
    }
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VECTOR_VITERBI_IMPL_H

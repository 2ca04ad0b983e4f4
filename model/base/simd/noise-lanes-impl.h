// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NOISE_LANES_IMPL_H
#define CODED_OFDM_NOISE_LANES_IMPL_H

#include <cstddef>
#include <cstdint>

// Every noise kernel runs the same 16 xoshiro128++ generators, however wide its vectors are, so a
// key gives the same noise on every processor. A block is their 16 cosines, then their 16 sines.
//
// The functions are static: each instruction set's file must keep its own copy.

namespace ns3::codedofdm
{

constexpr size_t NOISE_LANES = 16;
constexpr size_t NOISE_BLOCK = 2 * NOISE_LANES;

/** Steps a SplitMix64 generator. */
static inline uint64_t
SplitMix(uint64_t& state)
{
    state += 0x9e3779b97f4a7c15;
    uint64_t word = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    return word ^ (word >> 31);
}

/** Word w of lane l goes to seeds[w * NOISE_LANES + l]. */
static inline void
SeedNoiseLanes(uint64_t key, uint32_t* seeds)
{
    for (size_t i = 0; i < 4 * NOISE_LANES; i += 2)
    {
        const uint64_t word = SplitMix(key);
        seeds[i] = static_cast<uint32_t>(word);
        seeds[i + 1] = static_cast<uint32_t>(word >> 32);
    }
}

/** Steps one generator, or a vector of them. */
template <typename Word>
static inline Word
NextNoiseWord(Word* state)
{
    const Word sum = state[0] + state[3];
    const Word word = ((sum << 7) | (sum >> 25)) + state[0];
    const Word shifted = state[1] << 9;
    state[2] = state[2] ^ state[0];
    state[3] = state[3] ^ state[1];
    state[1] = state[1] ^ state[2];
    state[0] = state[0] ^ state[3];
    state[2] = state[2] ^ shifted;
    state[3] = (state[3] << 11) | (state[3] >> 21);
    return word;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_NOISE_LANES_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-scrambler.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** The sequence from the all-ones register, and where each other register joins it. */
struct Sequence
{
    static constexpr size_t RUN = 8 * SCRAMBLER_PERIOD;

    std::array<uint8_t, RUN + SCRAMBLER_PERIOD> bits{};
    std::array<uint8_t, SCRAMBLER_PERIOD + 1> starts{};

    constexpr Sequence()
    {
        unsigned state = 127;
        for (size_t i = 0; i < bits.size(); ++i)
        {
            starts[state] = static_cast<uint8_t>(i % SCRAMBLER_PERIOD);
            bits[i] = ((state >> 6) ^ (state >> 3)) & 1;
            state = ((state << 1) | bits[i]) & 127;
        }
    }
};

constexpr Sequence SEQUENCE;

} // namespace

void
Scramble(unsigned seed, uint8_t* bits, size_t count, bool isLong)
{
    if (isLong)
    {
        for (size_t i = 0; i < count; ++i, seed = seed >> 1 | ((seed ^ seed >> 2) & 1) << 10)
        {
            bits[i] ^= seed & 1;
        }
        return;
    }
    const uint8_t* sequence = SEQUENCE.bits.data() + SEQUENCE.starts[seed & 127];
    for (size_t first = 0; first < count; first += Sequence::RUN)
    {
        const size_t size = std::min(Sequence::RUN, count - first);
        for (size_t i = 0; i < size; ++i)
        {
            bits[first + i] ^= sequence[i];
        }
    }
}

void
Descramble(uint8_t* bits, size_t count, bool isLong)
{
    if (isLong)
    {
        Scramble(std::accumulate(std::reverse_iterator(bits + 11),
                                 std::reverse_iterator(bits),
                                 0U,
                                 [](unsigned seed, uint8_t bit) { return 2 * seed + bit; }),
                 bits,
                 count,
                 true);
        return;
    }
    // The first SERVICE bits are zeros, so scrambled they are the register as it stands after them.
    constexpr size_t SEED_BITS = 7;
    unsigned state = 0;
    for (size_t i = 0; i < SEED_BITS; ++i)
    {
        state = (state << 1) | bits[i];
    }
    Scramble(static_cast<uint8_t>(state), bits + SEED_BITS, count - SEED_BITS);
}

float
GetPilotPolarity(size_t symbol)
{
    return SEQUENCE.bits[symbol % SCRAMBLER_PERIOD] == 0 ? 1.0F : -1.0F;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_RANDOM_H
#define CODED_OFDM_FRAME_RANDOM_H

#include "ns3/coded-ofdm-types.h"

#include <array>

namespace ns3::codedofdm
{

/**
 * A xoshiro256++ generator that is cheap to key. Each frame has its own, keyed by the seed and
 * the frame's number, so a result does not depend on which thread sent the frame.
 */
class Random
{
  public:
    explicit Random(uint64_t seed, uint64_t stream = 0, uint64_t substream = 0);

    uint64_t GetWord();
    /** Uniform on (0, 1). */
    double GetUniform();
    /** Uniform on 0 ... count - 1. */
    uint32_t GetIndex(uint32_t count);
    /** Gaussian with mean 0 and variance 1. */
    double GetNormal();
    /** Fills the buffer with zeros and ones, one a byte. */
    void FillBits(uint8_t* bits, size_t count);
    /** Adds circular Gaussian noise of this total variance to each value. */
    void AddNoise(Complex* values, size_t count, float variance);

    /** Counts up from the frame's number, for a source that replays its draws in order. */
    uint64_t TakeTurn()
    {
        return m_turn++;
    }

  private:
    std::array<uint64_t, 4> m_state{};
    uint64_t m_turn;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_RANDOM_H

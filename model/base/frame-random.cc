// SPDX-License-Identifier: GPL-2.0-only

#include "frame-random.h"

#include "simd/noise-lanes-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

uint64_t
RotateLeft(uint64_t word, int bits)
{
    return (word << bits) | (word >> (64 - bits));
}

} // namespace

Random::Random(uint64_t seed, uint64_t stream, uint64_t substream)
    : m_turn(stream + substream)
{
    uint64_t key = SplitMix(seed) ^ stream;
    key = SplitMix(key) ^ substream;
    key = SplitMix(key);
    for (auto& word : m_state)
    {
        word = SplitMix(key);
    }
}

uint64_t
Random::GetWord()
{
    const uint64_t word = RotateLeft(m_state[0] + m_state[3], 23) + m_state[0];
    const uint64_t shifted = m_state[1] << 17;
    m_state[2] ^= m_state[0];
    m_state[3] ^= m_state[1];
    m_state[1] ^= m_state[2];
    m_state[0] ^= m_state[3];
    m_state[2] ^= shifted;
    m_state[3] = RotateLeft(m_state[3], 45);
    return word;
}

double
Random::GetUniform()
{
    return (static_cast<double>(GetWord() >> 12) + 0.5) * 0x1p-52;
}

uint32_t
Random::GetIndex(uint32_t count)
{
    return static_cast<uint32_t>(GetWord() % count);
}

double
Random::GetNormal()
{
    const double radius = std::sqrt(-2 * std::log(GetUniform()));
    return radius * std::cos(2 * PI * GetUniform());
}

void
Random::FillBits(uint8_t* bits, size_t count)
{
    // Each word's bytes give eight groups of eight bits.
    for (size_t first = 0; first < count; first += 64)
    {
        const uint64_t word = GetWord();
        std::array<uint64_t, 8> groups{};
        for (size_t i = 0; i < groups.size(); ++i)
        {
            groups[i] = (word >> i) & 0x0101010101010101;
        }
        std::copy_n(reinterpret_cast<const uint8_t*>(groups.data()),
                    std::min<size_t>(64, count - first),
                    bits + first);
    }
}

void
Random::AddNoise(Complex* values, size_t count, float variance)
{
    GetKernels().addNoise(reinterpret_cast<float*>(values),
                          2 * count,
                          std::sqrt(variance / 2),
                          GetWord());
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "peers.h"

#include <algorithm>
#include <bitset>
#include <cstring>
#include <volk/volk.h>

namespace ns3::codedofdm
{

VolkViterbi::VolkViterbi(const std::vector<std::vector<float>>& llrs)
    : m_decisions(llrs.front().size() / 16 + 2)
{
    for (const auto& frame : llrs)
    {
        auto& bytes = m_frames.emplace_back();
        for (const float llr : frame)
        {
            bytes.push_back(static_cast<uint8_t>(std::clamp(128 + 12 * llr, 0.0F, 255.0F)));
        }
    }
    for (unsigned state = 0; state < 32; ++state)
    {
        // 133 and 171 in octal, read from the other end.
        m_branches.bytes[state] = std::bitset<7>(2 * state & 109).count() % 2 == 1 ? 255 : 0;
        m_branches.bytes[32 + state] = std::bitset<7>(2 * state & 79).count() % 2 == 1 ? 255 : 0;
    }
}

void
VolkViterbi::Decode(size_t frame, uint8_t* bits)
{
    const auto steps = static_cast<unsigned>(m_frames[frame].size() / 2);
    Row metrics{};
    Row next{};
    std::fill_n(metrics.bytes + 1, 63, 63);
    auto* decisions = reinterpret_cast<uint8_t*>(m_decisions.data());
    std::memset(decisions, 0, m_decisions.size() * sizeof(Row));
    volk_8u_x4_conv_k7_r2_8u(next.bytes,
                             metrics.bytes,
                             m_frames[frame].data(),
                             decisions,
                             steps - 6,
                             6,
                             m_branches.bytes);
    uint64_t state = 0;
    for (size_t step = steps; step-- > 0;)
    {
        uint64_t word = 0;
        std::memcpy(&word, decisions + 8 * step, sizeof(word));
        bits[step] = state & 1;
        state = (state >> 1) | (((word >> state) & 1) << 5);
    }
}

} // namespace ns3::codedofdm

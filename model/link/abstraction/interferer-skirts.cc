// SPDX-License-Identifier: GPL-2.0-only

#include "effective-sinr-impl.h"
#include "interferer-skirts-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** How far the leakage is followed. */
constexpr size_t SKIRT_TONES = 24;
/** The neighbours' sum for white noise, which has no correlation. */
constexpr float WHITE_SKIRT = 1.0F / 6;

} // namespace

InterfererSkirts::InterfererSkirts(const SymbolFormat& format)
{
    const auto [lowest, highest] = std::minmax_element(format.tones.begin(), format.tones.end());
    for (const int tone : format.tones)
    {
        m_bins.push_back(SKIRT_TONES + tone - *lowest);
    }
    m_powers.resize(*highest - *lowest + 1 + 2 * SKIRT_TONES);
    m_leaks.resize(m_powers.size());
}

const ChannelState&
InterfererSkirts::Charge(const ChannelState& state)
{
    for (size_t t = 0; t < m_bins.size(); ++t)
    {
        m_powers[m_bins[t]] = state.toneNoise[t];
    }
    std::fill(m_leaks.begin(), m_leaks.end(), 0);
    for (size_t d = 1; d <= SKIRT_TONES; ++d)
    {
        const auto share = static_cast<float>(1 / (2 * PI * PI * d * d));
        for (size_t bin = SKIRT_TONES; bin < m_powers.size() - SKIRT_TONES; ++bin)
        {
            m_leaks[bin] += share * (m_powers[bin - d] + m_powers[bin + d]);
        }
    }
    // Each tone's share of its noise that has leaked there.
    m_state = state;
    for (size_t t = 0; t < m_bins.size(); ++t)
    {
        const float extra = state.toneNoise[t];
        const float leak = (m_leaks[m_bins[t]] - WHITE_SKIRT * extra) / (1 - WHITE_SKIRT);
        m_state.toneNoise[t] = std::clamp(leak, 0.0F, extra) / (state.noise + extra);
    }
    // The product of two tones' shares is their squared correlation. That cost is of second order,
    // and is not trusted past a factor of two.
    const float cost = CORRELATION_COST * GetMean(m_state.toneNoise);
    for (size_t t = 0; t < m_bins.size(); ++t)
    {
        const float extra = state.toneNoise[t];
        m_state.toneNoise[t] =
            extra + (state.noise + extra) * std::min(cost * m_state.toneNoise[t], 1.0F);
    }
    return m_state;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "window-demodulator-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

WindowDemodulator::WindowDemodulator(const SymbolFormat& format)
    : m_format(format),
      m_modem(format)
{
    for (uint32_t n = 0; n < format.fftSize; ++n)
    {
        m_ramp.emplace_back(static_cast<float>(n) - static_cast<float>(format.fftSize - 1) / 2);
    }
}

bool
WindowDemodulator::Feels(double drift, float noise) const
{
    // The mean over the band of (pi x)^2 / 3, for a tone that is x spacings beside its bin.
    constexpr double NEGLIGIBLE_SHARE = 0.02;
    const double edge = PI * drift * m_format.fftSize / 2;
    return !m_format.Overlaps() && edge * edge / 9 > NEGLIGIBLE_SHARE * noise;
}

void
WindowDemodulator::SetDrift(double drift, float noise)
{
    m_factors.clear();
    for (size_t t = 0; t < m_format.tones.size() && Feels(drift, noise); ++t)
    {
        m_factors.emplace_back(0, -2 * PI * drift * m_format.tones[t] / m_format.fftSize);
    }
}

// The transform at each tone's true frequency, to first order in the drift.
void
WindowDemodulator::Demodulate(const Complex* samples, size_t symbols, Complex* rows)
{
    m_modem.Demodulate(samples, symbols, 0, rows);
    if (m_factors.empty())
    {
        return;
    }
    const size_t tones = m_factors.size();
    m_ramped.resize(symbols * m_format.strideSamples);
    m_slopes.resize(symbols * tones);
    for (size_t first = m_format.guardSamples; first < m_ramped.size();
         first += m_format.strideSamples)
    {
        GetKernels().multiply(samples + first, m_ramp.data(), &m_ramped[first], m_ramp.size());
    }
    m_modem.Demodulate(m_ramped.data(), symbols, 0, m_slopes.data());
    for (size_t first = 0; first < m_slopes.size(); first += tones)
    {
        GetKernels().multiply(&m_slopes[first], m_factors.data(), &m_slopes[first], tones);
    }
    std::transform(m_slopes.begin(), m_slopes.end(), rows, rows, std::plus<>());
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "equaliser-setting-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

constexpr double LEAST_NOISE = 1e-6;
constexpr double MOST_NOISE = 1e3;
/** The share of the leakage's scale that the equaliser is designed for. */
constexpr double DESIGN_SHARE = 0.3;
/** Leakage is left out while that share of it is this far below the noise. */
constexpr double NEGLIGIBLE = 3e-3;

} // namespace

EqualiserPlanner::EqualiserPlanner(const SymbolFormat& format,
                                   const std::vector<double>& delaysSamples)
    : m_format(format),
      m_toneResponse(format.tones, format.fftSize, delaysSamples)
{
}

void
EqualiserPlanner::SetOffset(double cfo)
{
    constexpr double LEAST_GAIN = 1e-3; // an offset of two spacings leaves none
    const size_t stride = m_format.strideSamples;
    m_cfo = cfo;
    m_ripple.resize(stride);
    double sum = 0;
    for (size_t n = 0; n < stride; ++n)
    {
        m_ripple[n] = Phasor(cfo * (static_cast<double>(2 * n + 1) / m_format.fftSize - 0.5) / 2);
        sum += m_ripple[n].real();
    }
    m_offsetGain = std::copysign(std::max(std::abs(sum) / m_format.strideSamples, LEAST_GAIN), sum);
    for (Complex& value : m_ripple)
    {
        value = value / static_cast<float>(m_offsetGain) - 1.0F;
    }
}

const EqualiserSetting&
EqualiserPlanner::Plan(const ChannelState& state)
{
    if (state.cfo != m_cfo)
    {
        SetOffset(state.cfo);
    }
    const double power = m_toneResponse.GetBandPower(state.gains.data()) + 1e-24;
    const auto normalise =
        [scale = static_cast<float>(1 / std::sqrt(power))](const std::vector<Complex>& from,
                                                           std::vector<Complex>& to) {
            to.resize(from.size());
            std::transform(from.begin(), from.end(), to.begin(), [scale](Complex gain) {
                return scale * gain;
            });
        };
    normalise(state.gains, m_setting.gains);
    normalise(state.slopes, m_setting.slopes);
    // The equaliser is made for white noise, so an interferer counts with its mean.
    const double interference =
        std::accumulate(state.toneNoise.begin(), state.toneNoise.end(), 0.0) /
        static_cast<double>(m_format.tones.size());
    const double trueNoise = (state.noise + interference) / (power * m_offsetGain * m_offsetGain);
    const double noise = std::clamp(trueNoise, LEAST_NOISE, MOST_NOISE);
    const double offset = DESIGN_SHARE * (1 / (m_offsetGain * m_offsetGain) - 1);
    const double doppler =
        state.slopes.empty() ? 0
                             : DESIGN_SHARE * m_toneResponse.GetBandPower(m_setting.slopes.data());
    double leakage = 0;
    m_setting.ripple.clear();
    if (offset > NEGLIGIBLE * noise)
    {
        m_setting.ripple = m_ripple;
        leakage += offset;
    }
    if (doppler > NEGLIGIBLE * noise)
    {
        leakage += doppler;
    }
    else
    {
        m_setting.slopes.clear();
    }
    m_setting.inputScale = static_cast<float>(1 / (m_offsetGain * std::sqrt(power)));
    m_setting.noise = static_cast<float>(noise);
    m_setting.designNoise = static_cast<float>(std::clamp(leakage, noise, MOST_NOISE));
    m_setting.weakening = static_cast<float>(noise / std::max(trueNoise, noise));
    return m_setting;
}

} // namespace ns3::codedofdm

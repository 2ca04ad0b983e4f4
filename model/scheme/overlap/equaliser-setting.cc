// SPDX-License-Identifier: GPL-2.0-only

#include "equaliser-setting-impl.h"

#include <algorithm>
#include <numeric>
#include <set>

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

std::vector<double>
GetStreamDelays(const SymbolFormat& format, const std::vector<double>& delaysSamples)
{
    const SpatialMapping mapping(format, format);
    std::set<double> delays;
    for (size_t antenna = 0; antenna < format.txAntennas; ++antenna)
    {
        for (const double delay : delaysSamples)
        {
            delays.insert(delay + static_cast<double>(mapping.GetDelaySamples(antenna)));
        }
    }
    return {delays.begin(), delays.end()};
}

} // namespace

EqualiserPlanner::EqualiserPlanner(const SymbolFormat& format,
                                   const std::vector<double>& delaysSamples)
    : m_format(format),
      m_mapping(format, format),
      m_delays(GetStreamDelays(format, delaysSamples)),
      m_toneResponse(format.tones, format.fftSize, m_delays)
{
    for (size_t antenna = 0; antenna < format.txAntennas; ++antenna)
    {
        const auto lag = static_cast<double>(m_mapping.GetDelaySamples(antenna));
        for (const double delay : delaysSamples)
        {
            m_places.push_back(std::lower_bound(m_delays.begin(), m_delays.end(), delay + lag) -
                               m_delays.begin());
        }
    }
}

void
EqualiserPlanner::JoinAntennas(const std::vector<Complex>& gains,
                               std::vector<Complex>& joined) const
{
    const size_t paths = m_places.size() / m_format.txAntennas;
    joined.assign(gains.empty() ? 0 : m_format.rxAntennas * m_format.streams * m_delays.size(), 0);
    for (size_t pair = 0; pair * paths < gains.size(); ++pair)
    {
        const size_t sender = pair % m_format.txAntennas;
        const size_t row =
            pair / m_format.txAntennas * m_format.streams + sender % m_format.streams;
        const float amplitude = m_mapping.GetAmplitude(sender);
        for (size_t p = 0; p < paths; ++p)
        {
            joined[row * m_delays.size() + m_places[sender * paths + p]] +=
                amplitude * gains[pair * paths + p];
        }
    }
}

double
EqualiserPlanner::GetPower(const std::vector<Complex>& joined)
{
    double power = 0;
    for (size_t first = 0; first < joined.size(); first += m_delays.size())
    {
        power += m_toneResponse.GetBandPower(&joined[first]);
    }
    return power / m_format.streams;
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
    JoinAntennas(state.gains, m_setting.gains);
    JoinAntennas(state.slopes, m_setting.slopes);
    const double power = GetPower(m_setting.gains) + 1e-24;
    for (std::vector<Complex>* gains : {&m_setting.gains, &m_setting.slopes})
    {
        for (Complex& gain : *gains)
        {
            gain *= static_cast<float>(1 / std::sqrt(power));
        }
    }
    double firstSamples = m_delays.back();
    m_setting.lastSamples = 0;
    for (size_t first = 0; first < m_setting.gains.size(); first += m_delays.size())
    {
        for (size_t p = 0; p < m_delays.size(); ++p)
        {
            if (m_setting.gains[first + p] != Complex())
            {
                firstSamples = std::min(firstSamples, m_delays[p]);
                m_setting.lastSamples = std::max(m_setting.lastSamples, m_delays[p]);
            }
        }
    }
    m_setting.spanSamples = std::max(m_setting.lastSamples - firstSamples, 0.0);
    // The equaliser is made for white noise, so an interferer counts with its mean.
    const double interference =
        std::accumulate(state.toneNoise.begin(), state.toneNoise.end(), 0.0) /
        static_cast<double>(m_format.tones.size());
    const double trueNoise = (state.noise + interference) / (power * m_offsetGain * m_offsetGain);
    const double noise = std::clamp(trueNoise, LEAST_NOISE, MOST_NOISE);
    const double offset = DESIGN_SHARE * (1 / (m_offsetGain * m_offsetGain) - 1);
    const double doppler = DESIGN_SHARE * GetPower(m_setting.slopes);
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
    m_setting.sinrScale = static_cast<float>(noise / std::max(trueNoise, noise));
    return m_setting;
}

} // namespace ns3::codedofdm

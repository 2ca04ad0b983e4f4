// SPDX-License-Identifier: GPL-2.0-only

#include "low-pass-filter.h"

#include "ns3/coded-ofdm-types.h"

#include <boost/math/special_functions/bessel.hpp>

namespace ns3::codedofdm
{
namespace
{

constexpr double KAISER_BETA = 4.55;
constexpr size_t STEPS_A_SAMPLE = 64;

} // namespace

LowPassFilter::LowPassFilter(double passEdge, unsigned reachSamples)
    : m_reach(reachSamples),
      m_response(reachSamples * STEPS_A_SAMPLE + 1)
{
    const double cutoff = passEdge + 0.75 / reachSamples;
    const double peak = boost::math::cyl_bessel_i(0, KAISER_BETA);

    for (size_t i = 0; i + 1 < m_response.size(); ++i)
    {
        const double time = static_cast<double>(i) / STEPS_A_SAMPLE;
        const double share = time / reachSamples;
        const double window =
            boost::math::cyl_bessel_i(0, KAISER_BETA * std::sqrt(1 - share * share)) / peak;
        m_response[i] = static_cast<float>(
            window * (i == 0 ? 2 * cutoff : std::sin(2 * PI * cutoff * time) / (PI * time)));
    }
}

float
LowPassFilter::Get(double timeSamples) const
{
    const double place = std::abs(timeSamples) * STEPS_A_SAMPLE;
    const auto i = static_cast<size_t>(place);
    return i + 1 >= m_response.size()
               ? 0
               : m_response[i] + static_cast<float>(place - static_cast<double>(i)) *
                                     (m_response[i + 1] - m_response[i]);
}

} // namespace ns3::codedofdm

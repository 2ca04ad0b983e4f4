// SPDX-License-Identifier: GPL-2.0-only

#include "tapped-delay-line.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

TappedDelayLine::TappedDelayLine(double sampleRateHz, const std::vector<double>& delaysSamples)
    : m_sampleRateHz(sampleRateHz),
      m_gains(delaysSamples.size()),
      m_nextGains(delaysSamples.size()),
      m_slopes(delaysSamples.size()),
      m_rows(delaysSamples.size())
{
    for (const double delay : delaysSamples)
    {
        const double advance = std::ceil(delay) - delay;
        const auto same =
            std::find_if(m_advances.begin(), m_advances.end(), [advance](double other) {
                return std::abs(other - advance) < 1e-9;
            });
        m_wholeDelays.push_back(static_cast<size_t>(std::ceil(delay)));
        m_copyOfPath.push_back(same - m_advances.begin());
        if (same == m_advances.end())
        {
            m_advances.push_back(advance);
        }
    }
}

void
TappedDelayLine::Apply(const std::vector<std::vector<Complex>>& copies,
                       const FrameChannel& channel,
                       size_t origin,
                       Complex* out,
                       size_t count)
{
    const size_t step = channel.GetKnotSamples(m_sampleRateHz, count);
    const auto getGains = [&](size_t n, std::vector<Complex>& gains) {
        const double sample = static_cast<double>(n) - static_cast<double>(origin);
        channel.GetPairGains(channel.startCycles + channel.dopplerHz * sample / m_sampleRateHz,
                             gains.data());
    };
    getGains(0, m_gains);
    for (size_t first = 0; first < count; first += step)
    {
        getGains(first + step, m_nextGains);
        for (size_t p = 0; p < m_rows.size(); ++p)
        {
            m_rows[p] = copies[m_copyOfPath[p]].data() + GetReach() - m_wholeDelays[p] + first;
            m_slopes[p] = (m_nextGains[p] - m_gains[p]) / static_cast<float>(step);
        }
        GetKernels().combine(m_rows.data(),
                             m_gains.data(),
                             channel.IsVarying() ? m_slopes.data() : nullptr,
                             m_rows.size(),
                             out + first,
                             std::min(step, count - first));
        std::swap(m_gains, m_nextGains);
    }
}

} // namespace ns3::codedofdm

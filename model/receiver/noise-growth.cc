// SPDX-License-Identifier: GPL-2.0-only

#include "noise-growth-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

NoiseGrowth::NoiseGrowth(const std::vector<float>& errors, size_t samples)
{
    constexpr size_t MOST_RUNS = 8;
    constexpr size_t LEAST_SAMPLES = 32; // so that chance seldom doubles a run's error
    m_runSymbols = std::max(DivideRoundingUp(errors.size(), MOST_RUNS),
                            DivideRoundingUp(LEAST_SAMPLES, samples));
    const auto getMean = [&errors](size_t first, size_t count) {
        return std::accumulate(&errors[first], errors.data() + first + count, 0.0F) /
               static_cast<float>(count);
    };
    for (size_t first = 0; first + m_runSymbols / 2 < errors.size(); first += m_runSymbols)
    {
        m_runs.push_back(std::max(getMean(first, std::min(m_runSymbols, errors.size() - first)),
                                  m_runs.empty() ? 0 : m_runs.back()));
    }
    // The second half, and not one run, so that a burst of clipping does not count.
    const size_t half = errors.size() / 2;
    if (m_runs.size() < 2 || getMean(half, errors.size() - half) < 2 * m_runs.front())
    {
        m_runs.assign(1, getMean(0, errors.size()));
    }
}

void
NoiseGrowth::AddTo(ChannelEstimate& estimate) const
{
    estimate.runSymbols = m_runSymbols;
    estimate.states.resize(m_runs.size(), ChannelState(estimate.states.front()));
    for (size_t run = 1; run < m_runs.size(); ++run)
    {
        estimate.states[run].noise += m_runs[run] - m_runs.front();
    }
}

} // namespace ns3::codedofdm

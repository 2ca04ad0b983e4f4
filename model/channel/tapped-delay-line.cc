// SPDX-License-Identifier: GPL-2.0-only

#include "tapped-delay-line.h"

#include "../base/chebyshev-nodes-impl.h"
#include "../base/zero-fill-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** A tone turns by at most pi over a sample, so the error is below 2 (pi / 4)^7 / 7!. */
constexpr size_t ADVANCE_NODES = 7;
/** Making a copy takes about as long as this many taps. */
constexpr size_t COPY_COST_TAPS = 8;

double
GetAdvance(double delaySamples)
{
    return std::ceil(delaySamples) - delaySamples;
}

} // namespace

TappedDelayLine::TappedDelayLine(double sampleRateHz, const std::vector<double>& delaysSamples)
    : m_sampleRateHz(sampleRateHz),
      m_pathGains(delaysSamples.size())
{
    const auto getCost = [this] { return COPY_COST_TAPS * m_advances.size() + m_taps.size(); };
    UseNodeCopies(delaysSamples);
    const size_t nodeCost = getCost();
    UseOwnCopies(delaysSamples);
    if (getCost() > nodeCost)
    {
        UseNodeCopies(delaysSamples);
    }
    m_slopes.resize(m_taps.size());
    m_rows.resize(m_taps.size());
}

void
TappedDelayLine::UseOwnCopies(const std::vector<double>& delaysSamples)
{
    m_advances.clear();
    m_taps.clear();
    m_shares.clear();
    for (const double delay : delaysSamples)
    {
        const double advance = GetAdvance(delay);
        const auto same =
            std::find_if(m_advances.begin(), m_advances.end(), [advance](double other) {
                return std::abs(other - advance) < 1e-9;
            });
        m_shares.push_back({m_taps.size(), m_taps.size(), 1});
        m_taps.push_back({static_cast<size_t>(std::ceil(delay)),
                          static_cast<size_t>(same - m_advances.begin())});
        if (same == m_advances.end())
        {
            m_advances.push_back(advance);
        }
    }
}

void
TappedDelayLine::UseNodeCopies(const std::vector<double>& delaysSamples)
{
    m_advances = GetChebyshevNodes(ADVANCE_NODES, 0, 1);
    m_taps.clear();
    m_shares.clear();
    for (size_t path = 0; path < delaysSamples.size(); ++path)
    {
        const auto delay = static_cast<size_t>(std::ceil(delaysSamples[path]));
        const bool isNew = m_taps.empty() || m_taps.back().delay != delay;
        const size_t first = m_taps.size() - (isNew ? 0 : ADVANCE_NODES);
        m_taps.resize(first + ADVANCE_NODES);
        for (size_t copy = 0; copy < ADVANCE_NODES; ++copy)
        {
            m_taps[first + copy] = {delay, copy};
            m_shares.push_back(
                {path,
                 first + copy,
                 static_cast<float>(
                     GetLagrangeWeight(m_advances, copy, GetAdvance(delaysSamples[path])))});
        }
    }
}

void
TappedDelayLine::Apply(const std::vector<std::vector<Complex>>& copies,
                       const FrameChannel& channel,
                       size_t origin,
                       Complex* out,
                       size_t count,
                       size_t pair)
{
    const size_t step = channel.GetKnotSamples(m_sampleRateHz, count);
    const auto getGains = [&](size_t n, std::vector<Complex>& gains) {
        const double sample = static_cast<double>(n) - static_cast<double>(origin);
        channel.GetPairGains(pair,
                             channel.startCycles + channel.dopplerHz * sample / m_sampleRateHz,
                             m_pathGains.data());
        AssignZeros(gains, m_taps.size());
        for (const Share& share : m_shares)
        {
            gains[share.tap] += share.weight * m_pathGains[share.path];
        }
    };
    getGains(0, m_gains);
    for (size_t first = 0; first < count; first += step)
    {
        getGains(first + step, m_nextGains);
        for (size_t p = 0; p < m_rows.size(); ++p)
        {
            m_rows[p] = copies[m_taps[p].copy].data() + GetReach() - m_taps[p].delay + first;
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

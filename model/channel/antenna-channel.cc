// SPDX-License-Identifier: GPL-2.0-only

#include "antenna-channel.h"

#include "trace/channel-trace-impl.h"

#include <utility>

namespace ns3::codedofdm
{

AntennaChannel::AntennaChannel(const std::shared_ptr<const DelayProfile>& profile,
                               FadingProcess::Kind kind,
                               std::shared_ptr<const AntennaCorrelation> correlation,
                               Random& random)
    : m_correlation(std::move(correlation))
{
    // A trace gives all pairs of antennas one record.
    Random unused(0);
    m_trace = ChannelTrace::Of(*profile);
    m_processes.reserve(GetAntennas()[0] * GetAntennas()[1]);
    while (m_processes.size() < GetAntennas()[0] * GetAntennas()[1])
    {
        m_processes.emplace_back(profile, kind, m_trace ? unused : random);
    }
    if (m_trace)
    {
        Redraw(random);
    }
    for (const ChannelPath& path : profile->GetPaths())
    {
        m_hasFixedPart = m_hasFixedPart || path.fixedPower > 0;
    }
}

void
AntennaChannel::Redraw(Random& random)
{
    if (m_trace)
    {
        const auto view = m_trace->GetTurn(random.TakeTurn(), GetAntennas());
        for (uint32_t pair = 0; pair < m_processes.size(); ++pair)
        {
            m_trace->GetTaps(view,
                             {pair % GetAntennas()[0], pair / GetAntennas()[0]},
                             m_processes[pair].GetDraw());
        }
        return;
    }
    for (FadingProcess& process : m_processes)
    {
        process.Redraw(random);
    }
}

void
AntennaChannel::SetCarrierOffset(double offsetHz)
{
    for (FadingProcess& process : m_processes)
    {
        process.SetCarrierOffset(offsetHz);
    }
}

void
AntennaChannel::SetClocks(bool isAtRest, double otherCycles)
{
    for (FadingProcess& process : m_processes)
    {
        process.SetClocks(isAtRest, otherCycles);
    }
}

void
AntennaChannel::GetGains(double dopplerCycles, bool isReversed, Complex* gains) const
{
    const size_t first = GetAntennas()[0];
    const size_t second = GetAntennas()[1];
    const size_t paths = GetFirstProcess().GetProfile().GetPaths().size();
    // From one antenna to the next, at each end.
    const std::array<size_t, 2> steps{isReversed ? second * paths : paths,
                                      isReversed ? paths : first * paths};
    std::vector<Complex> fixed(m_hasFixedPart ? paths : 0);
    if (m_hasFixedPart)
    {
        GetFirstProcess().GetFixedGains(dopplerCycles, fixed.data());
    }
    const auto addFixed = [&](size_t pair, Complex factor) {
        Complex* own = gains + pair % first * steps[0] + pair / first * steps[1];
        std::transform(fixed.begin(), fixed.end(), own, own, [factor](Complex part, Complex gain) {
            return gain + factor * part;
        });
    };
    for (size_t pair = 0; pair < m_processes.size(); ++pair)
    {
        m_processes[pair].GetGains(dopplerCycles,
                                   gains + pair % first * steps[0] + pair / first * steps[1]);
        addFixed(pair, -1);
    }
    for (size_t end = 0; end < 2 && !m_correlation->IsIndependent(); ++end)
    {
        const size_t count = GetAntennas()[end];
        std::vector<Complex> own(count);
        for (size_t line = 0; line < GetAntennas()[1 - end] * paths; ++line)
        {
            Complex* start = gains + line / paths * steps[1 - end] + line % paths;
            const std::vector<Complex>& root = m_correlation->GetRoot(end, line % paths);
            for (size_t i = 0; i < count; ++i)
            {
                own[i] = std::exchange(start[i * steps[end]], 0);
            }
            for (size_t i = 0; i < root.size(); ++i)
            {
                start[i / count * steps[end]] += root[i] * own[i % count];
            }
        }
    }
    for (size_t pair = 0; pair < m_processes.size() && m_hasFixedPart; ++pair)
    {
        addFixed(pair, m_correlation->GetFixedTurn(pair % first, pair / first));
    }
}

void
AntennaChannel::GetPairGains(double dopplerCycles,
                             bool isReversed,
                             size_t pair,
                             Complex* gains) const
{
    if (!isReversed && !m_hasFixedPart && m_correlation->IsIndependent())
    {
        m_processes[pair].GetGains(dopplerCycles, gains);
        return;
    }
    const size_t paths = GetFirstProcess().GetProfile().GetPaths().size();
    std::vector<Complex> all(m_processes.size() * paths);
    GetGains(dopplerCycles, isReversed, all.data());
    std::copy_n(&all[pair * paths], paths, gains);
}

size_t
AntennaChannel::GetStateBytes() const
{
    return sizeof(*this) + m_processes.size() * GetFirstProcess().GetStateBytes();
}

} // namespace ns3::codedofdm

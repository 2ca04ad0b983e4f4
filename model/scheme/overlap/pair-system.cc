// SPDX-License-Identifier: GPL-2.0-only

#include "pair-system-impl.h"

namespace ns3::codedofdm
{

PairSystem::PairSystem(const SymbolFormat& format,
                       const std::vector<double>& delaysSamples,
                       bool real)
    : m_sides(real ? 2 : 1),
      m_turnedGains(delaysSamples.size())
{
    for (const double delay : delaysSamples)
    {
        m_rowTurns.push_back(Phasor(-2 * delay / format.fftSize));
    }
}

void
PairSystem::SetChannel(const PairPattern& pattern,
                       const std::vector<Complex>& gains,
                       LaneFrequencies at)
{
    m_pattern = &pattern;
    AssignNoLanes(m_entries, m_sides * pattern.columnOfEntry.size());
    m_laneResponses.resize(LANES * pattern.frequencies.size());
    m_responses.resize(pattern.frequencies.size());
    m_pulse.resize(2 * static_cast<size_t>(pattern.reach));
    for (size_t side = 0; side < m_sides; ++side)
    {
        SetSide(side, gains, at);
    }
}

void
PairSystem::SetSide(size_t side, const std::vector<Complex>& gains, LaneFrequencies at)
{
    const size_t count = m_responses.size();
    // Theta is split at its nearest whole number, so that the pulse's poles cancel in full
    // precision.
    float wholes[LANES];
    float fractions[LANES];
    float sines[LANES];
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        const Complex* turns = at.turns + lane * gains.size();
        for (size_t p = 0; p < gains.size(); ++p)
        {
            m_turnedGains[p] =
                gains[p] * (side == 0 ? turns[p] : m_rowTurns[p] * std::conj(turns[p]));
        }
        m_pattern->response.Get(m_turnedGains.data(), m_laneResponses.data() + lane * count);
        const double theta = side == 0 ? at.thetas[lane] : 2 - at.thetas[lane];
        wholes[lane] = static_cast<float>(std::round(theta));
        fractions[lane] = static_cast<float>(theta - wholes[lane]);
        sines[lane] = static_cast<float>(std::sin(PI * theta) / PI);
    }
    for (size_t i = 0; i < count; ++i)
    {
        Gather(m_laneResponses.data() + i,
               static_cast<ptrdiff_t>(count),
               side != 0,
               m_responses[i]);
    }
    // A pair's spectrum, u spacings above its lower tone, is +-sin(pi u) / (pi u (1 - u)).
    auto distance = static_cast<float>(-m_pattern->reach);
    for (RealLanes& value : m_pulse)
    {
        value = MakeLanes([&](size_t lane) {
            const float whole = wholes[lane] + distance;
            return sines[lane] / ((whole + fractions[lane]) * ((1 - whole) - fractions[lane]));
        });
        ++distance;
    }
    GetBandKernels().addProducts(m_pattern->taps.data(),
                                 m_pattern->taps.size(),
                                 m_responses.data(),
                                 m_pulse.data(),
                                 m_entries.data() + side * m_pattern->columnOfEntry.size());
}

SparseLanes
PairSystem::GetSide(size_t side) const
{
    return {m_pattern->rows.data(),
            m_pattern->rows.size(),
            m_pattern->columnOfEntry.data(),
            m_entries.data() + side * m_pattern->columnOfEntry.size()};
}

void
PairSystem::Design(float noise)
{
    m_solver.Reset(m_pattern->dataPairs, m_pattern->bandwidth, noise);
    for (size_t side = 0; side < m_sides; ++side)
    {
        m_solver.AddGram(GetSide(side));
    }
    m_solver.Factor();
}

void
PairSystem::AddSignal(const Lanes* values, bool pilotsOnly, Lanes* rows) const
{
    for (size_t side = 0; side < m_sides; ++side)
    {
        GetBandKernels().addImage(GetSide(side),
                                  values,
                                  pilotsOnly,
                                  rows + side * m_pattern->rows.size());
    }
}

void
PairSystem::Equalise(const Lanes* rows, Lanes* values) const
{
    ClearLanes(values, m_pattern->dataPairs);
    for (size_t side = 0; side < m_sides; ++side)
    {
        GetBandKernels().addMatches(GetSide(side), rows + side * m_pattern->rows.size(), values);
    }
    m_solver.Solve(values);
}

} // namespace ns3::codedofdm

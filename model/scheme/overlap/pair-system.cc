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
    m_entries.assign(m_sides * pattern.columnOfEntry.size(), NoLanes());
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
        const Lanes response = Gather(m_laneResponses.data() + i, static_cast<ptrdiff_t>(count));
        m_responses[i] = side == 0 ? response : xsimd::conj(response);
    }
    // A pair's spectrum, u spacings above its lower tone, is +-sin(pi u) / (pi u (1 - u)).
    const auto fraction = RealLanes::load_unaligned(fractions);
    RealLanes whole = RealLanes::load_unaligned(wholes) - static_cast<float>(m_pattern->reach);
    for (RealLanes& value : m_pulse)
    {
        value =
            RealLanes::load_unaligned(sines) / ((whole + fraction) * ((1.0F - whole) - fraction));
        whole += 1.0F;
    }
    Lanes* entries = m_entries.data() + side * m_pattern->columnOfEntry.size();
    for (const PairPattern::Tap& tap : m_pattern->taps)
    {
        entries[tap.entry] += Scale(m_responses[tap.frequency], m_pulse[tap.distance]);
    }
}

void
PairSystem::Design(float noise)
{
    m_solver.Reset(m_pattern->dataPairs, m_pattern->bandwidth, noise);
    const uint32_t* columns = m_pattern->columnOfEntry.data();
    for (size_t side = 0; side < m_sides; ++side)
    {
        const Lanes* entries = m_entries.data() + side * m_pattern->columnOfEntry.size();
        for (const PairPattern::Row row : m_pattern->rows)
        {
            for (size_t a = row.first; a < row.pilots; ++a)
            {
                const size_t own = columns[a];
                const Lanes entry = entries[a];
                Lanes* column = m_solver.GetColumn(own);
                for (size_t b = a; b < row.pilots; ++b)
                {
                    column[columns[b] - own] += Correlate(entries[b], entry);
                }
            }
        }
    }
    m_solver.Factor();
}

void
PairSystem::AddSignal(const Lanes* values, bool pilotsOnly, Lanes* rows) const
{
    const uint32_t* columns = m_pattern->columnOfEntry.data();
    for (size_t side = 0; side < m_sides; ++side)
    {
        const Lanes* entries = m_entries.data() + side * m_pattern->columnOfEntry.size();
        for (const PairPattern::Row row : m_pattern->rows)
        {
            Lanes sum = *rows;
            for (size_t i = pilotsOnly ? row.pilots : row.first; i < row.end; ++i)
            {
                sum += entries[i] * values[columns[i]];
            }
            *rows++ = sum;
        }
    }
}

void
PairSystem::Equalise(const Lanes* rows, Lanes* values) const
{
    const uint32_t* columns = m_pattern->columnOfEntry.data();
    std::fill_n(values, m_pattern->dataPairs, NoLanes());
    for (size_t side = 0; side < m_sides; ++side)
    {
        const Lanes* entries = m_entries.data() + side * m_pattern->columnOfEntry.size();
        for (const PairPattern::Row row : m_pattern->rows)
        {
            const Lanes received = *rows++;
            for (size_t i = row.first; i < row.pilots; ++i)
            {
                values[columns[i]] += Correlate(entries[i], received);
            }
        }
    }
    m_solver.Solve(values);
}

} // namespace ns3::codedofdm

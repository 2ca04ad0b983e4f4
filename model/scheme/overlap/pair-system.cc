// SPDX-License-Identifier: GPL-2.0-only

#include "pair-system-impl.h"

#include <algorithm>
#include <map>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** The even frequencies that some pair reaches. */
std::vector<int>
ListFrequencies(const SymbolFormat& format, int reach)
{
    const auto [lowest, highest] = std::minmax_element(format.tones.begin(), format.tones.end());
    int first = *lowest - reach;
    int end = *highest - 1 + reach;
    // Where the band leaves room, the little that folds over is not worth closing the matrix's
    // ring.
    const auto size = static_cast<int>(format.fftSize);
    if (size - (*highest - *lowest) >= reach)
    {
        first = std::max(first, (*lowest + *highest - size) / 2 - 1);
        end = std::min(end, first + size);
    }
    std::vector<int> frequencies;
    for (int frequency = first + (first & 1); frequency < end; frequency += 2)
    {
        frequencies.push_back(frequency);
    }
    return frequencies;
}

} // namespace

PairPattern::PairPattern(const SymbolFormat& format,
                         const std::vector<double>& delaysSamples,
                         int reachTones)
    : reach(reachTones),
      dataColumns(format.labelsPerSymbol),
      toneOfColumn(format.streams * format.tones.size() / 2),
      frequencies(ListFrequencies(format, reach)),
      response(frequencies, format.fftSize, delaysSamples)
{
    const auto size = static_cast<int>(format.fftSize);
    const uint32_t streams = format.streams;
    const size_t dataPairs = dataColumns / streams;
    std::vector<uint32_t> columnOfPair(format.tones.size() / 2);
    std::iota(columnOfPair.begin(), columnOfPair.end(), 0);
    if (frequencies.size() > format.strideSamples)
    {
        // A ring is a band again when its pairs are taken from both ends in turn.
        for (size_t pair = 0; pair < dataPairs; ++pair)
        {
            columnOfPair[pair] =
                static_cast<uint32_t>(std::min(2 * pair, 2 * (dataPairs - pair) - 1));
        }
    }

    for (uint32_t label = 0; label < dataColumns; ++label)
    {
        const uint32_t stream = label / dataPairs;
        const size_t pair = SpatialMapping::GetPlace(label, dataPairs);
        columnOfLabel.push_back(columnOfPair[pair] * streams + stream);
    }

    std::vector<std::map<uint32_t, std::vector<Tap>>> tapsOfRows(format.strideSamples);
    for (size_t unit = 0; unit < toneOfColumn.size(); ++unit)
    {
        const size_t pair = unit / streams;
        const uint32_t stream = unit % streams;
        const uint32_t column = columnOfPair[pair] * streams + stream;
        toneOfColumn[column] = format.tones[2 * pair];
        const int first = format.tones[2 * pair] - reach;
        for (auto at = std::lower_bound(frequencies.begin(), frequencies.end(), first);
             at != frequencies.end() && *at < first + 2 * reach;
             ++at)
        {
            tapsOfRows[(*at % size + size) % size / 2][column].push_back(
                {0,
                 static_cast<uint32_t>(stream * frequencies.size() + (at - frequencies.begin())),
                 static_cast<uint32_t>(*at - first)});
        }
    }
    for (const auto& tapsOfColumns : tapsOfRows)
    {
        const auto first = static_cast<uint32_t>(columnOfEntry.size());
        Row& row = rows.emplace_back(Row{first, first, first});
        for (const auto& [column, shared] : tapsOfColumns)
        {
            for (const Tap& tap : shared)
            {
                taps.push_back({row.end, tap.complex, tap.real});
            }
            columnOfEntry.push_back(column);
            ++row.end;
            if (column < dataColumns)
            {
                row.known = row.end;
                bandwidth = std::max<size_t>(bandwidth, column - columnOfEntry[first]);
            }
        }
    }
}

PairSystem::PairSystem(const SymbolFormat& format,
                       const std::vector<double>& delaysSamples,
                       bool real)
    : m_sides(real ? 2 : 1),
      m_antennas(format.rxAntennas),
      m_streams(format.streams),
      m_turnedGains(delaysSamples.size())
{
    m_rowTurns =
        MapEach(delaysSamples, [&](double delay) { return Phasor(-2 * delay / format.fftSize); });
}

void
PairSystem::SetChannel(const PairPattern& pattern,
                       const std::vector<Complex>& gains,
                       LaneFrequencies at)
{
    m_pattern = &pattern;
    const size_t entries = pattern.columnOfEntry.size();
    const size_t count = pattern.frequencies.size();
    AssignNoLanes(m_entries, GetBlocks() * entries);
    m_laneResponses.resize(LANES * count);
    m_responses.resize(m_streams * count);
    m_pulse.resize(2 * static_cast<size_t>(pattern.reach));
    for (size_t side = 0; side < m_sides; ++side)
    {
        SetPulse(side, at.thetas);
        for (size_t antenna = 0; antenna < m_antennas; ++antenna)
        {
            for (size_t stream = 0; stream < m_streams; ++stream)
            {
                SetResponses(side,
                             &gains[(antenna * m_streams + stream) * m_turnedGains.size()],
                             at,
                             &m_responses[stream * count]);
            }
            GetBandKernels().addProducts(pattern.taps.data(),
                                         pattern.taps.size(),
                                         m_responses.data(),
                                         m_pulse.data(),
                                         &m_entries[(antenna * m_sides + side) * entries]);
        }
    }
}

void
PairSystem::SetResponses(size_t side, const Complex* gains, LaneFrequencies at, Lanes* responses)
{
    const size_t count = m_pattern->frequencies.size();
    const size_t paths = m_turnedGains.size();
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        const Complex* turns = at.turns + lane * paths;
        for (size_t p = 0; p < paths; ++p)
        {
            m_turnedGains[p] =
                gains[p] * (side == 0 ? turns[p] : m_rowTurns[p] * std::conj(turns[p]));
        }
        m_pattern->response.Get(m_turnedGains.data(), m_laneResponses.data() + lane * count);
    }
    for (size_t i = 0; i < count; ++i)
    {
        Gather(m_laneResponses.data() + i, static_cast<ptrdiff_t>(count), side != 0, responses[i]);
    }
}

void
PairSystem::SetPulse(size_t side, const double* thetas)
{
    // Theta is split at its nearest whole number, so that the pulse's poles cancel in full
    // precision.
    float wholes[LANES];
    float fractions[LANES];
    float sines[LANES];
    for (size_t lane = 0; lane < LANES; ++lane)
    {
        const double theta = side == 0 ? thetas[lane] : 2 - thetas[lane];
        wholes[lane] = static_cast<float>(std::round(theta));
        fractions[lane] = static_cast<float>(theta - wholes[lane]);
        sines[lane] = static_cast<float>(std::sin(PI * theta) / PI);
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
}

SparseLanes
PairSystem::GetBlock(size_t block) const
{
    return {m_pattern->rows.data(),
            m_pattern->rows.size(),
            m_pattern->columnOfEntry.data(),
            m_entries.data() + block * m_pattern->columnOfEntry.size()};
}

void
PairSystem::Design(float noise)
{
    const size_t width = m_pattern->bandwidth + 1;
    AssignNoLanes(m_factors, m_pattern->dataColumns * width);
    m_band = {m_factors.data(), m_pattern->dataColumns, m_pattern->bandwidth};
    for (size_t j = 0; j < m_band.size; ++j)
    {
        m_factors[j * width].re = MakeLanes([noise](size_t) { return noise; });
    }
    for (size_t block = 0; block < GetBlocks(); ++block)
    {
        GetBandKernels().addGram(GetBlock(block), m_band);
    }
    // Only rounding can take a pivot below the noise.
    GetBandKernels().factor(m_band, noise);
}

void
PairSystem::InvertDiagonal(RealLanes* diagonal)
{
    m_inverse.resize(m_factors.size());
    GetBandKernels().invert(m_band, m_inverse.data());
    for (size_t j = 0; j < m_band.size; ++j)
    {
        diagonal[j] = m_inverse[j * (m_band.bandwidth + 1)].re;
    }
}

void
PairSystem::AddSignal(const Lanes* values, bool pilotsOnly, Lanes* rows) const
{
    for (size_t block = 0; block < GetBlocks(); ++block)
    {
        GetBandKernels().addImage(GetBlock(block),
                                  values,
                                  pilotsOnly,
                                  rows + block * m_pattern->rows.size());
    }
}

void
PairSystem::Equalise(const Lanes* rows, Lanes* values) const
{
    ClearLanes(values, m_pattern->dataColumns);
    for (size_t block = 0; block < GetBlocks(); ++block)
    {
        GetBandKernels().addMatches(GetBlock(block), rows + block * m_pattern->rows.size(), values);
    }
    Solve(values);
}

} // namespace ns3::codedofdm

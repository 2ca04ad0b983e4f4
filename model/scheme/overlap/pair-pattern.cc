// SPDX-License-Identifier: GPL-2.0-only

#include "pair-pattern-impl.h"

#include "ns3/spatial-mapping.h"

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

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_PATTERN_IMPL_H
#define CODED_OFDM_PAIR_PATTERN_IMPL_H

#include "frequency-lanes-impl.h"

#include "ns3/symbol-format.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/**
 * Which pairs reach which frequencies. Symbols follow one another at T/2, so the frequencies
 * theta + 2 row, in subcarrier spacings, depend on one frequency of each pair's sequence of symbols
 * and on no other. The matrix from the pairs to those fftSize / 2 rows is banded, because a pair's
 * spectrum is cut off `reach` spacings from its centre. A pair has a column for each stream.
 */
struct PairPattern
{
    /**
     * A pair at one frequency: its entry, the frequency among those of `response` (stream after
     * stream), and the distance 2 row - the pair's lower tone + reach. Several share an entry where
     * sampling folds them.
     */
    using Tap = LaneProduct;
    /** The pilots' entries are the known ones. */
    using Row = SparseRow;

    PairPattern(const SymbolFormat& format,
                const std::vector<double>& delaysSamples,
                int reachTones);

    int reach;
    size_t dataColumns;
    size_t bandwidth{0}; ///< of the data columns' Gram matrix
    std::vector<uint32_t> columnOfLabel;
    std::vector<int> toneOfColumn; ///< the pair's lower one; the pilots' columns follow the data's
    std::vector<uint32_t> columnOfEntry;
    std::vector<Row> rows;
    std::vector<Tap> taps;
    std::vector<int> frequencies; ///< 2 row, before sampling folds them
    ToneResponse response;        ///< at `frequencies`
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PAIR_PATTERN_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EDGE_LEAKAGE_IMPL_H
#define CODED_OFDM_EDGE_LEAKAGE_IMPL_H

#include "subchannel-columns-impl.h"

namespace ns3::codedofdm
{

/**
 * What paths that outlast the prefix do. In the window's first samples such a path still brings
 * an earlier symbol in place of the present one, so the received signal is the circular one plus
 * a correction that is confined to those samples.
 */
class EdgeLeakage
{
  public:
    EdgeLeakage(const SymbolFormat& format,
                const std::vector<double>& delaysSamples,
                size_t columns);

    /** How many of the window's samples are disturbed. */
    size_t GetSamples() const
    {
        return m_samples;
    }

    /** A row's length: the columns of the present symbol, then of each earlier one. */
    size_t GetRowLength() const
    {
        return m_rowLength;
    }

    /**
     * Takes a new state, and takes what each tone loses off its own gain.
     * \param ramp the offset's phase over the window
     */
    void Update(const ChannelState& state,
                const ToneResponse& paths,
                const SubchannelColumns& columns,
                const std::vector<Complex>& ramp,
                std::vector<Complex>& ownGains);

    /** Adds weight times this tone's share of each disturbed sample. */
    void AddProbe(size_t tone, Complex weight, Complex* probe) const;

    /** The coupling from each column to the output that weighs the disturbed samples by `probe`. */
    void GetRow(const Complex* probe, Complex* row) const;

    /** Of a row: sum |x|^2, sum x^2, and its entry in one column. */
    struct RowMoments
    {
        float power;
        Complex square;
        Complex entry;
    };

    /** After Update(), for GetRowMoments(): the products of every two samples' corrections. */
    void PrepareMoments(bool withSquares);
    /** Those of GetRow(), in samples^2 steps where the row takes samples times its length. */
    void GetRowMoments(const Complex* probe, size_t column, RowMoments& moments);

  private:
    size_t m_size;
    size_t m_samples;
    size_t m_earlierSymbols;
    size_t m_rowLength;
    /** For each sample and j = 0, 1, ..., the first path that brings a symbol from more than j
     * before. */
    std::vector<size_t> m_firstPaths;
    std::vector<Complex> m_carriers; ///< for each sample, each tone's phase
    std::vector<Complex>
        m_advances; ///< for each earlier symbol, each tone's phase over that many strides
    std::vector<Complex> m_probes;     ///< for each tone, the FFT's weight on each sample
    std::vector<Complex> m_correction; ///< a row for each sample
    std::vector<const Complex*> m_rows;
    std::vector<Complex> m_turned;
    std::vector<Complex> m_tail;
    std::vector<Complex> m_term;
    std::vector<Complex> m_columns;  ///< the correction, transposed
    std::vector<Complex> m_products; ///< a row for each sample: with conjugates, then without
    std::vector<const Complex*> m_pointers;
    std::vector<Complex> m_weighted;
    bool m_hasSquares{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EDGE_LEAKAGE_IMPL_H

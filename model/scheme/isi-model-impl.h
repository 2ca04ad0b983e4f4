// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ISI_MODEL_IMPL_H
#define CODED_OFDM_ISI_MODEL_IMPL_H

#include "subchannel-columns-impl.h"

namespace ns3::codedofdm
{

/**
 * ISI, from paths that outlast the prefix. In the window's first samples such a path still brings
 * an earlier symbol in place of the present one, so the received signal is the circular one plus
 * a correction that is confined to those samples.
 *
 * The correction is linear in those paths' gains. Where they are far fewer than the samples, what
 * each does to each tone is worked out once, and a row is their weighted sum. Where the samples
 * are many, an FFT of each column gives every tone's row at once.
 */
class IsiModel
{
  public:
    IsiModel(const SymbolFormat& format,
             const std::vector<double>& delaysSamples,
             size_t columns,
             size_t copies);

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
     * \param needsRows false where GetRowMoments() will serve
     */
    void Update(const ChannelState& state,
                const ToneResponse& paths,
                const SubchannelColumns& columns,
                const std::vector<Complex>& ramp,
                bool needsRows,
                std::vector<Complex>& ownGains);

    /** Clears the output that GetRow() and GetRowMoments() describe. */
    void StartOutput();
    /** Adds weight times this tone to it, for up to `copies` tones. */
    void AddToOutput(size_t tone, Complex weight);

    /** The coupling from each column to the output. */
    void GetRow(Complex* row) const;

    /** After Update(): true where each tone's row is at hand, so that moments do not pay. */
    bool HasToneRows() const
    {
        return !m_terms.empty();
    }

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
    void GetRowMoments(size_t column, RowMoments& moments);

  private:
    void Correct(const ChannelState& state,
                 const ToneResponse& paths,
                 const SubchannelColumns& columns,
                 const std::vector<Complex>& ramp,
                 std::vector<Complex>& ownGains);
    /** Writes each tone's row of the correction. */
    void TransformColumns(std::vector<Complex>& rows) const;
    /** Measures the late paths' gains, and then their slopes, until there are this many terms. */
    void MeasurePaths(size_t terms, const ToneResponse& paths, const SubchannelColumns& columns);

    size_t m_size;
    size_t m_copies;
    size_t m_samples;
    size_t m_earlierSymbols;
    size_t m_rowLength;
    /** For each sample and j = 0, 1, ..., the first path that brings a symbol from more than j
     * before. */
    std::vector<size_t> m_firstPaths;
    std::vector<size_t> m_bins;      ///< of each tone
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
    std::vector<Complex> m_probe; ///< the output's weight on each sample

    size_t m_fewLatePaths{0}; ///< zero where they are too many
    /** For each term: each tone's row, and then what each tone's own gain changes by. */
    std::vector<std::vector<Complex>> m_pathRows;
    std::vector<Complex> m_toneRows; ///< of the whole correction
    /** Each tone's row is a sum of such rows times their gains. Empty where the samples are used.
     */
    std::vector<std::pair<const Complex*, Complex>> m_terms;
    std::vector<const Complex*> m_outputRows;
    std::vector<Complex> m_outputGains;
    size_t m_outputTerms{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ISI_MODEL_IMPL_H

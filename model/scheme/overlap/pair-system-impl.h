// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_SYSTEM_IMPL_H
#define CODED_OFDM_PAIR_SYSTEM_IMPL_H

#include "frequency-lanes-impl.h"

#include "ns3/frame-channel.h"
#include "ns3/spatial-mapping.h"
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

/** What the equaliser is designed for in one channel state, scaled so that the signal has unit
 * power. */
struct EqualiserSetting
{
    std::vector<Complex> gains;  ///< by antenna, stream and path
    double spanSamples{0};       ///< from the first path that has any gain to the last
    double lastSamples{0};       ///< the delay of that last one
    std::vector<Complex> slopes; ///< empty where Doppler does not matter
    /** The offset's turn within a symbol period over its mean, less one; empty where it does not
     * matter. */
    std::vector<Complex> ripple;
    float inputScale{1}; ///< from the received samples to this scale
    float noise{0};      ///< thermal, kept within what single precision resolves
    float designNoise{
        0}; ///< at least a part of the leakage, which an equaliser for less would amplify
    float sinrScale{1}; ///< the factor on each SINR where the true noise is above that range
};

/** One frequency for each lane. */
struct LaneFrequencies
{
    const double* thetas; ///< in subcarrier spacings, strictly between 0 and 1 or 1 and 2
    const Complex* turns; ///< exp(-j 2 pi theta delay / fftSize), a row of paths for each lane
};

/**
 * The matrix A from the pairs to the received spectrum, and its MMSE equaliser. Time counts from
 * the middle of a symbol. Real data have the conjugate spectrum at 2 - theta, so for them a second
 * side of rows holds the conjugate of what is received there. Each antenna has its own sides.
 */
class PairSystem
{
  public:
    PairSystem(const SymbolFormat& format, const std::vector<double>& delaysSamples, bool real);

    size_t GetSides() const
    {
        return m_sides;
    }

    /** Of rows: side after side, antenna after antenna. */
    size_t GetBlocks() const
    {
        return m_antennas * m_sides;
    }

    /** Sets A. The pattern must outlive its use. \param gains by antenna, stream and path */
    void SetChannel(const PairPattern& pattern,
                    const std::vector<Complex>& gains,
                    LaneFrequencies at);
    /** Factors A^H A + noise I over the data pairs, as L D L^H. */
    void Design(float noise);

    /** rows += A values, with a value for each pair, or with the pilots' values alone. */
    void AddSignal(const Lanes* values, bool pilotsOnly, Lanes* rows) const;
    /** values = (A^H A + noise I)^-1 A^H rows */
    void Equalise(const Lanes* rows, Lanes* values) const;

    /** values = (A^H A + noise I)^-1 values */
    void Solve(Lanes* values) const
    {
        GetBandKernels().solve(m_band, values);
    }

    /** Writes the diagonal of that inverse. */
    void InvertDiagonal(RealLanes* diagonal);

  private:
    void SetResponses(size_t side, const Complex* gains, LaneFrequencies at, Lanes* responses);
    void SetPulse(size_t side, const double* thetas);
    SparseLanes GetBlock(size_t block) const;

    size_t m_sides;
    size_t m_antennas;
    size_t m_streams;
    std::vector<Complex> m_rowTurns; ///< each path's turn over two spacings
    const PairPattern* m_pattern{nullptr};
    std::vector<Lanes> m_entries; ///< block after block
    std::vector<Lanes> m_factors;
    BandLanes m_band{};           ///< of m_factors
    std::vector<Lanes> m_inverse; ///< the inverse's band

    std::vector<Complex> m_turnedGains;
    std::vector<Complex> m_laneResponses;
    std::vector<Lanes> m_responses;
    std::vector<RealLanes> m_pulse;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PAIR_SYSTEM_IMPL_H

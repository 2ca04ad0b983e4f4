// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_SYSTEM_IMPL_H
#define CODED_OFDM_PAIR_SYSTEM_IMPL_H

#include "pair-pattern-impl.h"

namespace ns3::codedofdm
{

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

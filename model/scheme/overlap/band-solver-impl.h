// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BAND_SOLVER_IMPL_H
#define CODED_OFDM_BAND_SOLVER_IMPL_H

#include "frequency-lanes-impl.h"

namespace ns3::codedofdm
{

/** Positive definite band matrices, one in each lane, factored as L D L^H. */
class BandSolver
{
  public:
    /** Starts from `diagonal` times the identity. */
    void Reset(size_t size, size_t bandwidth, float diagonal);

    void AddGram(const SparseLanes& matrix)
    {
        GetBandKernels().addGram(matrix, m_band);
    }

    /** Only rounding can take a pivot below the diagonal that the matrix started from. */
    void Factor()
    {
        GetBandKernels().factor(m_band, m_leastPivot);
    }

    /** Replaces the right-hand side by the solution. */
    void Solve(Lanes* values) const
    {
        GetBandKernels().solve(m_band, values);
    }

    /** Writes the diagonal of the inverse. */
    void InvertDiagonal(RealLanes* diagonal);

  private:
    std::vector<Lanes> m_entries;
    BandLanes m_band{}; ///< of m_entries
    float m_leastPivot{0};
    std::vector<Lanes> m_inverse; ///< the inverse's band
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BAND_SOLVER_IMPL_H

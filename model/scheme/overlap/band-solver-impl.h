// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BAND_SOLVER_IMPL_H
#define CODED_OFDM_BAND_SOLVER_IMPL_H

#include "frequency-lanes-impl.h"

#include <vector>

namespace ns3::codedofdm
{

/** Positive definite band matrices, one in each lane, factored as L D L^H. */
class BandSolver
{
  public:
    /** Starts from `diagonal` times the identity; only semidefinite terms may be added to it. */
    void Reset(size_t size, size_t bandwidth, float diagonal);

    /** Entry i of the result lies i rows below the diagonal. */
    Lanes* GetColumn(size_t column)
    {
        return m_band.data() + column * (m_bandwidth + 1);
    }

    void Factor();
    /** Replaces the right-hand side by the solution. */
    void Solve(Lanes* values) const;
    /** Writes the diagonal of the inverse. */
    void InvertDiagonal(RealLanes* diagonal);

  private:
    size_t GetDepth(size_t column) const
    {
        return std::min(m_bandwidth, m_size - 1 - column);
    }

    size_t m_size{0};
    size_t m_bandwidth{0};
    float m_leastPivot{0};
    std::vector<Lanes> m_band;    ///< once factored, 1 / D on the diagonal and L below it
    std::vector<Lanes> m_inverse; ///< the inverse's band
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BAND_SOLVER_IMPL_H

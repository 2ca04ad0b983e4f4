// SPDX-License-Identifier: GPL-2.0-only

#include "band-solver-impl.h"

namespace ns3::codedofdm
{

void
BandSolver::Reset(size_t size, size_t bandwidth, float diagonal)
{
    AssignNoLanes(m_entries, size * (bandwidth + 1));
    m_band = {m_entries.data(), size, bandwidth};
    m_leastPivot = diagonal;
    for (size_t j = 0; j < size; ++j)
    {
        m_entries[j * (bandwidth + 1)].re = MakeLanes([diagonal](size_t) { return diagonal; });
    }
}

void
BandSolver::InvertDiagonal(RealLanes* diagonal)
{
    m_inverse.resize(m_entries.size());
    GetBandKernels().invert(m_band, m_inverse.data());
    for (size_t j = 0; j < m_band.size; ++j)
    {
        diagonal[j] = m_inverse[j * (m_band.bandwidth + 1)].re;
    }
}

} // namespace ns3::codedofdm

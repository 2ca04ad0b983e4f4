// SPDX-License-Identifier: GPL-2.0-only

#include "band-solver-impl.h"

namespace ns3::codedofdm
{

void
BandSolver::Reset(size_t size, size_t bandwidth, float diagonal)
{
    m_size = size;
    m_bandwidth = bandwidth;
    m_leastPivot = diagonal;
    m_band.assign(size * (bandwidth + 1), NoLanes());
    for (size_t j = 0; j < size; ++j)
    {
        *GetColumn(j) = Lanes(RealLanes(diagonal));
    }
}

void
BandSolver::Factor()
{
    for (size_t j = 0; j < m_size; ++j)
    {
        Lanes* column = GetColumn(j);
        // Only rounding can take a pivot below the diagonal that the matrix started from.
        const RealLanes scale = 1.0F / xsimd::max(column[0].real(), RealLanes(m_leastPivot));
        const size_t depth = GetDepth(j);
        column[0] = Lanes(scale);
        for (size_t i = 1; i <= depth; ++i)
        {
            const Lanes factor = Scale(column[i], scale);
            Lanes* later = GetColumn(j + i);
            for (size_t k = i; k <= depth; ++k)
            {
                later[k - i] -= Correlate(factor, column[k]);
            }
            column[i] = factor;
        }
    }
}

void
BandSolver::Solve(Lanes* values) const
{
    for (size_t j = 0; j < m_size; ++j)
    {
        const Lanes* column = m_band.data() + j * (m_bandwidth + 1);
        const Lanes value = values[j];
        for (size_t i = 1, depth = GetDepth(j); i <= depth; ++i)
        {
            values[j + i] -= column[i] * value;
        }
    }
    for (size_t j = m_size; j-- > 0;)
    {
        const Lanes* column = m_band.data() + j * (m_bandwidth + 1);
        Lanes value = Scale(values[j], column[0].real());
        for (size_t i = GetDepth(j); i > 0; --i)
        {
            value -= Correlate(column[i], values[j + i]);
        }
        values[j] = value;
    }
}

// Takahashi's recurrence: the inverse's band follows from itself, from the last column back.
void
BandSolver::InvertDiagonal(RealLanes* diagonal)
{
    const size_t stride = m_bandwidth + 1;
    m_inverse.resize(m_band.size());
    for (size_t j = m_size; j-- > 0;)
    {
        const Lanes* factors = GetColumn(j);
        Lanes* column = m_inverse.data() + j * stride;
        const size_t depth = GetDepth(j);
        std::fill_n(column, stride, NoLanes());
        RealLanes own = factors[0].real();
        for (size_t i = 1; i <= depth; ++i)
        {
            const Lanes* later = column + i * stride;
            const Lanes factor = factors[i];
            Lanes sum = column[i] - Scale(factor, later[0].real());
            for (size_t k = i + 1; k <= depth; ++k)
            {
                sum -= Correlate(later[k - i], factors[k]);
                column[k] -= later[k - i] * factor;
            }
            column[i] = sum;
            own -= Correlate(factor, sum).real();
        }
        column[0] = Lanes(own);
        diagonal[j] = own;
    }
}

} // namespace ns3::codedofdm

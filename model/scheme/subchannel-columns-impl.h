// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SUBCHANNEL_COLUMNS_IMPL_H
#define CODED_OFDM_SUBCHANNEL_COLUMNS_IMPL_H

#include "ns3/subchannel-model.h"

#include <algorithm>

namespace ns3::codedofdm
{

/**
 * A real decision counts twice the leakage's power along the gain, as a complex error of that
 * variance would have. That is its power plus this, from the mean of its square.
 */
inline float
GetInPhaseExcess(Complex square, Complex gain)
{
    const Complex back = std::conj(gain);
    return (square * (back * back / (Power(gain) + 1e-30F))).real();
}

/**
 * The independent values in a symbol, as the columns of a coupling matrix: one for each
 * subchannel, then one for all the pilots. Tones that carry the same value leak coherently, so
 * their couplings add before they are squared.
 */
class SubchannelColumns
{
  public:
    SubchannelColumns(const SymbolFormat& format, const SubchannelPlan& plan)
        : m_columns(format.tones.size(), static_cast<uint32_t>(plan.tones.size())),
          m_signs(format.tones.size(), 1.0F),
          m_count(plan.tones.size() + 1)
    {
        for (size_t k = 0; k < plan.tones.size(); ++k)
        {
            for (size_t c = 0; c < plan.signs.size(); ++c)
            {
                m_columns[plan.tones[k][c]] = static_cast<uint32_t>(k);
                m_signs[plan.tones[k][c]] = plan.signs[c];
            }
        }
        for (const auto& pilot : format.pilots)
        {
            m_signs[pilot.index] = pilot.value;
        }
    }

    size_t GetCount() const
    {
        return m_count;
    }

    /** Adds `factor` times each tone's coupling to its column. */
    void Fold(const Complex* byTone, float factor, Complex* byColumn) const
    {
        for (size_t t = 0; t < m_columns.size(); ++t)
        {
            byColumn[m_columns[t]] += factor * m_signs[t] * byTone[t];
        }
    }

    /** The same, for couplings in the order of the FFT's bins. */
    void FoldBins(const Complex* byBin, const std::vector<size_t>& bins, Complex* byColumn) const
    {
        for (size_t t = 0; t < m_columns.size(); ++t)
        {
            byColumn[m_columns[t]] += m_signs[t] * byBin[bins[t]];
        }
    }

  private:
    std::vector<uint32_t> m_columns; ///< of each tone
    std::vector<float> m_signs;
    size_t m_count;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SUBCHANNEL_COLUMNS_IMPL_H

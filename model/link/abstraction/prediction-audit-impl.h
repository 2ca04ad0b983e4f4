// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PREDICTION_AUDIT_IMPL_H
#define CODED_OFDM_PREDICTION_AUDIT_IMPL_H

#include "abstraction-link-impl.h"

#include "ns3/error-curve.h"

#include <algorithm>

namespace ns3::codedofdm
{

/** Holds predictions against what the modem made of the same frames. */
class PredictionAudit
{
  public:
    /** \param together the MPDUs of its frame, which may all share one fate */
    void Add(const Forecast& forecast, bool isLost, size_t together = 1)
    {
        m_count += {1, isLost ? 1U : 0U, forecast.per};
        m_variance += static_cast<double>(together) * forecast.per * (1 - forecast.per);
        m_doubt += forecast.doubt;
    }

    const AuditCount& GetCount() const
    {
        return m_count;
    }

    /**
     * True where neither chance nor the predictions' own doubt explains the losses.
     * \param tolerance a share of the checked frames that does not matter
     */
    bool Disagrees(double tolerance) const
    {
        return std::abs(static_cast<double>(m_count.lost) - m_count.expectedLost) >
               1 + 3 * std::sqrt(m_variance) + m_doubt +
                   tolerance * static_cast<double>(m_count.checked);
    }

  private:
    AuditCount m_count;
    double m_variance{0};
    double m_doubt{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PREDICTION_AUDIT_IMPL_H

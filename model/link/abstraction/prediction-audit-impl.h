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

    /** Takes it that all predictions err alike, by some multiple of their doubts. */
    void Learn(const Forecast& forecast, bool isLost, size_t together)
    {
        const double variance = std::sqrt(static_cast<double>(together)) *
                                std::max({forecast.per * (1 - forecast.per), forecast.doubt, 1e-3});
        m_surprise += forecast.doubt * ((isLost ? 1 : 0) - forecast.per) / variance;
        m_information += forecast.doubt * forecast.doubt / variance;
    }

    /** The forecast, moved by the multiple of its doubt that has been learnt, and surer for that.
     */
    Forecast Correct(Forecast forecast) const
    {
        // Some error differs from frame to frame, and more where the mean was far off.
        constexpr double UNLEARNT_SHARE = 0.4;
        const double multiple = m_surprise / m_information;
        forecast.per = std::clamp(forecast.per + forecast.doubt * multiple, 0.0, 1.0);
        forecast.doubt *=
            std::max(std::hypot(1 / std::sqrt(m_information), UNLEARNT_SHARE * multiple),
                     UNLEARNT_SHARE);
        return forecast;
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
    double m_surprise{0};
    double m_information{1}; ///< before any frame, the multiple has a deviation of one
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PREDICTION_AUDIT_IMPL_H

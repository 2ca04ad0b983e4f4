// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ONE_BIT_CURVE_IMPL_H
#define CODED_OFDM_ONE_BIT_CURVE_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace ns3::codedofdm
{

/**
 * The answer to ns-3's question about one bit, from which the Ideal manager finds its thresholds
 * by bisection: a curve without a floor, as steep as the 802.11 code's, through the mode's
 * threshold.
 */
class OneBitCurve
{
  public:
    double GetSuccess(double snr, std::optional<double> thresholdDb)
    {
        // Above 42 dB, neighbouring doubles are further apart than the precision at which the
        // bisection stops, and it asks about one of the two for ever. One extreme answer ends it.
        if (snr == m_lastSnr && std::abs(snr - m_earlierSnr) < 1e-15 * snr)
        {
            m_isHigh = !m_isHigh;
            return m_isHigh ? 1 : 0;
        }
        if (snr != m_lastSnr)
        {
            m_earlierSnr = std::exchange(m_lastSnr, snr);
        }
        constexpr double BER_AT_THRESHOLD = 8.8e-6; // loses one frame of 1500 bytes in ten
        constexpr double DECADES_PER_DB = 1.4;
        constexpr double NEVER_DB = 200;
        const double marginDb = ToDb(snr) - thresholdDb.value_or(NEVER_DB);
        return 1 - std::min(0.5, BER_AT_THRESHOLD * std::pow(10, -DECADES_PER_DB * marginDb));
    }

  private:
    double m_lastSnr{-1};
    double m_earlierSnr{-1};
    bool m_isHigh{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ONE_BIT_CURVE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NOISE_GROWTH_IMPL_H
#define CODED_OFDM_NOISE_GROWTH_IMPL_H

#include "ns3/ofdm-scheme-base.h"

namespace ns3::codedofdm
{

/**
 * The error on a subcarrier along a frame. It grows where the channel moves away from the estimate,
 * and soft bits that ignored this would be too sure of themselves for a decoder to correct.
 */
class NoiseGrowth
{
  public:
    /**
     * \param errors the mean error power in each symbol
     * \param samples that each of those is the mean of
     */
    NoiseGrowth(const std::vector<float>& errors, size_t samples);

    /** Then the error is an old estimate's, which is as strong on a faded subcarrier as on any. */
    bool Grows() const
    {
        return m_runs.size() > 1;
    }

    /** At the frame's start; over the whole frame where it does not grow. */
    float GetStart() const
    {
        return m_runs.front();
    }

    /** Where it grows, turns the estimate's one state into one for each run of symbols. */
    void AddTo(ChannelEstimate& estimate) const;

  private:
    size_t m_runSymbols;
    std::vector<float> m_runs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_NOISE_GROWTH_IMPL_H

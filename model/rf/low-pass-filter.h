// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LOW_PASS_FILTER_H
#define CODED_OFDM_LOW_PASS_FILTER_H

#include <vector>

namespace ns3::codedofdm
{

/** A sinc under a Kaiser window, with a ripple 50 dB down. Times are in samples. */
class LowPassFilter
{
  public:
    /**
     * \param passEdge up to which it is flat, as a share of the sample rate
     * \param reachSamples on each side; the transition is 1.5 / reachSamples wide
     */
    LowPassFilter(double passEdge, unsigned reachSamples);

    unsigned GetReach() const
    {
        return m_reach;
    }

    /** The impulse response, whose integral is one. */
    float Get(double timeSamples) const;

  private:
    unsigned m_reach;
    std::vector<float> m_response; ///< at even steps from 0
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LOW_PASS_FILTER_H

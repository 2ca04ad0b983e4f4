// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TAPPED_DELAY_LINE_H
#define CODED_OFDM_TAPPED_DELAY_LINE_H

#include "ns3/frame-channel.h"

namespace ns3::codedofdm
{

/**
 * The paths of a channel, applied to samples. A path whose delay is not a whole number of samples
 * reads a copy of the signal that was sampled that much later, so it is exact.
 */
class TappedDelayLine
{
  public:
    TappedDelayLine(double sampleRateHz, const std::vector<double>& delaysSamples);

    /** In samples, for each copy of the signal that the paths need. */
    const std::vector<double>& GetAdvances() const
    {
        return m_advances;
    }

    /** The last path's delay, rounded up. */
    size_t GetReach() const
    {
        return m_wholeDelays.back();
    }

    /**
     * \param copies each with GetReach() zeros, then `count` samples
     * \param origin the sample that the channel calls 0
     */
    void Apply(const std::vector<std::vector<Complex>>& copies,
               const FrameChannel& channel,
               size_t origin,
               Complex* out,
               size_t count);

  private:
    double m_sampleRateHz;
    std::vector<double> m_advances;
    std::vector<size_t> m_wholeDelays; ///< of each path, rounded up
    std::vector<size_t> m_copyOfPath;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_nextGains;
    std::vector<Complex> m_slopes;
    std::vector<const Complex*> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TAPPED_DELAY_LINE_H

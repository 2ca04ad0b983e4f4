// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TAPPED_DELAY_LINE_H
#define CODED_OFDM_TAPPED_DELAY_LINE_H

#include "ns3/frame-channel.h"

namespace ns3::codedofdm
{

/**
 * The paths of a channel, applied to samples. A path whose delay is not a whole number of samples
 * reads a copy of the signal that was sampled that much later, so it is exact. Where that takes
 * many copies, seven at Chebyshev nodes stand for them all, which errs by less than -80 dB.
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
        return m_taps.back().delay;
    }

    /**
     * \param copies each with GetReach() zeros, then `count` samples
     * \param origin the sample that the channel calls 0
     */
    void Apply(const std::vector<std::vector<Complex>>& copies,
               const FrameChannel& channel,
               size_t origin,
               Complex* out,
               size_t count,
               size_t pair = 0);

  private:
    /** A part of a path's gain that goes to one copy at one whole delay. */
    struct Share
    {
        size_t path;
        size_t tap;
        float weight;
    };

    struct Tap
    {
        size_t delay;
        size_t copy;
    };

    void UseOwnCopies(const std::vector<double>& delaysSamples);
    void UseNodeCopies(const std::vector<double>& delaysSamples);

    double m_sampleRateHz;
    std::vector<double> m_advances;
    std::vector<Tap> m_taps; ///< by rising delay
    std::vector<Share> m_shares;
    std::vector<Complex> m_pathGains;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_nextGains;
    std::vector<Complex> m_slopes;
    std::vector<const Complex*> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TAPPED_DELAY_LINE_H

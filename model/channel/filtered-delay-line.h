// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FILTERED_DELAY_LINE_H
#define CODED_OFDM_FILTERED_DELAY_LINE_H

#include "ns3/frame-channel.h"
#include "ns3/low-pass-filter.h"

namespace ns3::codedofdm
{

/**
 * The paths of a channel, the receiver's channel filter and its sampler, as one filter from the
 * transmitter's oversampled signal to the sample rate. The filter adds no delay.
 */
class FilteredDelayLine
{
  public:
    /** The filter spreads a path over this many samples on each side. */
    static constexpr unsigned REACH_SAMPLES = 6;

    FilteredDelayLine(double sampleRateHz, double bandEdge, std::vector<double> delaysSamples);

    /**
     * \param origin the sample that the channel calls 0, where the two clocks agree
     * \param lagSamples a delay of every path, below one
     */
    void Apply(const std::vector<Complex>& signal,
               const FrameChannel& channel,
               size_t origin,
               double lagSamples,
               Complex* out,
               size_t count);

  private:
    /** The taps for the signal's samples from `first`, at its own rate, into the past. */
    void GetTaps(const FrameChannel& channel,
                 double sample,
                 double lagSamples,
                 ptrdiff_t first,
                 std::vector<Complex>& taps);

    /** Deals the signal's samples to the phases in turn, between `pad` zeros on each side. */
    void SplitPhases(const std::vector<Complex>& signal, size_t count, size_t pad);
    /** Applies the taps, and holds them still for this many samples at a time. */
    void ApplyHeld(size_t hold, Complex* out, size_t count);

    double m_sampleRateHz;
    std::vector<float> m_pulses; ///< a path's taps, for each of a range of fractional delays
    std::vector<double> m_delays;
    std::vector<std::vector<Complex>> m_phases;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_startTaps;
    std::vector<Complex> m_endTaps;
    std::vector<Complex> m_taps; ///< those that are not zero, in the order of m_rows
    std::vector<Complex> m_slopes;
    std::vector<Complex> m_heldTaps;
    std::vector<const Complex*> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FILTERED_DELAY_LINE_H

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
               size_t count,
               size_t pair = 0);

  private:
    /** The taps for the signal's samples from `first`, at its own rate, into the past. */
    void GetTaps(const FrameChannel& channel,
                 size_t pair,
                 double sample,
                 double lagSamples,
                 ptrdiff_t first,
                 std::vector<Complex>& taps);

    /** Keeps the taps that matter of the line from m_startTaps to m_endTaps. */
    void ChooseTaps(ptrdiff_t first, size_t step, size_t pad);
    /** Deals the signal's samples, from this one at the sample rate, to the phases in turn. */
    void SplitPhases(const Complex* signal, size_t given, ptrdiff_t first, size_t count);
    /**
     * \param along the samples of the line that lie behind
     * \param hold for how many samples at a time the taps may stand still; zero for none
     */
    void Filter(size_t along, size_t hold, Complex* out, size_t count);

    double m_sampleRateHz;
    std::vector<float> m_pulses; ///< a path's taps, for each of a range of fractional delays
    std::vector<double> m_delays;
    std::vector<std::vector<Complex>> m_phases;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_startTaps;
    std::vector<Complex> m_endTaps;
    std::vector<Complex> m_taps; ///< in the order of m_rows
    std::vector<Complex> m_slopes;
    std::vector<Complex> m_heldTaps;
    std::vector<const Complex*> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FILTERED_DELAY_LINE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TAP_ESTIMATE_H
#define CODED_OFDM_TAP_ESTIMATE_H

#include "ns3/frame-preamble.h"
#include "ns3/ofdm-modulator.h"

namespace ns3::codedofdm
{

/**
 * A channel estimate as paths one sample apart, for a scheme that equalises samples. The profile's
 * centroid lies on the tap GetCentreTap(), so such a scheme's samples start that much early.
 */
class TapEstimate
{
  public:
    /** The delays of the taps, in samples. */
    static std::vector<double> GetDelays(const Numerology& numerology);

    TapEstimate(const Numerology& numerology, const FramePreamble& preamble);

    size_t GetCentreTap() const
    {
        return 2 * m_count / 5;
    }

    /** The least squares taps of gains on the training's tones, whose centroid is at no delay. */
    void Fit(const Complex* gains, std::vector<Complex>& taps) const;

    /** out[n] = sum of taps[d] in[n - d]. The taps' count of samples before `in` must exist. */
    static void Convolve(const std::vector<Complex>& taps,
                         const Complex* in,
                         Complex* out,
                         size_t count);

    /** Takes the end of the preamble, as it arrives, out of the first samples of the data. */
    void CancelPreamble(const FramePreamble& preamble,
                        const std::vector<Complex>& taps,
                        Complex* samples,
                        size_t count);

  private:
    size_t m_count;
    std::vector<Complex> m_matrix; ///< a row of taps for each tone
    std::vector<const Complex*> m_rows;
    OfdmModulator m_lastField;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TAP_ESTIMATE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TAP_ESTIMATE_H
#define CODED_OFDM_TAP_ESTIMATE_H

#include "ns3/frame-preamble.h"

namespace ns3::codedofdm
{

/**
 * A channel estimate as paths one sample apart, for a scheme that equalises samples. The profile's
 * centroid lies on the tap `centre`, so such a scheme's samples start that much early.
 */
struct TapSpan
{
    size_t count;
    size_t centre;
};

/** The taps that the training's tones can tell apart. */
TapSpan GetTrainedSpan(const Numerology& numerology);
/** Those of a receiver that also looks for long echoes: from 2.4 us before the centroid to 5.6
 * after. */
TapSpan GetEchoSpan(const Numerology& numerology);

/** From gains on the training's tones to the taps of GetTrainedSpan(). */
class TapFit
{
  public:
    TapFit(const Numerology& numerology, const FramePreamble& preamble);

    const TapSpan& GetSpan() const
    {
        return m_span;
    }

    /** By least squares. The gains' centroid is at no delay. */
    void Fit(const Complex* gains, Complex* taps) const;

  private:
    TapSpan m_span;
    std::vector<int> m_tones;
    uint32_t m_fftSize;
    std::vector<std::complex<double>> m_inverse; ///< of the taps' Gram matrix
};

/**
 * out[n] -= the sum of taps[d] in[n - d]. Taps of zero cost nothing. The taps' count of samples
 * before `in` must exist.
 */
void SubtractEchoes(const Complex* taps,
                    size_t tapCount,
                    const Complex* in,
                    Complex* out,
                    size_t count);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TAP_ESTIMATE_H

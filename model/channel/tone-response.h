// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TONE_RESPONSE_H
#define CODED_OFDM_TONE_RESPONSE_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/** The frequency response of paths with fixed delays on a set of subcarriers. */
class ToneResponse
{
  public:
    ToneResponse(const std::vector<int>& tones,
                 uint32_t fftSize,
                 const std::vector<double>& delaysSamples);
    ToneResponse(const ToneResponse&) = delete;
    ToneResponse& operator=(const ToneResponse&) = delete;

    /** Writes one value for each tone, counting the paths `first` up to, and without, `last`. */
    void Get(const Complex* gains, size_t first, size_t last, Complex* response) const;

    /** Writes one value for each tone. */
    void Get(const Complex* gains, Complex* response) const
    {
        Get(gains, 0, m_paths, response);
    }

    /** The mean of |H|^2 over the tones: the power gain that a wideband meter sees. */
    float GetBandPower(const Complex* gains);

  private:
    size_t m_paths;
    uint32_t m_fftSize;
    std::vector<size_t> m_bins;      ///< of the tones, where an FFT takes the place of the rows
    std::vector<Complex> m_steering; ///< exp(-j 2 pi tone delay / fftSize), a row a path
    std::vector<const Complex*> m_rows;
    std::vector<Complex> m_response;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TONE_RESPONSE_H

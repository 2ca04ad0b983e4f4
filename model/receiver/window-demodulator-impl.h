// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WINDOW_DEMODULATOR_IMPL_H
#define CODED_OFDM_WINDOW_DEMODULATOR_IMPL_H

#include "ns3/ofdm-modulator.h"

namespace ns3::codedofdm
{

/**
 * The FFT of a receiver whose sample clock is not the transmitter's. Each tone then lies beside its
 * bin, in proportion to its frequency: at 40 ppm the edge of a 160 MHz channel is off by 4% of
 * 802.11ax's spacing, whose ICI no dense constellation survives.
 */
class WindowDemodulator
{
  public:
    explicit WindowDemodulator(const SymbolFormat& format);

    /**
     * \param drift the samples by which the frame comes earlier with each sample
     * \param noise over the signal's power; ICI far below it is left in
     */
    void SetDrift(double drift, float noise);

    /** Whether this much drift would cause ICI that matters beside that noise. */
    bool Feels(double drift, float noise) const;

    /** Each row has the timing of its window's middle. */
    void Demodulate(const Complex* samples, size_t symbols, Complex* rows);

  private:
    SymbolFormat m_format;
    OfdmModulator m_modem;
    std::vector<Complex> m_ramp;    ///< each sample's distance from the middle of the window
    std::vector<Complex> m_factors; ///< of each tone; empty where the drift is left in
    std::vector<Complex> m_ramped;
    std::vector<Complex> m_slopes;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WINDOW_DEMODULATOR_IMPL_H

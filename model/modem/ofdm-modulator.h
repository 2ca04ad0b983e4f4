// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_MODULATOR_H
#define CODED_OFDM_OFDM_MODULATOR_H

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

/**
 * Rows of subcarriers to samples and back, with unitary transforms.
 *
 * A symbol is a sum of complex exponentials that starts and stops abruptly, so it can be read
 * exactly between the samples.
 */
class OfdmModulator
{
  public:
    /**
     * \param advanceSamples below one: how much later than its own time each sample is read
     * \param oversampling the samples for each of the format's own, all of the same power
     */
    explicit OfdmModulator(const SymbolFormat& format,
                           double advanceSamples = 0,
                           uint32_t oversampling = 1);

    /** From here on, each tone is sent times its gain. */
    void Weigh(const std::vector<float>& gains);

    /** Adds the symbols, each with its prefix, which may outlast it, to the samples. */
    void Modulate(const Complex* rows, size_t symbols, Complex* samples);

    /** Likewise, in place of what the samples held. Returns the end of the last symbol. */
    Complex* Write(const Complex* rows, size_t symbols, Complex* samples);

    /**
     * Transforms the window that follows each symbol's prefix, and removes the phase that the
     * offset `cfo` has at the window's first sample.
     */
    void Demodulate(const Complex* samples, size_t symbols, double cfo, Complex* rows);

  private:
    /** Leaves each symbol of one batch in m_fftOut. */
    void Transform(const Complex* rows, size_t symbols);

    size_t m_size;
    size_t m_guard;
    size_t m_stride;
    float m_scale;
    std::vector<size_t> m_bins;
    std::vector<Complex> m_weights;   ///< for each tone
    std::vector<Complex> m_turnsBack; ///< empty unless the subchannels are rotated
    std::vector<Complex> m_spectra;   ///< zero but for the tones' bins
    std::vector<Complex> m_fftIn;
    std::vector<Complex> m_fftOut;
};

/** Multiplies each tone's value by what a delay of this many samples does to it. */
void DelayTones(Complex* values,
                const std::vector<int>& tones,
                uint32_t fftSize,
                double delaySamples);

/** Multiplies sample n by exp(j 2 pi turnsPerSample (n - origin)). */
void TurnSamples(Complex* samples, size_t count, double turnsPerSample, double origin);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_MODULATOR_H

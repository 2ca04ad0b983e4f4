// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_AIR_H
#define CODED_OFDM_OFDM_AIR_H

#include "ns3/frame-channel.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/**
 * From the transmitter's subcarriers to the receiver's: inverse FFT, prefix, paths, frequency
 * offset, noise and FFT, with unitary transforms.
 *
 * A symbol is a sum of complex exponentials that starts and stops abruptly, so a path whose delay
 * is not a whole number of samples is exact: it is that sum, read between the samples.
 */
class OfdmAir
{
  public:
    OfdmAir(SymbolFormat format, const std::vector<double>& delaysSamples);

    /** How many symbols must precede a frame for its first symbol to suffer like the rest. */
    size_t GetLeadSymbols() const
    {
        return m_leadSymbols;
    }

    /** True when PassTones() gives what Propagate() and Demodulate() give. */
    bool IsCircular(const FrameChannel& channel) const;

    /** Multiplies each subcarrier by the channel and adds noise. `sent` has no lead symbols. */
    void PassTones(const Complex* sent,
                   size_t symbols,
                   const FrameChannel& channel,
                   Random& random,
                   Complex* received);

    /** Makes the received samples. `sent` holds GetLeadSymbols() + symbols rows. */
    void Propagate(const Complex* sent,
                   size_t symbols,
                   const FrameChannel& channel,
                   Random& random);

    /** Turns the received samples back by this offset, in subcarrier spacings. */
    void RemoveCfo(double cfo);

    /**
     * Transforms each symbol's window, which sits on the first path, and removes the phase that
     * the offset `cfo` has at the window's first sample.
     */
    void Demodulate(size_t symbols, double cfo, Complex* received);

    /** Sample 0. Those from -GetLeadSamples() up to GetSampleCount() exist; the last echo ends
     * there. */
    const Complex* GetSamples() const
    {
        return m_samples.data() + GetLeadSamples();
    }

    size_t GetLeadSamples() const
    {
        return m_leadSymbols * m_format.strideSamples;
    }

    size_t GetSampleCount() const
    {
        return m_samples.size() - GetLeadSamples();
    }

  private:
    /** The paths whose delays have the same fractional part, and so share one signal. */
    struct Phase
    {
        double advanceSamples;
        std::vector<Complex> weights; ///< for each tone
        std::vector<Complex> signal;
    };

    void Synthesise(const Complex* sent, size_t symbols, Phase& phase);
    void Convolve(const FrameChannel& channel);

    SymbolFormat m_format;
    std::vector<size_t> m_wholeDelays; ///< of each path, rounded up
    std::vector<size_t> m_phaseOfPath;
    std::vector<Phase> m_phases;
    std::vector<size_t> m_bins;
    size_t m_leadSymbols{0};
    ToneResponse m_toneResponse;

    std::vector<Complex> m_samples;
    std::vector<Complex> m_fftIn;
    std::vector<Complex> m_fftOut;
    std::vector<Complex> m_row;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_nextGains;
    std::vector<Complex> m_slopes;
    std::vector<const Complex*> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_AIR_H

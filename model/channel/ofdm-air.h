// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_AIR_H
#define CODED_OFDM_OFDM_AIR_H

#include "ns3/ofdm-modulator.h"
#include "ns3/radio-impairment.h"
#include "ns3/tapped-delay-line.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/**
 * From the transmitter's subcarriers to the receiver's samples: the modulator, the tapped delay
 * line, the frequency offset, the radio's stages and the noise.
 */
class OfdmAir
{
  public:
    OfdmAir(SymbolFormat format,
            const std::vector<double>& delaysSamples,
            const OptionValues& radio = {});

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
    SymbolFormat m_format;
    TappedDelayLine m_line;
    std::vector<OfdmModulator> m_modulators; ///< one for each copy that the line reads
    std::vector<std::unique_ptr<SampleStage>> m_stages;
    size_t m_leadSymbols{0};
    ToneResponse m_toneResponse;

    std::vector<std::vector<Complex>> m_copies;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_row;
    std::vector<Complex> m_gains;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_AIR_H

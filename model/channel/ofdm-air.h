// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_OFDM_AIR_H
#define CODED_OFDM_OFDM_AIR_H

#include "ns3/filtered-delay-line.h"
#include "ns3/frame-preamble.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/radio-impairment.h"
#include "ns3/spatial-mapping.h"
#include "ns3/tapped-delay-line.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

class FlatFilter;

/** The radio around a channel. As it stands it is ideal, and sends data symbols alone. */
struct AirSetup
{
    RadioStages stages;
    /** What precedes the data in place of lead symbols. It must outlive the OfdmAir. */
    const FramePreamble* preamble{nullptr};
    /** Starts each frame after a random wait, which is no whole number of samples. */
    bool hidesTiming{false};
    double bandEdge{0.5}; ///< that the receiver's filter passes, as a share of the sample rate

    /** Whether the signal is oversampled, and the receiver has a channel filter. */
    bool IsFiltered() const
    {
        return hidesTiming || !stages.transmitter.empty();
    }
};

/**
 * From the transmitter's subcarriers to the receiver's samples: the modulator, the transmitter's
 * stages, the tapped delay line, the frequency offset, the receiver's stages and the noise.
 * With several antennas, the rows come stream after stream, and rows and samples leave antenna
 * after antenna.
 */
class OfdmAir
{
  public:
    OfdmAir(SymbolFormat format, const std::vector<double>& delaysSamples, AirSetup setup = {});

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
        return m_leadSamples;
    }

    size_t GetSampleCount() const
    {
        return m_samples.size() / m_format.rxAntennas - GetLeadSamples();
    }

    /** Null, or the radians by which the receiver's stages turned each sample, from the first. */
    const float* GetPhases() const
    {
        return m_phases.empty() ? nullptr : m_phases.data();
    }

  private:
    /** Makes each copy of one antenna's signal. The frame starts at this sample. */
    void Radiate(size_t antenna,
                 const Complex* sent,
                 size_t symbols,
                 size_t start,
                 size_t samples,
                 Random& random);
    /** Finds where each symbol starts and ends, in the transmitter's samples. */
    void FindEdges(size_t start, size_t symbols);
    /** The format of one of m_modulators' fields. */
    const SymbolFormat& GetFieldFormat(size_t field) const;

    SymbolFormat m_format;
    TappedDelayLine m_line;
    AirSetup m_setup;
    std::optional<FilteredDelayLine> m_filteredLine;
    /** For each copy that the line reads: one for each field of the preamble, then the data's. */
    std::vector<std::vector<OfdmModulator>> m_modulators;
    /** The first stage, if it is one. The modulators then have its gains. */
    const FlatFilter* m_flatFilter{nullptr};
    std::vector<size_t> m_edges;
    std::vector<SpatialMapping> m_mappings; ///< for each field, then for the data
    OfdmModulator m_demodulator;
    size_t m_leadSamples{0};
    size_t m_leadSymbols{0};
    ToneResponse m_toneResponse;

    std::vector<std::vector<Complex>> m_copies;
    std::vector<Complex> m_samples;
    std::vector<float> m_phases;
    std::vector<Complex> m_shifted;
    std::vector<Complex> m_work;
    std::vector<Complex> m_row;
    std::vector<Complex> m_gains;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_OFDM_AIR_H

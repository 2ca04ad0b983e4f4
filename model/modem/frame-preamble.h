// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_PREAMBLE_H
#define CODED_OFDM_FRAME_PREAMBLE_H

#include "ns3/signal-field.h"
#include "ns3/spatial-mapping.h"

namespace ns3::codedofdm
{

/** Symbols of one format. A training field is one symbol whose prefix repeats it. */
struct FrameField
{
    SymbolFormat format;
    std::vector<Complex> rows;
    size_t start{0}; ///< in samples, from the start of the frame

    size_t GetSymbols() const
    {
        return rows.size() / format.tones.size();
    }

    size_t GetEnd() const
    {
        return start + GetSymbols() * format.strideSamples;
    }

    /** How many whole periods a training field has. */
    size_t GetPeriods() const
    {
        return format.strideSamples / format.fftSize;
    }

    /** The format of those periods as symbols. The first starts at GetEnd() less their length. */
    SymbolFormat GetPeriodFormat() const;
};

/**
 * The fields before the data, at the power of a symbol that fills the numerology's tones: L-STF,
 * L-LTF and L-SIG in every 20 MHz, and for 802.11n, ac and ax their SIGNAL symbols, short training
 * and long training. A contiguous band has long training alone. Tones ascend in every field.
 */
class FramePreamble
{
  public:
    /** \param trainsTwice sends the long training of 802.11n, ac and ax twice, as 802.11a does */
    explicit FramePreamble(const Numerology& numerology,
                           bool trainsTwice = false,
                           uint32_t streams = 1);

    void SetSignal(const SignalFields& fields);

    const std::vector<FrameField>& GetFields() const
    {
        return m_fields;
    }

    /** These three exist for a named numerology. */
    const FrameField& GetShortTraining() const;
    const FrameField& GetLongTraining() const;
    const FrameField& GetSignal() const;
    /** The long training that covers the data's tones: a symbol for each stream, or four for three.
     */
    const FrameField& GetTraining() const;

    /** How one of the fields reaches the antennas of data in this format. */
    SpatialMapping GetMapping(const FrameField& field, const SymbolFormat& data) const;
    /** All the fields as one of those antennas sends them, before its amplitude and delay. */
    std::vector<Complex> Modulate(const SymbolFormat& data, size_t antenna) const;

    /** For each SIGNAL symbol, 1 or j: the axis of its BPSK, which tells the formats apart. */
    const std::vector<Complex>& GetSignalAxes() const
    {
        return m_axes;
    }

    /** The row of a SIGNAL symbol with these SIGNAL_TONES values, and its pilots. */
    void MakeSignalRow(size_t symbol, const Complex* values, Complex* row) const;

    size_t GetSamples() const
    {
        return m_fields.back().GetEnd();
    }

  private:
    std::vector<FrameField> m_fields;
    size_t m_training{0};
    std::vector<Complex> m_axes;
    std::vector<Complex> m_rotations; ///< of each 20 MHz, times the legacy fields' amplitude
};

/** The format with its standard's pilot values and sequence, where it has that standard's pilots.
 */
SymbolFormat WithStandardPilots(SymbolFormat format, const Numerology& numerology);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_PREAMBLE_H

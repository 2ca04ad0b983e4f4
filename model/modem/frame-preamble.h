// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_PREAMBLE_H
#define CODED_OFDM_FRAME_PREAMBLE_H

#include "ns3/signal-field.h"
#include "ns3/spatial-mapping.h"

#include <array>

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
 * L-LTF and L-SIG in every 20 MHz, and from HT on the format's own SIGNAL symbols, short training
 * and long training. A contiguous band has long training alone. Tones ascend in every field.
 */
class FramePreamble
{
  public:
    /** \param trainsTwice sends that long training twice, as the L-LTF is */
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
     * The 2x LTF has an FFT of half the data's size.
     */
    const FrameField& GetTraining() const;

    /** How one of the fields reaches the antennas of data in this format. */
    SpatialMapping GetMapping(const FrameField& field, const SymbolFormat& data) const;
    /** All the fields as one of those antennas sends them, before its amplitude and delay. */
    std::vector<Complex> Modulate(const SymbolFormat& data, size_t antenna) const;

    /** Of each 20 MHz in the legacy fields, times their amplitude. */
    const std::vector<Complex>& GetRotations() const
    {
        return m_rotations;
    }

    size_t GetSamples() const
    {
        return m_fields.back().GetEnd();
    }

  private:
    void Add(const SymbolFormat& format, std::vector<Complex> rows);
    void AddLegacyFields(const Numerology& numerology);

    std::vector<FrameField> m_fields;
    FrameField m_legacyTraining; ///< on the standard's tones alone
    size_t m_training{0};
    std::vector<Complex> m_axes;
    std::vector<Complex> m_rotations;
    std::vector<uint32_t> m_vhtBPlaces;
};

/** The signs of the four tones that L-SIG and RL-SIG add from HE on, to train them (27.3.11.5). */
constexpr std::array<float, 4> EDGE_TRAINING{-1, -1, -1, 1};

/** A SIGNAL symbol's pilot on this tone of its 20 MHz; zero on a data tone. */
float GetSignalPilot(size_t symbol, int tone);

/** The sign on a data tone of a SIGNAL symbol, which alternates in EHT-SIG (36.3.12.8.6). */
float GetSignalSign(size_t symbol, size_t place);

/** For each coded bit of VHT-SIG-B's symbol, its data tone. */
std::vector<uint32_t> GetVhtBPlaces(const Numerology& numerology);

/**
 * The format with its standard's pilot values and sequence, where it has that standard's pilots.
 * \param isStandard the Data field is the standard's own, with its rotation of each 20 MHz and HT's
 * pilots for each stream. Another scheme's spectrum and peaks depend on not having those.
 */
SymbolFormat WithStandardPilots(SymbolFormat format,
                                const Numerology& numerology,
                                bool isStandard = false);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_PREAMBLE_H

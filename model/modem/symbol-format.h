// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SYMBOL_FORMAT_H
#define CODED_OFDM_SYMBOL_FORMAT_H

#include "ns3/frame-codec.h"
#include "ns3/ofdm-numerology.h"

#include <cstddef>
#include <optional>

namespace ns3::codedofdm
{

/** A link's antennas, and the streams that they carry. */
struct Antennas
{
    uint32_t transmit{1};
    uint32_t receive{1};
    uint32_t streams{1};
};

/** What a scheme puts on the air in one symbol. A symbol is a row of values, one for each of
 * `tones`. */
struct SymbolFormat
{
    /** A known value, which the 802.11 polarity sequence multiplies symbol by symbol. */
    struct Pilot
    {
        uint32_t index; ///< in `tones`
        float value;
        uint32_t opposedStreams{0}; ///< a bit for each stream that sends its negative
    };

    double sampleRateHz{};
    uint32_t fftSize{};
    uint32_t guardSamples{};
    uint32_t strideSamples{}; ///< from one symbol's start to the next; less than fftSize when they
                              ///< overlap
    std::vector<int>
        tones; ///< the occupied subcarriers, pilots too, in an order of the scheme's choice
    std::vector<Pilot> pilots;
    uint32_t labelsPerSymbol{};
    uint32_t bitsPerLabel{};
    /** Where a scheme has its own, in place of the numerology's. */
    std::optional<uint32_t> interleaverColumns{};
    std::optional<uint32_t> toneDistance{};
    bool hasPairs{false};           ///< neighbouring tones carry (+d, -d), the pilots too
    uint32_t firstPolarity{1};      ///< the first data symbol's place in the polarity sequence
    bool rotatesPilots{false};      ///< the values move down by one pilot in each symbol
    bool rotatesSubchannels{false}; ///< the modulator applies GetSubchannelRotation()
    uint32_t txAntennas{1};
    uint32_t rxAntennas{1};
    uint32_t streams{1}; ///< each has a row of its own, and an equal share of the labels

    bool HasAntennas() const
    {
        return txAntennas * rxAntennas > 1;
    }

    /** From the format of one stream. */
    void SetAntennas(const Antennas& antennas)
    {
        txAntennas = antennas.transmit;
        rxAntennas = antennas.receive;
        streams = antennas.streams;
        labelsPerSymbol *= streams;
    }

    /** The neighbouring tones that carry one value between them. */
    uint32_t GetTonesPerValue() const
    {
        return hasPairs ? 2 : 1;
    }

    /** The frequency, in spacings, of the value that has this place in `tones`. */
    double GetValueCentre(size_t place) const
    {
        return tones[place - place % GetTonesPerValue()] + (GetTonesPerValue() - 1) / 2.0;
    }

    bool Overlaps() const
    {
        return strideSamples < fftSize;
    }

    /** The numerology's timing, with no tones yet. */
    static SymbolFormat WithTiming(const Numerology& numerology);

    /** Appends the numerology's pilots to `tones` and `pilots`. */
    void AddPilots(const Numerology& numerology);

    /** Writes the pilots of a data symbol. Those before symbol 0 continue the sequence backwards.
     */
    void SetPilots(ptrdiff_t symbol, Complex* row, size_t stream = 0) const;

    /** True when symbols stay apart over a still channel whose last path has this delay. */
    bool IsCircular(double delaySamples) const
    {
        return delaySamples <= guardSamples && strideSamples >= fftSize + guardSamples;
    }

    uint32_t GetCodedBitsPerSymbol() const
    {
        return labelsPerSymbol * bitsPerLabel;
    }

    /** What a codec needs to know of these symbols. */
    FrameShape GetFrameShape(const Numerology& numerology, size_t dataBits) const;

    /** The airtime of this many symbols, the overhang of the last one included. */
    double GetDurationS(size_t symbols) const;
};

/**
 * What turns each 20 MHz of a wider channel, from the lowest up, to lower the PAPR (21.3.7.5). At
 * 320 MHz it is one of the patterns that a transmitter may choose (36.3.11.4).
 */
Complex GetSubchannelRotation(size_t subchannel, size_t subchannels);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SYMBOL_FORMAT_H

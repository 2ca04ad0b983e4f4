// SPDX-License-Identifier: GPL-2.0-only

#include "symbol-format.h"

#include "ns3/wifi-scrambler.h"

namespace ns3::codedofdm
{

SymbolFormat
SymbolFormat::WithTiming(const Numerology& numerology)
{
    SymbolFormat format;
    format.sampleRateHz = numerology.sampleRateHz;
    format.fftSize = numerology.fftSize;
    format.guardSamples = numerology.guardSamples;
    format.strideSamples = numerology.fftSize + numerology.guardSamples;
    return format;
}

void
SymbolFormat::AddPilots(const Numerology& numerology)
{
    for (const int tone : numerology.pilotTones)
    {
        // 802.11a's 1, 1, 1, -1. A frame with a preamble takes its own: WithStandardPilots().
        pilots.push_back(
            {static_cast<uint32_t>(tones.size()), pilots.size() % 4 == 3 ? -1.0F : 1.0F});
        tones.push_back(tone);
    }
}

void
SymbolFormat::SetPilots(ptrdiff_t symbol, Complex* row) const
{
    const auto wrap = [](ptrdiff_t index, size_t period) {
        const auto length = static_cast<ptrdiff_t>(period);
        return static_cast<size_t>((index % length + length) % length);
    };
    const float polarity = GetPilotPolarity(wrap(symbol + firstPolarity, SCRAMBLER_PERIOD));
    const size_t shift = rotatesPilots ? wrap(symbol, pilots.size()) : 0;
    for (size_t i = 0; i < pilots.size(); ++i)
    {
        row[pilots[i].index] =
            polarity * pilots[rotatesPilots ? (i + shift) % pilots.size() : i].value;
    }
}

FrameShape
SymbolFormat::GetFrameShape(const Numerology& numerology, size_t dataBits) const
{
    // A scheme with fewer labels than tones pads to the same share of a symbol.
    const double share = static_cast<double>(numerology.paddingTones) / numerology.dataTones.size();
    return {dataBits,
            GetCodedBitsPerSymbol(),
            bitsPerLabel,
            interleaverColumns.value_or(numerology.interleaverColumns),
            streams *
                numerology.segments, // the stream parser deals bits as the segment parser does

            toneDistance.value_or(numerology.toneDistance),
            static_cast<uint32_t>(std::lround(share * labelsPerSymbol)) * bitsPerLabel};
}

double
SymbolFormat::GetDurationS(size_t symbols) const
{
    return static_cast<double>(symbols * strideSamples + fftSize + guardSamples - strideSamples) /
           sampleRateHz;
}

} // namespace ns3::codedofdm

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
SymbolFormat::SetPilots(ptrdiff_t symbol, Complex* row, size_t stream) const
{
    const auto wrap = [](ptrdiff_t index, size_t period) {
        const auto length = static_cast<ptrdiff_t>(period);
        return static_cast<size_t>((index % length + length) % length);
    };
    const float polarity = GetPilotPolarity(wrap(symbol + firstPolarity, SCRAMBLER_PERIOD));
    const size_t shift = rotatesPilots ? wrap(symbol, pilots.size()) : 0;
    for (size_t i = 0; i < pilots.size(); ++i)
    {
        const Pilot& sent = pilots[rotatesPilots ? (i + shift) % pilots.size() : i];
        row[pilots[i].index] =
            ((sent.opposedStreams >> stream & 1) == 0 ? polarity : -polarity) * sent.value;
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
            streams * numerology.segments,
            toneDistance.value_or(numerology.toneDistance),
            static_cast<uint32_t>(std::lround(share * labelsPerSymbol)) * bitsPerLabel,
            streams,
            numerology.IsFrom(FrameFormat::EHT)};
}

double
SymbolFormat::GetDurationS(size_t symbols) const
{
    return static_cast<double>(symbols * strideSamples + fftSize + guardSamples - strideSamples) /
           sampleRateHz;
}

Complex
GetSubchannelRotation(size_t subchannel, size_t subchannels)
{
    const bool isFirst = subchannel % 4 == 0;
    return subchannels == 2 && !isFirst ? Complex(0, 1) : isFirst == (subchannel < 8) ? 1 : -1;
}

} // namespace ns3::codedofdm

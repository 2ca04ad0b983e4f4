// SPDX-License-Identifier: GPL-2.0-only

#include "frame-transmitter.h"

#include "ns3/bcc-codec.h"
#include "ns3/ldpc-layout.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** A network sends few lengths: data, acknowledgements, beacons. */
constexpr size_t KEPT_FRAMINGS = 8;

/** Calls act(bits), with a constant for the usual sizes of a label, so that its loops unroll. */
template <size_t... USUAL, typename Act>
void
WithLabelBits(size_t bits, std::index_sequence<USUAL...> /* usual */, const Act& act)
{
    if (!((bits == USUAL && (act(std::integral_constant<size_t, USUAL>()), true)) || ...))
    {
        act(bits);
    }
}

constexpr std::index_sequence<1, 2, 4, 6, 8> USUAL_LABEL_BITS;

} // namespace

FrameTransmitter::FrameTransmitter(LinkSpec spec)
    : m_spec(std::move(spec)),
      m_scheme(m_spec.CreateScheme(m_spec.GetReceiverDelays()))
{
}

FrameTransmitter::Framing&
FrameTransmitter::GetFraming(size_t dataBits)
{
    auto found =
        std::find_if(m_framings.begin(), m_framings.end(), [dataBits](const Framing& framing) {
            return framing.dataBits == dataBits;
        });
    if (found == m_framings.end())
    {
        CheckFrameBytes(dataBits / 8);
        const SymbolFormat& format = m_spec.GetFormat();
        const FrameShape shape = format.GetFrameShape(m_spec.GetNumerology(), dataBits);
        Framing framing{dataBits, m_spec.GetFec().create(m_spec.GetFec(), shape), {}};
        framing.places = framing.codec->GetSendOrder();
        m_framings.resize(std::min(m_framings.size() + 1, KEPT_FRAMINGS));
        found = m_framings.end() - 1;
        *found = std::move(framing);
    }
    std::rotate(m_framings.begin(), found, found + 1);
    return m_framings.front();
}

DataField
FrameTransmitter::GetDataField(size_t dataBits)
{
    const Framing& framing = GetFraming(dataBits);
    return {*m_scheme,
            framing.places.size() / m_spec.GetFormat().GetCodedBitsPerSymbol(),
            framing.codec.get(),
            framing.places.data()};
}

const std::vector<Complex>&
FrameTransmitter::Encode(const std::vector<uint8_t>& data,
                         size_t leadSymbols,
                         Random& random,
                         uint8_t serviceCrc)
{
    const Framing& framing = GetFraming(data.size());
    m_word.resize(framing.codec->GetWordBits());
    framing.codec->serviceCrc = serviceCrc;
    framing.codec->Encode(data.data(), random, m_word.data());

    const SymbolFormat& format = m_spec.GetFormat();
    const size_t count = framing.places.size() / format.bitsPerLabel;
    m_labels.resize(leadSymbols * format.labelsPerSymbol + count);
    Label* labels = m_labels.data() + leadSymbols * format.labelsPerSymbol;
    std::generate(m_labels.data(), labels, [&] {
        return static_cast<Label>(random.GetWord() >> (64 - format.bitsPerLabel));
    });
    WithLabelBits(format.bitsPerLabel, USUAL_LABEL_BITS, [&](auto given) {
        const size_t bits = given;
        const uint8_t* word = m_word.data();
        const uint32_t* places = framing.places.data();
        for (Label* label = labels; label != labels + count; ++label, places += bits)
        {
            unsigned value = 0;
#pragma GCC unroll 8
            for (size_t bit = 1; bit <= bits; ++bit)
            {
                value = 2 * value + word[places[bits - bit]];
            }
            *label = static_cast<Label>(value);
        }
    });
    return MapLabels(-static_cast<ptrdiff_t>(leadSymbols));
}

const std::vector<Complex>&
FrameTransmitter::DrawRows(size_t symbols, ptrdiff_t firstSymbol, Random& random)
{
    const SymbolFormat& format = m_spec.GetFormat();
    m_labels.resize(symbols * format.labelsPerSymbol);
    std::generate(m_labels.begin(), m_labels.end(), [&] {
        return static_cast<Label>(random.GetIndex(1U << format.bitsPerLabel));
    });
    return MapLabels(firstSymbol);
}

const std::vector<Complex>&
FrameTransmitter::DrawUnrelatedRows(size_t symbols, Random& random)
{
    const SymbolFormat& format = m_spec.GetFormat();
    DrawRows(symbols, 0, random);
    for (size_t s = 0; s < symbols; ++s)
    {
        // The polarity sequence has +1 in its place 1, and -1 in its place 4.
        format.SetPilots((random.GetIndex(2) == 0 ? 1 : 4) - ptrdiff_t{format.firstPolarity},
                         &m_rows[s * format.tones.size()]);
    }
    return m_rows;
}

const std::vector<Complex>&
FrameTransmitter::MapLabels(ptrdiff_t firstSymbol)
{
    const SymbolFormat& format = m_spec.GetFormat();
    const size_t symbols = m_labels.size() / format.labelsPerSymbol;
    m_rows.resize(format.streams * symbols * format.tones.size());
    m_scheme->Modulate(m_labels.data(), symbols, m_rows.data());
    for (size_t s = 0; s < format.streams * symbols; ++s)
    {
        format.SetPilots(firstSymbol + static_cast<ptrdiff_t>(s % symbols),
                         &m_rows[s * format.tones.size()],
                         s / symbols);
    }
    return m_rows;
}

void
FrameTransmitter::Decode(const std::vector<float>& llrs, std::vector<uint8_t>& data)
{
    const Framing& framing = GetFraming(data.size());
    m_wordLlrs.resize(framing.codec->GetWordBits());
    if (llrs.size() < m_wordLlrs.size())
    {
        std::fill(m_wordLlrs.begin(), m_wordLlrs.end(), 0.0F);
    }
    WithLabelBits(m_spec.GetFormat().bitsPerLabel, USUAL_LABEL_BITS, [&](auto given) {
        const size_t bits = given;
        const size_t count = llrs.size() / bits;
        const uint32_t* places = framing.places.data();
        float* word = m_wordLlrs.data();
        for (const float* llr = llrs.data(); llr != llrs.data() + count; ++llr, places += bits)
        {
#pragma GCC unroll 8
            for (size_t bit = 0; bit < bits; ++bit)
            {
                word[places[bit]] = llr[bit * count];
            }
        }
    });
    framing.codec->Decode(m_wordLlrs.data(), data.data());
}

size_t
CountHeaderSymbols(const LinkSpec& spec, size_t preambleSamples, const FrameHeader& header)
{
    const SymbolFormat& format = spec.GetFormat();
    const double samples =
        1e-6 * static_cast<double>(header.durationUs + 20) * format.sampleRateHz -
        static_cast<double>(preambleSamples + format.fftSize + format.guardSamples);
    return static_cast<size_t>(
        std::max(samples / format.strideSamples + (header.hasSpareSymbol ? 0 : 1) + 1e-6, 0.0));
}

FrameHeader
MakeFrameHeader(const LinkSpec& spec, size_t preambleSamples, size_t bytes)
{
    const Numerology& numerology = spec.GetNumerology();
    const FecInfo& fec = spec.GetFec();
    FrameHeader header{numerology.GetRules().format};
    header.mode = FindModeNumber(header.format, spec.GetConstellation().GetBits(), fec);
    header.bytes = bytes;
    header.widthMhz = static_cast<uint32_t>(numerology.sampleRateHz / 1e6);
    if (!numerology.IsFrom(FrameFormat::HT))
    {
        return header;
    }
    const double endUs = 1e6 * (static_cast<double>(preambleSamples) / numerology.sampleRateHz +
                                spec.GetDurationS(bytes));
    header.durationUs = 4 * static_cast<size_t>(std::ceil(endUs / 4 - 1e-9)) - 20;
    header.streams = spec.GetFormat().streams;
    header.guardNs =
        GetSignalledGuardNs(header.format, 1000 * numerology.guardSamples / header.widthMhz);
    header.ltfSize = numerology.ltfSize;
    header.isLdpc = fec.family == FecFamily::LDPC;
    header.isDcm = numerology.Is(FrameFormat::HE) && spec.GetOptions().scheme == "dcm";
    header.isAggregate = numerology.IsFrom(FrameFormat::VHT);
    header.hasSpareSymbol =
        CountHeaderSymbols(spec, preambleSamples, header) > spec.GetSymbols(bytes);
    const FrameShape shape =
        spec.GetFormat().GetFrameShape(numerology,
                                       8 * bytes + (header.isLdpc ? 0 : BccCodec::TAIL_BITS));
    if (shape.paddingBits > 0 && (header.isLdpc || fec.family == FecFamily::BCC))
    {
        const LdpcLayout layout(fec, shape);
        const size_t rest =
            (header.isLdpc ? layout.sentBits : layout.initialBits) % shape.codedBitsPerSymbol;
        header.hasExtraSegment = header.isLdpc && layout.sentBits > layout.initialBits;
        header.lastQuarters = rest == 0 ? 4 : static_cast<uint32_t>(rest / shape.paddingBits);
    }
    return header;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "waveform-link.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/wifi-scrambler.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** A network sends few lengths: data, acknowledgements, beacons. */
constexpr size_t KEPT_FRAMINGS = 8;

FrameErrors
CountErrors(const std::vector<uint8_t>& sent,
            const std::vector<uint8_t>& decoded,
            size_t symbolBits)
{
    FrameErrors errors;
    if (sent != decoded)
    {
        for (size_t i = 0; i < sent.size(); i += symbolBits)
        {
            unsigned wrong = 0;
            for (size_t bit = i; bit < std::min(i + symbolBits, sent.size()); ++bit)
            {
                wrong += sent[bit] ^ decoded[bit];
            }
            errors.bits += wrong;
            errors.symbols += wrong > 0 ? 1 : 0;
        }
    }
    return errors;
}

} // namespace

WaveformLink::WaveformLink(LinkSpec spec)
    : m_spec(std::move(spec)),
      m_scheme(m_spec.CreateScheme()),
      m_air(m_spec.GetFormat(),
            m_spec.GetProfile()->GetDelaysSamples(m_spec.GetFormat().sampleRateHz)),
      m_draws(m_spec)
{
}

WaveformLink::Framing&
WaveformLink::GetFraming(size_t frameBytes)
{
    auto found =
        std::find_if(m_framings.begin(), m_framings.end(), [frameBytes](const Framing& framing) {
            return framing.frameBytes == frameBytes;
        });
    if (found == m_framings.end())
    {
        CheckFrameBytes(frameBytes);
        const SymbolFormat& format = m_spec.GetFormat();
        const FrameShape shape{8 * frameBytes,
                               format.GetCodedBitsPerSymbol(),
                               format.bitsPerLabel,
                               m_spec.GetNumerology().interleaverColumns};
        Framing framing{frameBytes,
                        m_spec.GetSymbols(frameBytes),
                        m_spec.GetFec().create(m_spec.GetFec(), shape),
                        {}};
        const std::vector<uint32_t> order = framing.codec->GetSendOrder();
        framing.places.reserve(order.size());
        for (size_t bit = 0; bit < format.bitsPerLabel; ++bit)
        {
            for (size_t i = bit; i < order.size(); i += format.bitsPerLabel)
            {
                framing.places.push_back(order[i]);
            }
        }
        m_framings.resize(std::min(m_framings.size() + 1, KEPT_FRAMINGS));
        found = m_framings.end() - 1;
        *found = std::move(framing);
    }
    std::rotate(m_framings.begin(), found, found + 1);
    return m_framings.front();
}

FrameErrors
WaveformLink::Send(double snr, size_t frameBytes, Random& random)
{
    return Send(m_draws.Draw(snr, random), frameBytes, random);
}

FrameErrors
WaveformLink::Send(const FrameChannel& channel, size_t frameBytes, Random& random)
{
    m_spec.CheckChannel(channel);
    FrameChannel limited = channel;
    limited.snr = std::clamp(channel.snr, 1e-12, 1e30);
    Framing& framing = GetFraming(frameBytes);
    Transmit(framing, random);
    Receive(framing, limited, random);
    return CountErrors(m_data, m_decoded, m_spec.GetConstellation().GetBits());
}

void
WaveformLink::Transmit(Framing& framing, Random& random)
{
    m_data.resize(8 * framing.frameBytes);
    m_word.resize(framing.codec->GetWordBits());
    random.FillBits(m_data.data(), m_data.size());
    framing.codec->Encode(m_data.data(), random, m_word.data());

    const SymbolFormat& format = m_spec.GetFormat();
    const size_t lead = m_air.GetLeadSymbols();
    const size_t count = framing.symbols * format.labelsPerSymbol;
    m_labels.assign(lead * format.labelsPerSymbol + count, 0);
    Label* labels = m_labels.data() + lead * format.labelsPerSymbol;
    std::generate(m_labels.data(), labels, [&] {
        return static_cast<Label>(random.GetWord() >> (64 - format.bitsPerLabel));
    });
    const uint8_t* word = m_word.data();
    for (size_t bit = format.bitsPerLabel; bit-- > 0;)
    {
        const uint32_t* places = framing.places.data() + bit * count;
        for (size_t i = 0; i < count; ++i)
        {
            labels[i] = static_cast<Label>(2 * labels[i] + word[places[i]]);
        }
    }

    const size_t symbols = lead + framing.symbols;
    m_sent.resize(symbols * format.tones.size());
    m_scheme->Modulate(m_labels.data(), symbols, m_sent.data());
    for (size_t s = 0; s < symbols; ++s)
    {
        // The first data symbol follows SIGNAL, which is symbol 0 of the sequence.
        const float polarity = GetPilotPolarity(s + 1 + (SCRAMBLER_PERIOD - 1) * lead);
        for (const auto& pilot : format.pilots)
        {
            m_sent[s * format.tones.size() + pilot.index] = polarity * pilot.value;
        }
    }
}

void
WaveformLink::Receive(Framing& framing, const FrameChannel& channel, Random& random)
{
    const SymbolFormat& format = m_spec.GetFormat();
    const size_t lead = m_air.GetLeadSymbols();
    m_received.resize(framing.symbols * format.tones.size());
    Reception reception{framing.symbols,
                        m_received.data(),
                        nullptr,
                        0,
                        0,
                        channel,
                        m_labels.data() + lead * format.labelsPerSymbol};
    if (m_air.IsCircular(channel) && !m_spec.CorrectsCfo())
    {
        m_air.PassTones(m_sent.data() + lead * format.tones.size(),
                        framing.symbols,
                        channel,
                        random,
                        m_received.data());
    }
    else
    {
        m_air.Propagate(m_sent.data(), framing.symbols, channel, random);
        if (m_spec.CorrectsCfo())
        {
            m_air.Demodulate(framing.symbols, 0, m_received.data());
            const double estimate = m_scheme->EstimateCfo(m_received.data(), framing.symbols);
            m_air.RemoveCfo(estimate);
            reception.channel.cfo -= estimate;
        }
        m_air.Demodulate(framing.symbols, reception.channel.cfo, m_received.data());
        reception.samples = m_air.GetSamples();
        reception.leadSamples = m_air.GetLeadSamples();
        reception.sampleCount = m_air.GetSampleCount();
    }

    m_llrs.resize(framing.places.size());
    m_scheme->Receive(reception, m_llrs.data());
    m_wordLlrs.resize(m_word.size());
    if (m_llrs.size() < m_wordLlrs.size())
    {
        std::fill(m_wordLlrs.begin(), m_wordLlrs.end(), 0.0F);
    }
    for (size_t i = 0; i < m_llrs.size(); ++i)
    {
        m_wordLlrs[framing.places[i]] = m_llrs[i];
    }
    m_decoded.resize(m_data.size());
    framing.codec->Decode(m_wordLlrs.data(), m_decoded.data());
}

} // namespace ns3::codedofdm

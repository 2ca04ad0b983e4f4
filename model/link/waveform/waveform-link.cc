// SPDX-License-Identifier: GPL-2.0-only

#include "waveform-link.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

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
      m_transmitter(m_spec),
      m_air(m_spec.GetFormat(),
            m_spec.GetProfile()->GetDelaysSamples(m_spec.GetFormat().sampleRateHz),
            m_spec.GetOptions().radio),
      m_frontEnd(CreatePerfectFrontEnd(m_spec.GetFormat(), m_spec.CorrectsCfo())),
      m_draws(m_spec)
{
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
    CheckFrameBytes(frameBytes);
    FrameChannel limited = channel;
    limited.snr = std::clamp(channel.snr, 1e-12, 1e30);
    const SymbolFormat& format = m_spec.GetFormat();
    const size_t symbols = m_spec.GetSymbols(frameBytes);
    const size_t lead = m_air.GetLeadSymbols();
    m_data.resize(8 * frameBytes);
    m_decoded.assign(m_data.size(), 0);
    random.FillBits(m_data.data(), m_data.size());
    const Complex* rows = m_transmitter.Encode(m_data, lead, random).data();
    if (auto reception = Carry(rows, symbols, limited, random))
    {
        reception->sent = m_transmitter.GetLabels().data() + lead * format.labelsPerSymbol;
        m_llrs.resize(symbols * format.GetCodedBitsPerSymbol());
        m_transmitter.GetScheme().Receive(*reception, m_llrs.data());
        m_transmitter.Decode(m_llrs, m_decoded);
    }
    return CountErrors(m_data, m_decoded, m_spec.GetConstellation().GetBits());
}

std::optional<Reception>
WaveformLink::Carry(const Complex* rows,
                    size_t symbols,
                    const FrameChannel& channel,
                    Random& random)
{
    if (m_air.IsCircular(channel) && !m_spec.CorrectsCfo())
    {
        const size_t tones = m_spec.GetFormat().tones.size();
        m_received.resize(symbols * tones);
        m_air.PassTones(rows + m_air.GetLeadSymbols() * tones,
                        symbols,
                        channel,
                        random,
                        m_received.data());
        return Reception{symbols, m_received.data(), nullptr, 0, 0, channel, nullptr};
    }
    m_air.Propagate(rows, symbols, channel, random);
    const FrameTruth truth{channel, m_air.GetLeadSamples()};
    return m_frontEnd->Receive(
        {{m_air.GetSamples() - truth.dataStart}, truth.dataStart + m_air.GetSampleCount()},
        &truth,
        m_transmitter.GetScheme(),
        symbols);
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "waveform-link.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/sample-window.h"
#include "ns3/transmit-limits.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <numeric>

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
    // Errors come in bursts, so most stretches can be passed over whole.
    const size_t stretch = 32 * symbolBits;
    for (size_t first = sent == decoded ? sent.size() : 0; first < sent.size(); first += stretch)
    {
        const size_t end = std::min(first + stretch, sent.size());
        const bool isClean = std::equal(&sent[first], sent.data() + end, &decoded[first]);
        for (size_t i = first; i < end && !isClean; i += symbolBits)
        {
            unsigned wrong = 0;
            for (size_t bit = i; bit < std::min(i + symbolBits, end); ++bit)
            {
                wrong += sent[bit] ^ decoded[bit];
            }
            errors.bits += wrong;
            errors.symbols += wrong > 0 ? 1 : 0;
        }
    }
    return errors;
}

/** Leaves each LLR its sign and one size, or a third of that for this share, the weakest. */
void
QuantiseLlrs(std::vector<float>& llrs, double weakShare)
{
    // A stride that is prime to the number of subcarriers samples them all alike.
    std::vector<float> sizes;
    for (size_t i = 0; i < llrs.size(); i += llrs.size() < 2000 ? 1 : 17)
    {
        sizes.push_back(std::abs(llrs[i]));
    }
    const auto least =
        sizes.begin() + static_cast<ptrdiff_t>(weakShare * static_cast<double>(sizes.size()));
    std::nth_element(sizes.begin(), least, sizes.end());
    // LDPC needs the size to be true: it is what the stronger bits' expected error rate gives.
    const double wrong = std::accumulate(least, sizes.end(), 0.0, [](double sum, float size) {
        return sum + 1 / (1 + std::exp(std::min(size, 30.0F)));
    });
    const double rate = std::clamp(wrong / static_cast<double>(sizes.end() - least), 1e-3, 0.4);
    const auto size = static_cast<float>(std::log((1 - rate) / rate));
    const float threshold = weakShare > 0 ? *least : 0;
    for (float& llr : llrs)
    {
        llr = std::copysign(std::abs(llr) < threshold ? size / 3 : size, llr);
    }
}

AirSetup
MakeAirSetup(const LinkSpec& spec, const FramePreamble* preamble)
{
    return {GetRadioStages(spec),
            preamble,
            spec.GetRadio().estimator->findsFrame,
            GetBandEdge(spec.GetNumerology())};
}

std::unique_ptr<FrontEnd>
MakeFrontEnd(const LinkSpec& spec)
{
    // Filters spread the first path to both sides, so a window that sits on it moves into the
    // prefix.
    std::vector<std::pair<double, double>> profile;
    for (const ChannelPath& path : spec.GetProfile()->GetPaths())
    {
        profile.emplace_back(path.delayS * spec.GetFormat().sampleRateHz,
                             path.fadingPower + path.fixedPower);
    }
    const int delay = MakeAirSetup(spec, nullptr).IsFiltered()
                          ? std::clamp(ChooseWindowDelay(profile, spec.GetFormat()),
                                       -static_cast<int>(FilteredDelayLine::REACH_SAMPLES),
                                       0)
                          : 0;
    return spec.GetRadio().estimator->create({spec.GetNumerology(),
                                              spec.GetFormat(),
                                              spec.GetRadio().carrierHz,
                                              spec.CorrectsCfo(),
                                              delay});
}

} // namespace

WaveformLink::WaveformLink(LinkSpec spec)
    : m_spec(std::move(spec)),
      m_transmitter(m_spec),
      m_preamble(m_spec.GetRadio().estimator->readsPreamble
                     ? std::make_unique<FramePreamble>(m_spec.GetNumerology(),
                                                       !m_spec.GetRadio().estimator->findsFrame,
                                                       m_spec.GetFormat().streams)
                     : nullptr),
      m_air(m_spec.GetFormat(),
            m_spec.GetProfile()->GetDelaysSamples(m_spec.GetFormat().sampleRateHz),
            MakeAirSetup(m_spec, m_preamble.get())),
      m_frontEnd(MakeFrontEnd(m_spec)),
      m_draws(m_spec),
      m_distortion(m_spec.GetRadio().IsIdeal() ? 0 : FromDb(GetTransmitterQuality(m_spec)->evmDb))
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
    m_decoded.resize(m_data.size());
    random.FillBits(m_data.data(), m_data.size());
    const FrameHeader header =
        m_preamble ? MakeFrameHeader(m_spec, m_preamble->GetSamples(), frameBytes) : FrameHeader();
    auto reception = Carry(Encode(header, random), symbols, limited, random);
    const bool isFound =
        reception && (m_frontEnd->GetSignal() == nullptr || *m_frontEnd->GetSignal() == m_signal);
    if (isFound)
    {
        reception->sent = m_transmitter.GetLabels().data() + lead * format.labelsPerSymbol;
        m_llrs.resize(symbols * format.GetCodedBitsPerSymbol());
        m_transmitter.GetScheme().Receive(*reception, m_llrs.data());
        if (const auto weakShare = m_spec.GetRadio().weakBitShare)
        {
            QuantiseLlrs(m_llrs, *weakShare);
        }
        m_transmitter.Decode(m_llrs, m_decoded);
    }
    else
    {
        // A frame that was missed is lost, and its bits are as good as guesses.
        random.FillBits(m_decoded.data(), m_decoded.size());
        m_decoded.front() = m_data.front() ^ 1;
    }
    FrameErrors errors = CountErrors(m_data, m_decoded, m_spec.GetConstellation().GetBits());
    errors.isMissed = !isFound;
    return errors;
}

FrameErrors
WaveformLink::SendUntilFound(const FrameChannel& channel, size_t frameBytes, Random& random)
{
    constexpr int MOST_TRIES = 8;
    FrameErrors errors = Send(channel, frameBytes, random);
    for (int tries = 1; errors.isMissed && tries < MOST_TRIES; ++tries)
    {
        errors = Send(channel, frameBytes, random);
    }
    return errors;
}

std::vector<Complex>
WaveformLink::Record(const std::vector<uint8_t>& data,
                     const FrameHeader& header,
                     const FrameChannel& channel,
                     Random& random)
{
    RequireSetting(m_preamble != nullptr,
                   "estimator",
                   "perfect",
                   "sends no preamble",
                   "allowed for a recording: practical");
    m_spec.CheckChannel(channel);
    m_data = data;
    m_air.Propagate(Encode(header, random), m_spec.GetSymbols(data.size() / 8), channel, random);
    const Complex* first = m_air.GetSamples() - m_air.GetLeadSamples();
    return {first,
            first +
                m_spec.GetFormat().rxAntennas * (m_air.GetLeadSamples() + m_air.GetSampleCount())};
}

const Complex*
WaveformLink::Encode(const FrameHeader& header, Random& random)
{
    if (m_preamble)
    {
        m_signal = MakeSignalFields(header);
        m_preamble->SetSignal(m_signal);
    }
    return m_transmitter.Encode(m_data, m_air.GetLeadSymbols(), random, GetServiceCrc(m_signal))
        .data();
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
        m_received.resize(m_spec.GetFormat().rxAntennas * symbols * tones);
        m_air.PassTones(rows + m_air.GetLeadSymbols() * tones,
                        symbols,
                        channel,
                        random,
                        m_received.data());
        return Reception{symbols, m_received.data(), nullptr, 0, 0, KnownChannel(channel), nullptr};
    }
    m_air.Propagate(rows, symbols, channel, random);
    FrameTruth truth{channel, m_air.GetLeadSamples(), m_air.GetPhases(), m_preamble.get()};
    // A receiver that is told the noise level is told the distortion's too.
    truth.channel.snr /= 1 + m_distortion * channel.snr;
    return m_frontEnd->Receive({m_air.GetSamples() - truth.dataStart,
                                truth.dataStart + m_air.GetSampleCount(),
                                m_spec.GetFormat().rxAntennas},
                               m_spec.GetRadio().estimator->findsFrame ? nullptr : &truth,
                               m_transmitter.GetDataField(m_data.size()));
}

} // namespace ns3::codedofdm

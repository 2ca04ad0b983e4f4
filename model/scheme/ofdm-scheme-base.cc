// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-scheme-base.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

void
InterpolateState(const ChannelEstimate& estimate, double symbol, ChannelState& state)
{
    const auto last = static_cast<double>(estimate.states.size() - 1);
    const double place = (symbol + 0.5) / static_cast<double>(estimate.runSymbols) - 0.5;
    const double before = std::clamp(std::floor(place), 0.0, std::max(last - 1, 0.0));
    state = estimate.states[static_cast<size_t>(before)];
    if (last > 0 && place != before)
    {
        const ChannelState& after = estimate.states[static_cast<size_t>(before) + 1];
        const auto mix = [share = static_cast<float>(place - before)](Complex from, Complex to) {
            return from + share * (to - from);
        };
        state.noise +=
            static_cast<float>(std::clamp(place - before, 0.0, 1.0)) * (after.noise - state.noise);
        std::transform(state.gains.begin(),
                       state.gains.end(),
                       after.gains.begin(),
                       state.gains.begin(),
                       mix);
        std::transform(state.toneGains.begin(),
                       state.toneGains.end(),
                       after.toneGains.begin(),
                       state.toneGains.begin(),
                       mix);
    }
}

} // namespace

std::optional<std::string>
SchemeOptions::GetText(const std::string& name) const
{
    const auto found = named.find(name);
    return found == named.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double>
SchemeOptions::GetNumber(const std::string& name) const
{
    return ParseNumber(GetText(name).value_or(""));
}

double
Scheme::EstimateCfo(const Complex* /* tones */, size_t /* symbols */)
{
    Refuse("cfoCorrection", "blind", "this scheme has no blind estimator", "allowed: none");
}

KnownChannel::KnownChannel(const FrameChannel& truth)
    : cfo(truth.cfo),
      snr(truth.snr),
      dopplerHz(truth.IsVarying() ? truth.dopplerHz : 0),
      m_knowledge(truth)
{
}

KnownChannel::KnownChannel(const ChannelEstimate& estimate)
    : m_knowledge(&estimate)
{
}

size_t
KnownChannel::GetEstimatedStates() const
{
    const auto* estimate = std::get_if<const ChannelEstimate*>(&m_knowledge);
    return estimate != nullptr ? (*estimate)->states.size() : 0;
}

bool
KnownChannel::IsSmooth(const SymbolFormat& format, size_t symbols) const
{
    const auto* truth = std::get_if<FrameChannel>(&m_knowledge);
    return truth != nullptr && !truth->HasEdge(format, 0, static_cast<double>(symbols));
}

size_t
KnownChannel::GetRunSymbols(const SymbolFormat& format, size_t symbols) const
{
    // In Doppler phase. It errs by -62 dB.
    constexpr double STATE_RADIANS = 0.004;
    const double radians = 2 * PI * dopplerHz * format.strideSamples / format.sampleRateHz;
    if (GetEstimatedStates() == 0 && !IsSmooth(format, symbols))
    {
        return 1;
    }
    return IsVarying() ? static_cast<size_t>(
                             std::clamp(STATE_RADIANS / radians, 1.0, static_cast<double>(symbols)))
           : GetEstimatedStates() > 1 ? std::get<const ChannelEstimate*>(m_knowledge)->runSymbols
                                      : symbols;
}

void
KnownChannel::GetState(const SymbolFormat& format, double symbol, ChannelState& state) const
{
    const auto* truth = std::get_if<FrameChannel>(&m_knowledge);
    truth != nullptr
        ? truth->GetState(format, symbol, state)
        : InterpolateState(*std::get<const ChannelEstimate*>(m_knowledge), symbol, state);
}

} // namespace ns3::codedofdm

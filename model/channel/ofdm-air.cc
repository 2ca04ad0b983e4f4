// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-air.h"

#include "../base/value-checks-impl.h"
#include "../base/zero-fill-impl.h"
#include "../rf/flat-filter-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** Of one frame, over all the signals that it needs: 1 GiB. */
constexpr size_t MAX_FRAME_SAMPLES = size_t{1} << 27;

} // namespace

OfdmAir::OfdmAir(SymbolFormat format, const std::vector<double>& delaysSamples, AirSetup setup)
    : m_format(std::move(format)),
      m_line(m_format.sampleRateHz, delaysSamples),
      m_setup(std::move(setup)),
      m_demodulator(m_format),
      m_toneResponse(m_format.tones, m_format.fftSize, delaysSamples),
      m_row(m_format.tones.size()),
      m_gains(delaysSamples.size())
{
    const bool isFiltered = m_setup.IsFiltered();
    if (isFiltered)
    {
        m_filteredLine.emplace(m_format.sampleRateHz, m_setup.bandEdge, delaysSamples);
    }
    const uint32_t oversampling = isFiltered ? RADIO_OVERSAMPLING : 1;
    for (const double advance : isFiltered ? std::vector{0.0} : m_line.GetAdvances())
    {
        std::vector<OfdmModulator>& modulators = m_modulators.emplace_back();
        for (size_t i = 0; m_setup.preamble != nullptr && i < m_setup.preamble->GetFields().size();
             ++i)
        {
            modulators.emplace_back(m_setup.preamble->GetFields()[i].format, advance, oversampling);
        }
        modulators.emplace_back(m_format, advance, oversampling);
    }
    m_copies.resize(m_modulators.size());
    if (!m_setup.stages.transmitter.empty())
    {
        m_flatFilter = dynamic_cast<const FlatFilter*>(m_setup.stages.transmitter.front().get());
    }
    for (size_t i = 0; i < m_modulators.front().size() && m_flatFilter != nullptr; ++i)
    {
        std::vector<float> gains;
        for (const int tone : GetFieldFormat(i).tones)
        {
            gains.push_back(
                m_flatFilter->GetGain(static_cast<double>(tone) / GetFieldFormat(i).fftSize));
        }
        m_modulators.front()[i].Weigh(gains);
    }
    for (size_t i = 0; i + 1 < m_modulators.front().size(); ++i)
    {
        m_mappings.push_back(
            m_setup.preamble->GetMapping(m_setup.preamble->GetFields()[i], m_format));
    }
    m_mappings.emplace_back(m_format, m_format);
    const size_t lag = m_mappings.back().GetDelaySamples(m_format.txAntennas - 1);
    const size_t reach = m_format.guardSamples + m_format.fftSize + m_line.GetReach() + lag;
    m_leadSymbols = m_setup.preamble != nullptr
                        ? 0
                        : std::max<size_t>(1, DivideRoundingUp(reach, m_format.strideSamples) - 1);
    m_leadSamples = m_leadSymbols * m_format.strideSamples;
}

bool
OfdmAir::IsCircular(const FrameChannel& channel) const
{
    return channel.cfo == 0 && !channel.IsVarying() && !channel.HasInterference() &&
           m_setup.stages.IsEmpty() && m_setup.preamble == nullptr &&
           m_format.IsCircular(static_cast<double>(m_line.GetReach()));
}

void
OfdmAir::PassTones(const Complex* sent,
                   size_t symbols,
                   const FrameChannel& channel,
                   Random& random,
                   Complex* received)
{
    const size_t tones = m_row.size();
    const size_t count = symbols * tones;
    const Kernels& kernels = GetKernels();
    size_t pair = 0;
    for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna, received += count)
    {
        m_work.resize(m_format.streams * tones);
        std::fill_n(m_work.begin(), m_format.txAntennas > 1 ? m_work.size() : 0, Complex());
        for (size_t sender = 0; sender < m_format.txAntennas; ++sender, ++pair)
        {
            channel.GetPairGains(pair, channel.startCycles, m_gains.data());
            m_toneResponse.Get(m_gains.data(),
                               m_format.txAntennas > 1 ? m_row.data() : m_work.data());
            if (m_format.txAntennas > 1)
            {
                m_mappings.back().AddToStream(sender, m_row.data(), m_work.data());
            }
        }
        for (size_t first = 0; first < count; first += tones)
        {
            kernels.multiply(sent + first, m_work.data(), received + first, tones);
            for (size_t stream = 1; stream < m_format.streams; ++stream)
            {
                kernels.multiply(sent + stream * (m_leadSymbols * tones + count) + first,
                                 &m_work[stream * tones],
                                 m_row.data(),
                                 tones);
                std::transform(m_row.begin(),
                               m_row.end(),
                               received + first,
                               received + first,
                               std::plus<>());
            }
        }
        random.AddNoise(received, count, static_cast<float>(1 / channel.snr));
    }
}

void
OfdmAir::Propagate(const Complex* sent, size_t symbols, const FrameChannel& channel, Random& random)
{
    RequireThat(channel.clockPpm == 0 || m_setup.hidesTiming,
                "a clock offset needs a receiver that tracks it; allowed: {estimator=practical} or "
                "tracking");
    const size_t length = m_format.guardSamples + m_format.fftSize;
    const double wait =
        m_setup.hidesTiming ? static_cast<double>(length) * (1 + random.GetUniform()) : 0;
    const auto start = static_cast<size_t>(wait);
    m_leadSamples = start + (m_setup.preamble != nullptr ? m_setup.preamble->GetSamples()
                                                         : m_leadSymbols * m_format.strideSamples);
    size_t samples = m_leadSamples + (symbols - 1) * m_format.strideSamples + length +
                     m_line.GetReach() + m_mappings.back().GetDelaySamples(m_format.txAntennas - 1);
    if (m_filteredLine)
    {
        samples +=
            FilteredDelayLine::REACH_SAMPLES + 1 +
            static_cast<size_t>(1e-6 * std::abs(channel.clockPpm) * static_cast<double>(samples));
    }
    const size_t signals =
        (m_filteredLine ? 3 * RADIO_OVERSAMPLING : m_copies.size()) + m_format.rxAntennas;
    if (samples * signals > MAX_FRAME_SAMPLES)
    {
        Refuse("frameBytes",
               std::nullopt,
               "a frame of {} samples is too long for the waveform method on this channel",
               "allowed: up to {} samples",
               samples,
               MAX_FRAME_SAMPLES / signals);
    }
    m_samples.resize(m_format.rxAntennas * samples);
    if (m_format.txAntennas > 1)
    {
        FillZeros(m_samples.data(), m_samples.size());
        m_work.resize(samples);
    }
    for (size_t sender = 0; sender < m_format.txAntennas; ++sender)
    {
        Radiate(sender,
                sent + sender % m_format.streams * (m_leadSymbols + symbols) * m_row.size(),
                symbols,
                start,
                samples,
                random);
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            const size_t pair = antenna * m_format.txAntennas + sender;
            Complex* heard = &m_samples[antenna * samples];
            Complex* out = m_format.txAntennas == 1 ? heard : m_work.data();
            m_filteredLine ? m_filteredLine->Apply(m_copies.front(),
                                                   channel,
                                                   m_leadSamples,
                                                   wait - std::floor(wait),
                                                   out,
                                                   samples,
                                                   pair)
                           : m_line.Apply(m_copies, channel, m_leadSamples, out, samples, pair);
            if (out != heard)
            {
                const size_t lag = m_mappings.back().GetDelaySamples(sender);
                std::transform(out,
                               out + samples - lag,
                               heard + lag,
                               heard + lag,
                               [amplitude = m_mappings.back().GetAmplitude(sender)](Complex more,
                                                                                    Complex sum) {
                                   return sum + amplitude * more;
                               });
            }
        }
    }
    RemoveCfo(-channel.cfo);
    // The antennas share their oscillators, so the stages draw the same numbers for each.
    const Random shared = random;
    for (size_t first = 0; first < m_samples.size(); first += samples)
    {
        random = shared;
        m_phases.assign(m_setup.stages.receiver.empty() || m_setup.hidesTiming ? 0 : samples, 0);
        for (const auto& stage : m_setup.stages.receiver)
        {
            stage->Apply({&m_samples[first], samples, m_phases.empty() ? nullptr : m_phases.data()},
                         random);
        }
    }
    for (size_t first = 0; first < m_samples.size() && channel.HasInterference(); first += samples)
    {
        for (const BandInterference& other : *channel.interference)
        {
            other.AddTo(&m_samples[first], samples, m_leadSamples, random);
        }
    }
    random.AddNoise(m_samples.data(), m_samples.size(), static_cast<float>(1 / channel.snr));
}

void
OfdmAir::Radiate(size_t antenna,
                 const Complex* sent,
                 size_t symbols,
                 size_t start,
                 size_t samples,
                 Random& random)
{
    const uint32_t oversampling = m_filteredLine ? RADIO_OVERSAMPLING : 1;
    const size_t lead = m_filteredLine ? 0 : m_line.GetReach();
    for (size_t copy = 0; copy < m_copies.size(); ++copy)
    {
        std::vector<OfdmModulator>& modulators = m_modulators[copy];
        std::vector<Complex>& signal = m_copies[copy];
        signal.resize(oversampling * (lead + samples));
        FillZeros(signal.data(), oversampling * (lead + start));
        Complex* out = signal.data() + oversampling * (lead + start);
        for (size_t i = 0; i + 1 < modulators.size(); ++i)
        {
            const FrameField& field = m_setup.preamble->GetFields()[i];
            out = modulators[i].Write(
                m_mappings[i].Map(antenna, field.rows.data(), field.GetSymbols(), m_shifted),
                field.GetSymbols(),
                out);
        }
        const size_t all = m_leadSymbols + symbols;
        out =
            modulators.back().Write(m_mappings.back().Map(antenna, sent, all, m_shifted), all, out);
        FillZeros(out, signal.data() + signal.size() - out);
    }
    for (const auto& stage : m_setup.stages.transmitter)
    {
        const StageSignal signal{m_copies.front().data(), m_copies.front().size()};
        if (stage.get() == m_flatFilter)
        {
            FindEdges(start, m_leadSymbols + symbols);
            m_flatFilter->ApplyAtEdges(signal, m_edges);
        }
        else
        {
            stage->Apply(signal, random);
        }
    }
}

const SymbolFormat&
OfdmAir::GetFieldFormat(size_t field) const
{
    return field + 1 < m_modulators.front().size() ? m_setup.preamble->GetFields()[field].format
                                                   : m_format;
}

void
OfdmAir::FindEdges(size_t start, size_t symbols)
{
    m_edges.clear();
    for (size_t i = 0, fields = m_modulators.front().size(); i < fields; ++i)
    {
        const SymbolFormat& format = GetFieldFormat(i);
        const size_t count =
            i + 1 < fields ? m_setup.preamble->GetFields()[i].GetSymbols() : symbols;
        const size_t length = format.guardSamples + format.fftSize;
        for (size_t s = 0; s < count; ++s, start += format.strideSamples)
        {
            m_edges.push_back(RADIO_OVERSAMPLING * start);
            // An end is mostly a later symbol's start.
            if (length % format.strideSamples != 0 || s + length / format.strideSamples >= count)
            {
                m_edges.push_back(RADIO_OVERSAMPLING * (start + length));
            }
        }
    }
}

void
OfdmAir::RemoveCfo(double cfo)
{
    const size_t count = m_samples.size() / m_format.rxAntennas;
    for (size_t first = 0; first < m_samples.size(); first += count)
    {
        TurnSamples(&m_samples[first],
                    count,
                    -cfo / m_format.fftSize,
                    static_cast<double>(GetLeadSamples()));
    }
}

void
OfdmAir::Demodulate(size_t symbols, double cfo, Complex* received)
{
    m_demodulator.Demodulate(GetSamples(), symbols, cfo, received);
}

} // namespace ns3::codedofdm

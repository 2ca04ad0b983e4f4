// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-air.h"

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
    const size_t reach = m_format.guardSamples + m_format.fftSize + m_line.GetReach();
    m_leadSymbols = m_setup.preamble != nullptr
                        ? 0
                        : std::max<size_t>(1, DivideRoundingUp(reach, m_format.strideSamples) - 1);
    m_leadSamples = m_leadSymbols * m_format.strideSamples;
}

bool
OfdmAir::IsCircular(const FrameChannel& channel) const
{
    return channel.cfo == 0 && !channel.IsVarying() && m_setup.stages.IsEmpty() &&
           m_setup.preamble == nullptr &&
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
    channel.fading->GetGains(channel.startCycles, m_gains.data());
    m_toneResponse.Get(m_gains.data(), m_row.data());
    const Kernels& kernels = GetKernels();
    for (size_t first = 0; first < symbols * tones; first += tones)
    {
        kernels.multiply(sent + first, m_row.data(), received + first, tones);
    }
    random.AddNoise(received, symbols * tones, static_cast<float>(1 / channel.snr));
}

void
OfdmAir::Propagate(const Complex* sent, size_t symbols, const FrameChannel& channel, Random& random)
{
    Require(channel.clockPpm == 0 || m_setup.hidesTiming,
            "a clock offset needs a receiver that tracks it; allowed: --estimator=practical or "
            "tracking");
    const size_t length = m_format.guardSamples + m_format.fftSize;
    const double wait =
        m_setup.hidesTiming ? static_cast<double>(length) * (1 + random.GetUniform()) : 0;
    const auto start = static_cast<size_t>(wait);
    m_leadSamples = start + (m_setup.preamble != nullptr ? m_setup.preamble->GetSamples()
                                                         : m_leadSymbols * m_format.strideSamples);
    size_t samples =
        m_leadSamples + (symbols - 1) * m_format.strideSamples + length + m_line.GetReach();
    if (m_filteredLine)
    {
        samples +=
            FilteredDelayLine::REACH_SAMPLES + 1 +
            static_cast<size_t>(1e-6 * std::abs(channel.clockPpm) * static_cast<double>(samples));
    }
    const size_t signals = (m_filteredLine ? 3 * RADIO_OVERSAMPLING : m_copies.size()) + 1;
    if (samples * signals > MAX_FRAME_SAMPLES)
    {
        Fail("--frameBytes: a frame of ",
             samples,
             " samples is too long for the waveform method on this channel; allowed: up to ",
             MAX_FRAME_SAMPLES / signals,
             " samples");
    }
    m_samples.resize(samples);
    if (m_filteredLine)
    {
        std::vector<Complex>& signal = m_copies.front();
        signal.assign(RADIO_OVERSAMPLING * samples, 0);
        Modulate(0, sent, symbols, start, RADIO_OVERSAMPLING);
        for (const auto& stage : m_setup.stages.transmitter)
        {
            stage->Apply({signal.data(), signal.size()}, random);
        }
        m_filteredLine->Apply(signal,
                              channel,
                              m_leadSamples,
                              wait - std::floor(wait),
                              m_samples.data(),
                              samples);
    }
    else
    {
        for (size_t copy = 0; copy < m_copies.size(); ++copy)
        {
            m_copies[copy].assign(m_line.GetReach() + samples, 0);
            Modulate(copy, sent, symbols, m_line.GetReach(), 1);
        }
        m_line.Apply(m_copies, channel, m_leadSamples, m_samples.data(), samples);
    }
    RemoveCfo(-channel.cfo);
    m_phases.assign(m_setup.stages.receiver.empty() || m_setup.hidesTiming ? 0 : samples, 0);
    for (const auto& stage : m_setup.stages.receiver)
    {
        stage->Apply({m_samples.data(), samples, m_phases.empty() ? nullptr : m_phases.data()},
                     random);
    }
    random.AddNoise(m_samples.data(), samples, static_cast<float>(1 / channel.snr));
}

void
OfdmAir::Modulate(size_t copy,
                  const Complex* sent,
                  size_t symbols,
                  size_t start,
                  uint32_t oversampling)
{
    std::vector<OfdmModulator>& modulators = m_modulators[copy];
    Complex* out = m_copies[copy].data() + oversampling * start;
    for (size_t i = 0; i + 1 < modulators.size(); ++i)
    {
        const FrameField& field = m_setup.preamble->GetFields()[i];
        modulators[i].Modulate(field.rows.data(), field.GetSymbols(), out);
        out += oversampling * (field.GetEnd() - field.start);
    }
    modulators.back().Modulate(sent, m_leadSymbols + symbols, out);
}

void
OfdmAir::RemoveCfo(double cfo)
{
    TurnSamples(m_samples.data(),
                m_samples.size(),
                -cfo / m_format.fftSize,
                static_cast<double>(GetLeadSamples()));
}

void
OfdmAir::Demodulate(size_t symbols, double cfo, Complex* received)
{
    m_demodulator.Demodulate(GetSamples(), symbols, cfo, received);
}

} // namespace ns3::codedofdm

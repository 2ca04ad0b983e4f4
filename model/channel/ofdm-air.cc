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

OfdmAir::OfdmAir(SymbolFormat format,
                 const std::vector<double>& delaysSamples,
                 const OptionValues& radio)
    : m_format(std::move(format)),
      m_line(m_format.sampleRateHz, delaysSamples),
      m_toneResponse(m_format.tones, m_format.fftSize, delaysSamples),
      m_copies(m_line.GetAdvances().size()),
      m_row(m_format.tones.size()),
      m_gains(delaysSamples.size())
{
    for (const double advance : m_line.GetAdvances())
    {
        m_modulators.emplace_back(m_format, advance);
    }
    for (const auto& [name, value] : radio)
    {
        m_stages.push_back(GetImpairments().at(name).create({value, m_format.sampleRateHz}));
    }
    const size_t reach = m_format.guardSamples + m_format.fftSize + m_line.GetReach();
    m_leadSymbols = std::max<size_t>(1, DivideRoundingUp(reach, m_format.strideSamples) - 1);
}

bool
OfdmAir::IsCircular(const FrameChannel& channel) const
{
    return channel.cfo == 0 && !channel.IsVarying() && m_stages.empty() &&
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
    const size_t all = m_leadSymbols + symbols;
    const size_t samples = (all - 1) * m_format.strideSamples + m_format.guardSamples +
                           m_format.fftSize + m_line.GetReach();
    if (samples * (m_copies.size() + 1) > MAX_FRAME_SAMPLES)
    {
        Fail("--frameBytes: a frame of ",
             samples,
             " samples is too long for the waveform method on this channel; allowed: up to ",
             MAX_FRAME_SAMPLES / (m_copies.size() + 1),
             " samples");
    }
    for (size_t i = 0; i < m_copies.size(); ++i)
    {
        m_copies[i].assign(m_line.GetReach() + samples, 0);
        m_modulators[i].Modulate(sent, all, m_copies[i].data() + m_line.GetReach());
    }
    m_samples.resize(samples);
    m_line.Apply(m_copies, channel, GetLeadSamples(), m_samples.data(), samples);
    RemoveCfo(-channel.cfo);
    for (const auto& stage : m_stages)
    {
        stage->Apply({m_samples.data(), samples}, random);
    }
    random.AddNoise(m_samples.data(), samples, static_cast<float>(1 / channel.snr));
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
    m_modulators.front().Demodulate(GetSamples(), symbols, cfo, received);
}

} // namespace ns3::codedofdm

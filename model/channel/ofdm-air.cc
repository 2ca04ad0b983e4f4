// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-air.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t BATCH_SYMBOLS = 16;
/** Of one frame, over all the signals that it needs: 1 GiB. */
constexpr size_t MAX_FRAME_SAMPLES = size_t{1} << 27;
/** Path gains are linear between knots this far apart in Doppler phase, which errs by -70 dB. */
constexpr double KNOT_RADIANS = 0.05;

} // namespace

OfdmAir::OfdmAir(SymbolFormat format, const std::vector<double>& delaysSamples)
    : m_format(std::move(format)),
      m_toneResponse(m_format.tones, m_format.fftSize, delaysSamples),
      m_fftIn(BATCH_SYMBOLS * m_format.fftSize),
      m_fftOut(m_fftIn.size()),
      m_row(m_format.fftSize),
      m_gains(delaysSamples.size()),
      m_nextGains(delaysSamples.size()),
      m_slopes(delaysSamples.size()),
      m_rows(delaysSamples.size())
{
    const size_t size = m_format.fftSize;
    for (const int tone : m_format.tones)
    {
        m_bins.push_back(GetBin(tone, size));
    }
    for (const double delay : delaysSamples)
    {
        const double advance = std::ceil(delay) - delay;
        const auto same =
            std::find_if(m_phases.begin(), m_phases.end(), [advance](const Phase& phase) {
                return std::abs(phase.advanceSamples - advance) < 1e-9;
            });
        m_wholeDelays.push_back(static_cast<size_t>(std::ceil(delay)));
        m_phaseOfPath.push_back(same - m_phases.begin());
        if (same == m_phases.end())
        {
            m_phases.push_back({advance, {}, {}});
            for (const int tone : m_format.tones)
            {
                m_phases.back().weights.push_back(Phasor(tone * advance / m_format.fftSize) /
                                                  std::sqrt(static_cast<float>(size)));
            }
        }
    }
    const size_t reach = m_format.guardSamples + size + m_wholeDelays.back();
    m_leadSymbols = std::max<size_t>(1, DivideRoundingUp(reach, m_format.strideSamples) - 1);
}

bool
OfdmAir::IsCircular(const FrameChannel& channel) const
{
    return channel.cfo == 0 && !channel.IsVarying() &&
           m_wholeDelays.back() <= m_format.guardSamples &&
           m_format.strideSamples >= m_format.fftSize + m_format.guardSamples;
}

void
OfdmAir::PassTones(const Complex* sent,
                   size_t symbols,
                   const FrameChannel& channel,
                   Random& random,
                   Complex* received)
{
    const size_t tones = m_bins.size();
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
                           m_format.fftSize + m_wholeDelays.back();
    if (samples * (m_phases.size() + 1) > MAX_FRAME_SAMPLES)
    {
        Fail("--frameBytes: a frame of ",
             samples,
             " samples is too long for the waveform method on this channel; allowed: up to ",
             MAX_FRAME_SAMPLES / (m_phases.size() + 1),
             " samples");
    }
    m_samples.resize(samples);
    for (Phase& phase : m_phases)
    {
        Synthesise(sent, all, phase);
    }
    Convolve(channel);
    RemoveCfo(-channel.cfo);
    random.AddNoise(m_samples.data(), m_samples.size(), static_cast<float>(1 / channel.snr));
}

void
OfdmAir::Synthesise(const Complex* sent, size_t symbols, Phase& phase)
{
    const size_t size = m_format.fftSize;
    const size_t guard = m_format.guardSamples;
    const size_t tones = m_bins.size();
    const Kernels& kernels = GetKernels();
    phase.signal.assign(m_wholeDelays.back() + m_samples.size(), 0);
    std::fill(m_fftIn.begin(), m_fftIn.end(), Complex());
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        for (size_t s = 0; s < count; ++s)
        {
            kernels.multiply(sent + (first + s) * tones, phase.weights.data(), m_row.data(), tones);
            for (size_t t = 0; t < tones; ++t)
            {
                m_fftIn[s * size + m_bins[t]] = m_row[t];
            }
        }
        Fft(FftDirection::INVERSE, size, count, m_fftIn.data(), m_fftOut.data());
        for (size_t s = 0; s < count; ++s)
        {
            const Complex* body = m_fftOut.data() + s * size;
            Complex* out =
                phase.signal.data() + m_wholeDelays.back() + (first + s) * m_format.strideSamples;
            std::transform(body + size - guard, body + size, out, out, std::plus<>());
            std::transform(body, body + size, out + guard, out + guard, std::plus<>());
        }
    }
}

void
OfdmAir::Convolve(const FrameChannel& channel)
{
    const bool varying = channel.IsVarying();
    const auto total = static_cast<double>(m_samples.size());
    const auto step = static_cast<size_t>(
        varying ? std::clamp(KNOT_RADIANS * m_format.sampleRateHz / (2 * PI * channel.dopplerHz),
                             1.0,
                             total)
                : total);
    const auto getGains = [&](size_t n, std::vector<Complex>& gains) {
        const double sample = static_cast<double>(n) - static_cast<double>(GetLeadSamples());
        channel.fading->GetGains(channel.GetCycles(m_format, sample), gains.data());
    };
    getGains(0, m_gains);
    for (size_t first = 0; first < m_samples.size(); first += step)
    {
        getGains(first + step, m_nextGains);
        for (size_t p = 0; p < m_rows.size(); ++p)
        {
            m_rows[p] = m_phases[m_phaseOfPath[p]].signal.data() + m_wholeDelays.back() -
                        m_wholeDelays[p] + first;
            m_slopes[p] = (m_nextGains[p] - m_gains[p]) / static_cast<float>(step);
        }
        GetKernels().combine(m_rows.data(),
                             m_gains.data(),
                             varying ? m_slopes.data() : nullptr,
                             m_rows.size(),
                             m_samples.data() + first,
                             std::min(step, m_samples.size() - first));
        std::swap(m_gains, m_nextGains);
    }
}

void
OfdmAir::RemoveCfo(double cfo)
{
    if (cfo == 0)
    {
        return;
    }
    const size_t size = m_format.fftSize;
    const double turnsPerSample = -cfo / m_format.fftSize;
    const Complex* ramp = m_fftOut.data();
    for (size_t n = 0; n < size; ++n)
    {
        m_fftOut[n] = Phasor(turnsPerSample * static_cast<double>(n));
    }
    const Kernels& kernels = GetKernels();
    for (size_t first = 0; first < m_samples.size(); first += size)
    {
        const size_t count = std::min(size, m_samples.size() - first);
        const Complex start = Phasor(
            turnsPerSample * (static_cast<double>(first) - static_cast<double>(GetLeadSamples())));
        kernels.combine(&ramp, &start, nullptr, 1, m_row.data(), count);
        kernels.multiply(m_samples.data() + first, m_row.data(), m_samples.data() + first, count);
    }
}

void
OfdmAir::Demodulate(size_t symbols, double cfo, Complex* received)
{
    const size_t size = m_format.fftSize;
    const float scale = 1 / std::sqrt(static_cast<float>(size));
    const Kernels& kernels = GetKernels();
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        for (size_t s = 0; s < count; ++s)
        {
            const size_t start = (first + s) * m_format.strideSamples + m_format.guardSamples;
            const Complex* window = GetSamples() + start;
            const Complex gain =
                cfo == 0 ? scale
                         : scale * Phasor(-cfo * static_cast<double>(start) / m_format.fftSize);
            kernels.combine(&window, &gain, nullptr, 1, m_fftIn.data() + s * size, size);
        }
        Fft(FftDirection::FORWARD, size, count, m_fftIn.data(), m_fftOut.data());
        for (size_t s = 0; s < count; ++s)
        {
            for (const size_t bin : m_bins)
            {
                *received++ = m_fftOut[s * size + bin];
            }
        }
    }
}

} // namespace ns3::codedofdm

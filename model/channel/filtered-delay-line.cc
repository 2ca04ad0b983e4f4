// SPDX-License-Identifier: GPL-2.0-only

#include "filtered-delay-line.h"

#include "../base/simd/sample-kernels-impl.h"
#include "../base/zero-fill-impl.h"

#include "ns3/radio-impairment.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t PHASES = RADIO_OVERSAMPLING;
/** Taps are straight lines while the clocks drift this far apart, which errs by -60 dB. */
constexpr double KNOT_DRIFT_SAMPLES = 0.03;
/** Still taps take half the arithmetic. They hold over this much drift and this much Doppler phase,
 * which err by -61 dB and -65 dB. */
constexpr double HOLD_DRIFT_SAMPLES = 0.002;
constexpr double HOLD_RADIANS = 0.002;

constexpr size_t PULSE_TAPS = 2 * PHASES * FilteredDelayLine::REACH_SAMPLES;
/** Between two taps. LowPassFilter is a straight line over each. */
constexpr size_t PULSE_STEPS = 16;

} // namespace

FilteredDelayLine::FilteredDelayLine(double sampleRateHz,
                                     double bandEdge,
                                     std::vector<double> delaysSamples)
    : m_sampleRateHz(sampleRateHz),

      m_delays(std::move(delaysSamples)),
      m_phases(RADIO_OVERSAMPLING),
      m_gains(m_delays.size())
{
    const LowPassFilter filter(bandEdge, REACH_SAMPLES);
    for (size_t step = 0; step <= PULSE_STEPS; ++step)
    {
        for (size_t i = 1; i <= PULSE_TAPS; ++i)
        {
            const double place = static_cast<double>(i) - static_cast<double>(step) / PULSE_STEPS;
            m_pulses.push_back(filter.Get(place / PHASES - REACH_SAMPLES) / PHASES);
        }
    }
}

void
FilteredDelayLine::GetTaps(const FrameChannel& channel,
                           double sample,
                           double lagSamples,
                           ptrdiff_t first,
                           std::vector<Complex>& taps)
{
    channel.GetPairGains(channel.startCycles + channel.dopplerHz * sample / m_sampleRateHz,
                         m_gains.data());
    AssignZeros(taps, static_cast<size_t>(PHASES * (m_delays.back() + 2 * REACH_SAMPLES + 2)));
    for (size_t p = 0; p < m_delays.size(); ++p)
    {
        const double centre =
            PHASES * (m_delays[p] + lagSamples - 1e-6 * channel.clockPpm * sample) -
            static_cast<double>(first);
        const auto steps = static_cast<size_t>(centre * PULSE_STEPS);
        const auto share = static_cast<float>(centre * PULSE_STEPS - static_cast<double>(steps));
        const float* pulse = &m_pulses[steps % PULSE_STEPS * PULSE_TAPS];
        auto* parts = reinterpret_cast<float*>(&taps[steps / PULSE_STEPS + 1 - PULSE_TAPS / 2]);
        const Complex gain = m_gains[p];
        for (size_t i = 0; i < PULSE_TAPS; ++i)
        {
            const float value = pulse[i] + share * (pulse[PULSE_TAPS + i] - pulse[i]);
            parts[2 * i] += gain.real() * value;
            parts[2 * i + 1] += gain.imag() * value;
        }
    }
}

void
FilteredDelayLine::SplitPhases(const std::vector<Complex>& signal, size_t count, size_t pad)
{
    const size_t given = std::min(signal.size(), PHASES * count);
    const size_t whole = given / PHASES;
    std::array<Complex*, PHASES> outs{};
    for (size_t phase = 0; phase < PHASES; ++phase)
    {
        m_phases[phase].resize(count + 2 * pad);
        outs[phase] = m_phases[phase].data() + pad;
        FillZeros(m_phases[phase].data(), pad);
        FillZeros(outs[phase] + whole, count - whole + pad);
    }
    const Complex* in = signal.data();
    size_t n = 0;
    for (; n + 2 <= whole; n += 2, in += 2 * PHASES)
    {
#pragma GCC unroll 4
        for (size_t phase = 0; phase < PHASES; ++phase)
        {
            // Two samples move as one vector.
            std::array<uint64_t, 2> two{};
            std::memcpy(&two[0], in + phase, sizeof(Complex));
            std::memcpy(&two[1], in + PHASES + phase, sizeof(Complex));
            std::memcpy(static_cast<void*>(outs[phase] + n), two.data(), sizeof two);
        }
    }
    for (n *= PHASES; n < given; ++n)
    {
        outs[n % PHASES][n / PHASES] = signal[n];
    }
}

void
FilteredDelayLine::ApplyHeld(size_t hold, Complex* out, size_t count)
{
    std::vector<TapRun> runs;
    for (const Complex* row : m_rows)
    {
        if (runs.empty() || row != runs.back().samples + runs.back().taps)
        {
            runs.push_back({row, 0});
        }
        ++runs.back().taps;
    }
    const std::array<const Complex*, 2> line{m_taps.data(), m_slopes.data()};
    m_heldTaps.resize(m_rows.size());
    for (size_t first = 0; first < count; first += hold)
    {
        const size_t length = std::min(hold, count - first);
        const std::array<Complex, 2> weights{1, static_cast<float>(2 * first + length - 1) / 2};
        GetKernels()
            .combine(line.data(), weights.data(), nullptr, 2, m_heldTaps.data(), m_rows.size());
        GetSampleKernels()
            .convolve(runs.data(), runs.size(), m_heldTaps.data(), first, out + first, length);
    }
}

void
FilteredDelayLine::Apply(const std::vector<Complex>& signal,
                         const FrameChannel& channel,
                         size_t origin,
                         double lagSamples,
                         Complex* out,
                         size_t count)
{
    const double drift = 1e-6 * channel.clockPpm;
    const auto pad =
        static_cast<size_t>(m_delays.back() + std::abs(drift) * static_cast<double>(count)) +
        REACH_SAMPLES + 4;
    SplitPhases(signal, count, pad);
    size_t step = channel.GetKnotSamples(
        m_sampleRateHz,
        static_cast<size_t>(std::clamp(KNOT_DRIFT_SAMPLES / (std::abs(drift) + 1e-30),
                                       1.0,
                                       static_cast<double>(count))));
    const double radians = channel.IsVarying() ? 2 * PI * channel.dopplerHz / m_sampleRateHz : 0;
    const size_t hold =
        CONVOLVED_SAMPLES *
        static_cast<size_t>(std::min({HOLD_DRIFT_SAMPLES / (std::abs(drift) + 1e-30),
                                      HOLD_RADIANS / (radians + 1e-30),
                                      static_cast<double>(step + CONVOLVED_SAMPLES)}) /
                            CONVOLVED_SAMPLES);
    step -= hold > 0 && step > CONVOLVED_SAMPLES ? step % CONVOLVED_SAMPLES : 0;
    for (size_t start = 0; start < count; start += step)
    {
        const double sample = static_cast<double>(start) - static_cast<double>(origin);
        const auto first = static_cast<ptrdiff_t>(
            std::floor(PHASES * (lagSamples - drift * sample - REACH_SAMPLES - 0.5)));
        GetTaps(channel, sample, lagSamples, first, m_startTaps);
        GetTaps(channel, sample + static_cast<double>(step), lagSamples, first, m_endTaps);
        m_taps.resize(m_startTaps.size());
        m_slopes.resize(m_startTaps.size());
        m_rows.clear();
        // In the order in which the samples lie.
        for (size_t phase = 0; phase < PHASES; ++phase)
        {
            for (size_t back = phase + 1; back <= m_startTaps.size(); back += PHASES)
            {
                const size_t i = m_startTaps.size() - back;
                if (m_startTaps[i] != Complex() || m_endTaps[i] != Complex())
                {
                    const auto place = static_cast<size_t>(
                        static_cast<ptrdiff_t>(PHASES * (pad + start) - i) - first);
                    m_slopes[m_rows.size()] =
                        (m_endTaps[i] - m_startTaps[i]) / static_cast<float>(step);
                    m_taps[m_rows.size()] = m_startTaps[i];
                    m_rows.push_back(m_phases[place % PHASES].data() + place / PHASES);
                }
            }
        }
        const size_t length = std::min(step, count - start);
        const size_t held = hold > 0 ? length - length % CONVOLVED_SAMPLES : 0;
        ApplyHeld(hold, out + start, held);
        for (size_t i = 0; i < m_rows.size(); ++i)
        {
            m_rows[i] += held;
            m_taps[i] += static_cast<float>(held) * m_slopes[i];
        }
        GetKernels().combine(m_rows.data(),
                             m_taps.data(),
                             m_slopes.data(),
                             m_rows.size(),
                             out + start + held,
                             length - held);
    }
}

} // namespace ns3::codedofdm

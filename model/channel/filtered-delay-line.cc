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
 * which err by -59 dB and -65 dB. */
constexpr double HOLD_DRIFT_SAMPLES = 0.0026;
constexpr double HOLD_RADIANS = 0.002;

/** A tap with less than this share of all the taps' energy is left out. */
constexpr float LEAST_TAP_SHARE = 1e-8F;
/** The phases hold this many samples at a time, and so stay in the first cache. */
constexpr size_t CHUNK_SAMPLES = 512;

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
                           size_t pair,
                           double sample,
                           double lagSamples,
                           ptrdiff_t first,
                           std::vector<Complex>& taps)
{
    channel.GetPairGains(pair,
                         channel.startCycles + channel.dopplerHz * sample / m_sampleRateHz,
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
FilteredDelayLine::ChooseTaps(ptrdiff_t first, size_t step, size_t pad)
{
    const size_t count = m_startTaps.size();
    float energy = 0;
    Complex unused;
    GetKernels().moments(m_startTaps.data(), count, &energy, &unused);
    const auto matters = [&](size_t i) {
        return Power(m_startTaps[i]) + Power(m_endTaps[i]) > 2 * LEAST_TAP_SHARE * energy;
    };
    m_taps.resize(count);
    m_slopes.resize(count);
    m_rows.clear();
    // In the order in which the samples lie.
    for (size_t phase = 0; phase < PHASES; ++phase)
    {
        for (size_t back = phase + 1; back <= count; back += PHASES)
        {
            if (const size_t i = count - back; matters(i))
            {
                const auto place =
                    static_cast<size_t>(static_cast<ptrdiff_t>(PHASES * pad - i) - first);
                m_slopes[m_rows.size()] =
                    (m_endTaps[i] - m_startTaps[i]) / static_cast<float>(step);
                m_taps[m_rows.size()] = m_startTaps[i];
                m_rows.push_back(m_phases[place % PHASES].data() + place / PHASES);
            }
        }
    }
}

void
FilteredDelayLine::SplitPhases(const Complex* signal, size_t given, ptrdiff_t first, size_t count)
{
    std::array<Complex*, PHASES> outs{};
    std::transform(m_phases.begin(), m_phases.end(), outs.begin(), [](auto& phase) {
        return phase.data();
    });
    for (size_t n = 0; n < count; n += 2)
    {
        // Before the signal the place wraps round, and so is past it too.
        const size_t place = PHASES * (first + n);
        if (place >= given || place + 2 * PHASES > given)
        {
            for (size_t i = 0; i < 2 * PHASES; ++i)
            {
                outs[i % PHASES][n + i / PHASES] = place + i < given ? signal[place + i] : 0;
            }
            continue;
        }
#pragma GCC unroll 4
        for (size_t phase = 0; phase < PHASES; ++phase)
        {
            // Two samples move as one vector.
            std::array<uint64_t, 2> two{};
            std::memcpy(&two[0], signal + place + phase, sizeof(Complex));
            std::memcpy(&two[1], signal + place + PHASES + phase, sizeof(Complex));
            std::memcpy(static_cast<void*>(outs[phase] + n), two.data(), sizeof two);
        }
    }
}

void
FilteredDelayLine::Filter(size_t along, size_t hold, Complex* out, size_t count)
{
    const auto moveTaps = [&](float samples) {
        const std::array<const Complex*, 2> line{m_taps.data(), m_slopes.data()};
        const std::array<Complex, 2> weights{1, static_cast<float>(along) + samples};
        GetKernels()
            .combine(line.data(), weights.data(), nullptr, 2, m_heldTaps.data(), m_rows.size());
    };
    m_heldTaps.resize(m_rows.size());
    if (hold == 0)
    {
        moveTaps(0);
        GetKernels()
            .combine(m_rows.data(), m_heldTaps.data(), m_slopes.data(), m_rows.size(), out, count);
        return;
    }
    std::vector<TapRun> runs;
    runs.reserve(2 * PHASES);
    for (const Complex* row : m_rows)
    {
        if (runs.empty() || row != runs.back().samples + runs.back().taps)
        {
            runs.push_back({row, 0});
        }
        ++runs.back().taps;
    }
    for (size_t first = 0; first < count; first += hold)
    {
        const size_t length = std::min(hold, count - first);
        moveTaps(static_cast<float>(2 * first + length - 1) / 2);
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
                         size_t count,
                         size_t pair)
{
    const double drift = 1e-6 * channel.clockPpm;
    const auto pad =
        static_cast<size_t>(m_delays.back() + std::abs(drift) * static_cast<double>(count)) +
        REACH_SAMPLES + 4;
    const size_t chunk = CHUNK_SAMPLES * DivideRoundingUp(8 * pad, CHUNK_SAMPLES);
    for (std::vector<Complex>& phase : m_phases)
    {
        phase.resize(chunk + 2 * pad);
    }
    size_t step = channel.GetKnotSamples(
        m_sampleRateHz,
        static_cast<size_t>(std::clamp(KNOT_DRIFT_SAMPLES / (std::abs(drift) + 1e-30),
                                       1.0,
                                       static_cast<double>(count + CONVOLVED_SAMPLES))));
    const double radians = channel.IsVarying() ? 2 * PI * channel.dopplerHz / m_sampleRateHz : 0;
    const auto still = static_cast<size_t>(std::min({HOLD_DRIFT_SAMPLES / (std::abs(drift) + 1e-30),
                                                     HOLD_RADIANS / (radians + 1e-30),
                                                     static_cast<double>(step)}));
    const size_t hold = still - still % CONVOLVED_SAMPLES;
    step -= hold > 0 ? step % CONVOLVED_SAMPLES : 0;
    ptrdiff_t lastFirst = 0;
    for (size_t start = 0; start < count; start += step)
    {
        const double sample = static_cast<double>(start) - static_cast<double>(origin);
        const auto first = static_cast<ptrdiff_t>(
            std::floor(PHASES * (lagSamples - drift * sample - REACH_SAMPLES - 0.5)));
        if (start > 0 && first == lastFirst)
        {
            std::swap(m_startTaps, m_endTaps);
        }
        else
        {
            GetTaps(channel, pair, sample, lagSamples, first, m_startTaps);
        }
        lastFirst = first;
        GetTaps(channel, pair, sample + static_cast<double>(step), lagSamples, first, m_endTaps);
        ChooseTaps(first, step, pad);
        for (size_t n = start, end = std::min(start + step, count); n < end; n += chunk)
        {
            const size_t length = std::min(chunk, end - n);
            SplitPhases(signal.data(),
                        std::min(signal.size(), PHASES * count),
                        static_cast<ptrdiff_t>(n - pad),
                        length + 2 * pad);
            Filter(n - start, length < CONVOLVED_SAMPLES ? 0 : hold, out + n, length);
        }
    }
}

} // namespace ns3::codedofdm

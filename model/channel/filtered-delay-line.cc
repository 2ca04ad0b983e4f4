// SPDX-License-Identifier: GPL-2.0-only

#include "filtered-delay-line.h"

#include "ns3/radio-impairment.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t PHASES = RADIO_OVERSAMPLING;
/** Taps are straight lines while the clocks drift this far apart, which errs by -60 dB. */
constexpr double KNOT_DRIFT_SAMPLES = 0.03;

} // namespace

FilteredDelayLine::FilteredDelayLine(double sampleRateHz,
                                     double bandEdge,
                                     std::vector<double> delaysSamples)
    : m_sampleRateHz(sampleRateHz),
      m_filter(bandEdge, REACH_SAMPLES),
      m_delays(std::move(delaysSamples)),
      m_phases(RADIO_OVERSAMPLING),
      m_gains(m_delays.size())
{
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
    taps.assign(static_cast<size_t>(PHASES * (m_delays.back() + 2 * REACH_SAMPLES + 2)), 0);
    for (size_t p = 0; p < m_delays.size(); ++p)
    {
        const double centre =
            PHASES * (m_delays[p] + lagSamples - 1e-6 * channel.clockPpm * sample) -
            static_cast<double>(first);
        const auto from = static_cast<size_t>(centre - PHASES * REACH_SAMPLES) + 1;
        for (size_t i = from; i < from + 2 * PHASES * REACH_SAMPLES; ++i)
        {
            taps[i] +=
                m_gains[p] * (m_filter.Get((static_cast<double>(i) - centre) / PHASES) / PHASES);
        }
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
    for (size_t phase = 0; phase < m_phases.size(); ++phase)
    {
        m_phases[phase].assign(count + 2 * pad, 0);
        Complex* copy = m_phases[phase].data() + pad;
        for (size_t n = phase; n < std::min(signal.size(), PHASES * count); n += PHASES)
        {
            *copy++ = signal[n];
        }
    }
    const size_t step = channel.GetKnotSamples(
        m_sampleRateHz,
        static_cast<size_t>(std::clamp(KNOT_DRIFT_SAMPLES / (std::abs(drift) + 1e-30),
                                       1.0,
                                       static_cast<double>(count))));
    const bool moves = step < count || drift != 0 || channel.IsVarying();
    for (size_t start = 0; start < count; start += step)
    {
        const double sample = static_cast<double>(start) - static_cast<double>(origin);
        const auto first = static_cast<ptrdiff_t>(
            std::floor(PHASES * (lagSamples - drift * sample - REACH_SAMPLES - 0.5)));
        GetTaps(channel, sample, lagSamples, first, m_taps);
        GetTaps(channel, sample + static_cast<double>(step), lagSamples, first, m_slopes);
        m_rows.clear();
        for (size_t i = 0; i < m_taps.size(); ++i)
        {
            if (m_taps[i] != Complex() || m_slopes[i] != Complex())
            {
                const auto place =
                    static_cast<size_t>(static_cast<ptrdiff_t>(PHASES * (pad + start) - i) - first);
                m_slopes[m_rows.size()] = (m_slopes[i] - m_taps[i]) / static_cast<float>(step);
                m_taps[m_rows.size()] = m_taps[i];
                m_rows.push_back(m_phases[place % PHASES].data() + place / PHASES);
            }
        }
        GetKernels().combine(m_rows.data(),
                             m_taps.data(),
                             moves ? m_slopes.data() : nullptr,
                             m_rows.size(),
                             out + start,
                             std::min(step, count - start));
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "frame-resampler-impl.h"

#include "ns3/tap-estimate.h"
#include "ns3/transmit-limits.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** Its transition is narrower than the gap between the band and its image. */
LowPassFilter
MakeInterpolator(const Numerology& numerology)
{
    const double gap = std::max(1 - 2 * GetBandEdge(numerology), 0.01);
    const auto reach = static_cast<unsigned>(std::ceil(2 / gap));
    return {0.5 - 0.75 / reach, reach};
}

} // namespace

FrameResampler::FrameResampler(const Numerology& numerology, size_t antennas)
    : m_antennas(antennas),
      m_interpolator(MakeInterpolator(numerology))
{
}

void
FrameResampler::Resample(const ChannelTrainer& trainer,
                         const PhaseTracker& phases,
                         double origin,
                         size_t count,
                         std::vector<Complex>& heard)
{
    const double drift = phases.GetDrift();
    const double trainingTime = trainer.GetTrainingTime();
    const size_t reach = m_interpolator.GetReach();
    // One delay serves while the clocks drift this far apart, which errs by -49 dB at the edge.
    constexpr double HOLD_SAMPLES = 0.004;
    const auto block =
        static_cast<size_t>(std::clamp(HOLD_SAMPLES / (std::abs(drift) + 1e-9), 1.0, 4096.0));
    heard.assign(m_antennas * count, 0);
    std::vector<Complex> weights(2 * reach);
    for (size_t first = 0; first < count; first += block)
    {
        const size_t length = std::min(block, count - first);
        const double time = static_cast<double>(first) - origin;
        const double source =
            time - drift * (time + static_cast<double>(length) / 2 - trainingTime);
        for (size_t i = 0; i < weights.size(); ++i)
        {
            weights[i] = -m_interpolator.Get(source - std::floor(source) + static_cast<double>(i) -
                                             static_cast<double>(reach));
        }
        trainer.Cut(static_cast<ptrdiff_t>(std::floor(source)) - static_cast<ptrdiff_t>(reach) + 1,
                    length + weights.size(),
                    m_cut);
        for (size_t antenna = 0; antenna < m_antennas; ++antenna)
        {
            SubtractEchoes(weights.data(),
                           weights.size(),
                           &m_cut[antenna * (length + weights.size()) + weights.size() - 1],
                           &heard[antenna * count + first],
                           length);
        }
    }
    for (size_t first = 0; first < heard.size(); first += count)
    {
        TurnSamples(&heard[first], count, -phases.GetOffset(), origin + trainingTime);
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "stale-estimate-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** In nepers: no more than about ten bits of an error event can make up for. */
constexpr float MOST_MISLEADING = 10;

/** The logarithm of the mean of cosh(x l), over `levels` values of l that lie 2 apart around 0. */
float
GetLogMeanCosh(float x, float levels)
{
    x = std::abs(x);
    if (levels <= 1 || levels * x < 0.5F)
    {
        return std::max(levels * levels - 1, 0.0F) * x * x / 6;
    }
    return (levels - 1) * x +
           std::log((1 - std::exp(-2 * levels * x)) / (levels * (1 - std::exp(-2 * x))));
}

} // namespace

void
GetStaleNoise(const Constellation& constellation,
              const std::vector<Complex>& trained,
              const std::vector<Complex>& gains,
              float noise,
              float copies,
              std::vector<float>& extra)
{
    // 8PSK is taken as QPSK with its own distance.
    const bool isSeparable = constellation.IsSeparable();
    const float distance = isSeparable ? constellation.GetLevelUnit() : 0.3827F;
    const float crossUnit = isSeparable ? distance : 0.9239F;
    const auto levels = static_cast<float>(1U << (isSeparable ? constellation.GetBits() / 2 : 1));
    const size_t count = trained.size();
    float error = 0;
    for (size_t t = 0; t < count; ++t)
    {
        error += copies * Power(gains[t] - trained[t]) / static_cast<float>(count);
    }

    // The bound has one free factor for the whole word. This one is the best for Gaussian errors.
    std::vector<float> sinrs(count);
    float leastLoss = HUGE_VALF;
    extra.resize(count);
    for (float tilt = noise / (noise + error); tilt <= 1; tilt *= 2)
    {
        float loss = 0;
        for (size_t t = 0; t < count; ++t)
        {
            const float snr = copies * Power(trained[t]) / noise;
            const Complex match = copies * gains[t] * std::conj(trained[t]) / noise;
            const float step = 2 * tilt * distance;
            const float spread =
                GetLogMeanCosh(step * distance * (match.real() - snr), levels - 1) +
                GetLogMeanCosh(step * crossUnit * match.imag(), levels);
            sinrs[t] = tilt * (2 * match.real() - tilt * snr) - spread / (distance * distance);
            loss += std::exp(-std::max(distance * distance * sinrs[t], -MOST_MISLEADING));
        }
        if (loss >= leastLoss)
        {
            break;
        }
        leastLoss = loss;
        // A bit that misleads costs more than one that is lost, and takes its neighbours with it.
        float misleading = 0;
        for (const float sinr : sinrs)
        {
            misleading += std::min(distance * distance * std::max(-sinr, 0.0F), MOST_MISLEADING) /
                          static_cast<float>(count);
        }
        for (size_t t = 0; t < count; ++t)
        {
            const float sinr = std::max(sinrs[t] - misleading / (distance * distance), 1e-4F);
            extra[t] = copies * Power(trained[t]) / sinr - noise + 1e-6F * noise;
        }
    }
}

} // namespace ns3::codedofdm

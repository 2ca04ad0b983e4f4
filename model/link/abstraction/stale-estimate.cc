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
              const std::vector<std::vector<size_t>>& copies,
              const std::vector<Complex>& trained,
              const std::vector<Complex>& gains,
              float noise,
              std::vector<float>& extra)
{
    // 8PSK is taken as QPSK with its own distance.
    const bool isSeparable = constellation.IsSeparable();
    const float distance = isSeparable ? constellation.GetLevelUnit() : 0.3827F;
    const float crossUnit = isSeparable ? distance : 0.9239F;
    const auto levels = static_cast<float>(1U << (isSeparable ? constellation.GetBits() / 2 : 1));
    const size_t count = copies.size();
    std::vector<float> snrs(count);
    std::vector<Complex> matches(count);
    float error = 0;
    for (size_t i = 0; i < count; ++i)
    {
        for (const size_t t : copies[i])
        {
            snrs[i] += Power(trained[t]) / noise;
            matches[i] += gains[t] * std::conj(trained[t]) / noise;
        }
        error += Power(matches[i] - snrs[i]) / (snrs[i] + 1e-30F) / static_cast<float>(count);
    }

    // The bound has one free factor for the whole word. The first is the best for Gaussian errors.
    std::vector<float> exponents(count);
    float leastLoss = HUGE_VALF;
    for (float tilt = 1 / (1 + error); tilt <= 1; tilt *= 2)
    {
        float loss = 0;
        float misleading = 0;
        for (size_t i = 0; i < count; ++i)
        {
            const float step = 2 * tilt * distance;
            const float spread =
                GetLogMeanCosh(step * distance * (matches[i].real() - snrs[i]), levels - 1) +
                GetLogMeanCosh(step * crossUnit * matches[i].imag(), levels);
            exponents[i] = std::max(
                distance * distance * tilt * (2 * matches[i].real() - tilt * snrs[i]) - spread,
                -MOST_MISLEADING);
            loss += std::exp(-exponents[i]);
            misleading += std::max(-exponents[i], 0.0F) / static_cast<float>(count);
        }
        if (loss >= leastLoss)
        {
            break;
        }
        leastLoss = loss;
        // A bit that misleads costs more than one that is lost, and its neighbours pay.
        for (size_t i = 0; i < count; ++i)
        {
            const float sinr = std::max((exponents[i] - misleading) / (distance * distance), 1e-4F);
            for (const size_t t : copies[i])
            {
                extra[t] = noise * (snrs[i] / sinr - 1 + 1e-6F);
            }
        }
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "hermite-pair.h"

#include <algorithm>
#include <array>
#include <limits>

namespace ns3::codedofdm
{
namespace
{

/**
 * Minimises p |x|^2 + p |y|^2 + 2 Re(conj(y) q x) - 2 Re(conj(x) zx) - 2 Re(conj(y) zy) over both
 * points, for each value of each bit of x.
 */
void
DetectStream(const Constellation& constellation,
             Complex zx,
             Complex zy,
             float p,
             Complex q,
             float* llrs,
             size_t stride)
{
    constexpr unsigned MAX_BITS = 16;
    std::array<std::array<float, 2>, MAX_BITS> least{};
    least.fill({std::numeric_limits<float>::max(), std::numeric_limits<float>::max()});
    const auto& points = constellation.GetPoints();
    const float inverse = 1 / (p + 1e-30F);
    for (unsigned label = 0; label < points.size(); ++label)
    {
        const Complex x = points[label];
        const Complex rest = zy - q * x;
        const Complex y = points[constellation.Decide(rest * inverse)];
        const float metric =
            p * (Power(x) + Power(y)) - 2 * (std::conj(x) * zx + std::conj(y) * rest).real();
        for (unsigned bit = 0; bit < constellation.GetBits(); ++bit)
        {
            float& best = least[bit][(label >> bit) & 1];
            best = std::min(best, metric);
        }
    }
    for (unsigned bit = 0; bit < constellation.GetBits(); ++bit)
    {
        llrs[bit * stride] = least[bit][0] - least[bit][1];
    }
}

} // namespace

void
HermitePair::DetectJointly(Complex upper,
                           Complex lower,
                           float upperSinr,
                           float lowerSinr,
                           float* llrsA,
                           float* llrsB,
                           size_t stride) const
{
    const float root = std::sqrt(0.5F);
    const Complex za = (upper + lower) * root;
    const Complex zb = (upper - lower) * root * std::conj(turn);
    const float p = (upperSinr + lowerSinr) / 2;
    const float q = (upperSinr - lowerSinr) / 2;
    DetectStream(*constellation, za, zb, p, q * std::conj(turn), llrsA, stride);
    DetectStream(*constellation, zb, za, p, q * turn, llrsB, stride);
}

} // namespace ns3::codedofdm

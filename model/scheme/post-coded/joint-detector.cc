// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/joint-detector.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

void
CheckJointLabels(const char* setting, const char* value, const char* instead, size_t labels)
{
    RequireSetting(labels >= 1 && labels <= MAX_JOINT_LABELS,
                   setting,
                   value,
                   "a matrix for N = {} labels a symbol takes too long",
                   "allowed: N up to {}, or {}",
                   labels,
                   MAX_JOINT_LABELS,
                   Setting{setting, instead});
}

SoftDecision::SoftDecision(const Constellation& constellation, size_t size)
    : labels(size),
      margins(size * constellation.GetBits()),
      m_constellation(&constellation),
      m_points(size),
      m_product(size)
{
}

void
SoftDecision::AddNeighbours(const JointChannel& channel, const Complex* matched)
{
    const auto& points = m_constellation->GetPoints();
    const unsigned bits = m_constellation->GetBits();
    std::transform(labels.begin(), labels.end(), m_points.begin(), [&points](Label label) {
        return points[label];
    });
    MultiplyVector(channel.gram, m_points.data(), m_product);
    std::fill(margins.begin(), margins.end(), HUGE_VAL);
    for (size_t i = 0; i < labels.size(); ++i)
    {
        const Precise slope = 2.0 * std::conj(m_product[i] - Precise(matched[i]));
        const double curvature = channel.gram[i * (labels.size() + 1)].real();
        for (size_t other = 0; other < points.size(); ++other)
        {
            const Precise step(points[other] - m_points[i]);
            const double excess = (slope * step).real() + curvature * Square(step);
            for (unsigned bit = 0; bit < bits; ++bit)
            {
                double& margin = margins[i * bits + bit];
                margin = ((other ^ labels[i]) >> bit & 1) != 0 ? std::min(margin, excess) : margin;
            }
        }
    }
}

void
SoftDecision::AddCandidate(const std::vector<Label>& candidate, double excess)
{
    const unsigned bits = m_constellation->GetBits();
    for (size_t i = 0; i < labels.size(); ++i)
    {
        for (unsigned bit = 0, differing = candidate[i] ^ labels[i]; differing != 0;
             ++bit, differing >>= 1)
        {
            double& margin = margins[i * bits + bit];
            margin = (differing & 1) != 0 ? std::min(margin, excess) : margin;
        }
    }
}

void
SoftDecision::Write(double scale, float* llrs, size_t stride) const
{
    const unsigned bits = m_constellation->GetBits();
    for (size_t i = 0; i < labels.size(); ++i)
    {
        for (unsigned bit = 0; bit < bits; ++bit)
        {
            const auto size =
                static_cast<float>(std::clamp(scale * margins[i * bits + bit], 1e-20, 1e30));
            llrs[bit * stride + i] = (labels[i] >> bit & 1) != 0 ? size : -size;
        }
    }
}

} // namespace ns3::codedofdm

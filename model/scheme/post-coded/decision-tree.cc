// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "decision-tree-impl.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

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

void
InvertShifted(std::vector<Precise>& matrix, size_t size, double shift)
{
    const auto rows = static_cast<Eigen::Index>(size);
    // Eigen sees the transpose, whose inverse is the transpose of the one wanted.
    Eigen::Map<Eigen::MatrixXcd> view(matrix.data(), rows, rows);
    view.diagonal().array() += shift;
    const Eigen::LLT<Eigen::MatrixXcd> factors(view);
    Require(factors.info() == Eigen::Success,
            "a joint detector's Gram matrix is not positive definite");
    view.setIdentity();
    factors.solveInPlace(view);
}

void
DecisionTree::Factor(const std::vector<Precise>& covariance, size_t size)
{
    m_factors = covariance;
    m_order.resize(size);
    m_weights.resize(size);
    m_column.resize(size);
    std::iota(m_order.begin(), m_order.end(), 0);
    const auto at = [&](size_t row, size_t column) -> Precise& {
        return m_factors[row * size + column];
    };
    for (size_t layer = 0; layer < size; ++layer)
    {
        size_t surest = layer;
        for (size_t i = layer + 1; i < size; ++i)
        {
            surest = at(i, i).real() < at(surest, surest).real() ? i : surest;
        }
        std::swap(m_order[layer], m_order[surest]);
        for (size_t i = 0; i < size; ++i)
        {
            std::swap(at(layer, i), at(surest, i));
        }
        for (size_t i = 0; i < size; ++i)
        {
            std::swap(at(i, layer), at(i, surest));
        }
        m_weights[layer] = 1 / at(layer, layer).real();
        std::copy_n(&at(layer, 0), size, m_column.begin());
        for (size_t i = layer + 1; i < size; ++i)
        {
            const Precise factor = at(i, layer) *= m_weights[layer];
            for (size_t j = layer + 1; j < size; ++j)
            {
                at(i, j) -= factor * m_column[j];
            }
        }
    }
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

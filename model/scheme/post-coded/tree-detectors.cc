// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-ofdm-error.h"
#include "ns3/joint-detector.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** Inverts a positive definite matrix of `size` rows in place, after adding `shift` to its
 * diagonal. */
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

/**
 * The form u^H P^-1 u as a sum over layers, one a label, of |innovation|^2 / variance. A layer's
 * innovation is its entry of u less what the earlier layers predict. The surest layer comes first.
 */
class DecisionTree
{
  public:
    void Factor(const std::vector<Precise>& covariance, size_t size)
    {
        m_factors = Eigen::Map<const Factors>(covariance.data(), size, size);
        labels.resize(size);
        weights.resize(size);
        std::iota(labels.begin(), labels.end(), 0);
        for (size_t layer = 0; layer < size; ++layer)
        {
            size_t surest = layer;
            for (size_t i = layer + 1; i < size; ++i)
            {
                surest = m_factors(i, i).real() < m_factors(surest, surest).real() ? i : surest;
            }
            std::swap(labels[layer], labels[surest]);
            m_factors.row(layer).swap(m_factors.row(surest));
            m_factors.col(layer).swap(m_factors.col(surest));
            weights[layer] = 1 / m_factors(layer, layer).real();
            const size_t later = size - layer - 1;
            m_factors.col(layer).tail(later) *= weights[layer];
            m_factors.bottomRightCorner(later, later).noalias() -=
                m_factors.col(layer).tail(later) * m_factors.row(layer).tail(later);
        }
    }

    Precise Predict(size_t layer, const std::vector<Precise>& innovations) const
    {
        Precise sum;
        const Precise* row = &m_factors(layer, 0);
        for (size_t earlier = 0; earlier < layer; ++earlier)
        {
            sum += row[earlier] * innovations[earlier];
        }
        return sum;
    }

    std::vector<size_t> labels;  ///< of each layer
    std::vector<double> weights; ///< one over each layer's variance

  private:
    using Factors = Eigen::Matrix<Precise, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
    Factors m_factors;
};

/** Shah and Tewfik, algorithm 1, in the order of V-BLAST. */
class SicDetector : public JointDetector
{
  public:
    SicDetector(const Constellation& constellation, size_t labels)
        : m_constellation(&constellation),
          m_forced(labels),
          m_innovations(labels),
          m_estimates(labels),
          m_sinrs(labels)
    {
    }

    void SetChannel(const JointChannel& channel) override
    {
        m_inverse = channel.gram;
        InvertShifted(m_inverse, m_sinrs.size(), GRAM_RIDGE);
        m_tree.Factor(m_inverse, m_sinrs.size());
        for (size_t layer = 0; layer < m_sinrs.size(); ++layer)
        {
            m_sinrs[m_tree.labels[layer]] =
                static_cast<float>(channel.scale * m_tree.weights[layer]);
        }
    }

    void Detect(const Complex* matched,
                const Complex* /* start */,
                float* llrs,
                size_t stride) override
    {
        MultiplyVector(m_inverse, matched, m_forced);
        for (size_t layer = 0; layer < m_sinrs.size(); ++layer)
        {
            const size_t i = m_tree.labels[layer];
            const Precise estimate = m_forced[i] + m_tree.Predict(layer, m_innovations);
            m_estimates[i] = Complex(estimate);
            const Label decision = m_constellation->Decide(m_estimates[i]);
            m_innovations[layer] = Precise(m_constellation->GetPoints()[decision]) - estimate;
        }
        m_constellation->Demap(m_estimates.data(), m_sinrs.data(), m_sinrs.size(), llrs, stride);
    }

  private:
    const Constellation* m_constellation;
    std::vector<Precise> m_inverse;
    DecisionTree m_tree;
    std::vector<Precise> m_forced;
    std::vector<Precise> m_innovations;
    std::vector<Complex> m_estimates;
    std::vector<float> m_sinrs;
};

// Depth-first search for the most likely word.
//
// For any centre c and shift s, a word's cost is (b - c)^H (G - s I) (b - c) plus one term a label.
// With c the minimum over the constellation's hull and s just under G's least eigenvalue, the
// labels' own terms hold most of the cost, so the search stays narrow at low SNR too.

constexpr unsigned CENTRE_SWEEPS = 4;
constexpr double MAX_LLR = 12;
/** Points weighed for one symbol: several seconds. The decision is exact, or there is an Error. */
constexpr uint64_t MAX_DECISION_POINTS = uint64_t{1} << 29;
/** After this many, soft bits rest on the candidates found so far. */
constexpr uint64_t MAX_CANDIDATE_POINTS = uint64_t{1} << 16;

class SphereDetector : public JointDetector
{
  public:
    SphereDetector(const Constellation& constellation, size_t labels, bool soft)
        : m_constellation(&constellation),
          m_size(labels),
          m_soft(soft),
          m_points(constellation.GetPoints().begin(), constellation.GetPoints().end()),
          m_centre(labels),
          m_product(labels),
          m_innovations(labels),
          m_ownCosts(labels * m_points.size()),
          m_children(labels * m_points.size()),
          m_path(labels),
          m_laterMargins(labels + 1),
          m_decision(constellation, labels)
    {
        for (const Precise& point : m_points)
        {
            m_edge = std::max(m_edge, point.real());
        }
    }

    void SetChannel(const JointChannel& channel) override
    {
        m_channel = &channel;
        m_gram = channel.gram;
        if (m_constellation->IsReal())
        {
            std::for_each(m_gram.begin(), m_gram.end(), [](Precise& entry) { entry.imag(0); });
        }
        m_shift = 0.98 * channel.floor - GRAM_RIDGE;
        m_inverse = m_gram;
        InvertShifted(m_inverse, m_size, -m_shift);
        m_tree.Factor(m_inverse, m_size);
    }

    void Detect(const Complex* matched, const Complex* start, float* llrs, size_t stride) override
    {
        FindCentre(matched, start);
        SetOwnCosts(matched);
        m_best = HUGE_VAL;
        m_pointsLeft = MAX_DECISION_POINTS;
        Search<false>(0, 0, 0);
        RequireSetting(m_pointsLeft > 0,
                       "receiver",
                       "ml",
                       "the sphere search cannot finish on this channel at this SNR",
                       "use {receiver=q-ml} or {receiver=zf-sic}");
        std::fill(m_decision.margins.begin(), m_decision.margins.end(), MAX_LLR / m_channel->scale);
        if (m_soft)
        {
            m_decision.AddNeighbours(*m_channel, matched);
            for (double& margin : m_decision.margins)
            {
                margin = std::min(margin, MAX_LLR / m_channel->scale);
            }
            UpdateLaterMargins();
            m_pointsLeft = MAX_CANDIDATE_POINTS;
            Search<true>(0, 0, 0);
        }
        m_decision.Write(m_channel->scale, llrs, stride);
    }

  private:
    struct Child
    {
        double cost;
        Label label;
    };

    Precise Project(Precise point) const
    {
        if (!m_constellation->IsSeparable())
        {
            return point / std::max(1.0, std::sqrt(Square(point)));
        }
        return {std::clamp(point.real(), -m_edge, m_edge),
                m_constellation->IsReal() ? 0 : std::clamp(point.imag(), -m_edge, m_edge)};
    }

    /** Coordinate descent. Leaves G c in m_product. */
    void FindCentre(const Complex* matched, const Complex* start)
    {
        std::transform(start, start + m_size, m_centre.begin(), [this](Complex point) {
            return Project(point);
        });
        MultiplyVector(m_gram, m_centre.data(), m_product);
        for (size_t turn = 0; turn < CENTRE_SWEEPS * m_size; ++turn)
        {
            const size_t i = turn % m_size;
            const Precise* row = &m_gram[i * m_size];
            const Precise step = Project(m_centre[i] + (Precise(matched[i]) - m_product[i]) /
                                                           (row[i].real() + GRAM_RIDGE)) -
                                 m_centre[i];
            m_centre[i] += step;
            for (size_t j = 0; j < m_size && step != 0.0; ++j)
            {
                m_product[j] += std::conj(row[j]) * step;
            }
        }
    }

    void SetOwnCosts(const Complex* matched)
    {
        for (size_t i = 0; i < m_size; ++i)
        {
            const Precise slope = 2.0 * std::conj(m_product[i] - Precise(matched[i]));
            double* costs = &m_ownCosts[i * m_points.size()];
            double* end =
                std::transform(m_points.begin(), m_points.end(), costs, [&](Precise point) {
                    return (slope * point).real() + m_shift * Square(point - m_centre[i]);
                });
            std::for_each(costs, end, [least = *std::min_element(costs, end)](double& cost) {
                cost -= least;
            });
        }
    }

    /** The largest margin among a label's bits in the mask. */
    double GetMargin(size_t i, unsigned mask) const
    {
        double margin = 0;
        for (size_t bit = i * m_constellation->GetBits(); mask != 0; ++bit, mask >>= 1)
        {
            margin = (mask & 1) != 0 ? std::max(margin, m_decision.margins[bit]) : margin;
        }
        return margin;
    }

    void UpdateLaterMargins()
    {
        for (size_t layer = m_size; layer-- > 0;)
        {
            m_laterMargins[layer] = std::max(m_laterMargins[layer + 1],
                                             GetMargin(m_tree.labels[layer], m_points.size() - 1));
        }
    }

    /**
     * Looks for a better word, or with CANDIDATES for words that lower a bit's margin.
     * \param margin the largest among the bits in which the path has left the decision
     */
    template <bool CANDIDATES>
    void Search(size_t layer,
                double cost,
                double margin) // NOLINT(misc-no-recursion): one level a label
    {
        if (layer == m_size)
        {
            if constexpr (CANDIDATES)
            {
                m_decision.AddCandidate(m_path, cost - m_best);
                UpdateLaterMargins();
            }
            else
            {
                m_best = cost;
                m_decision.labels = m_path;
            }
            return;
        }
        const size_t i = m_tree.labels[layer];
        const size_t count = m_points.size();
        const Precise expected = m_centre[i] + m_tree.Predict(layer, m_innovations);
        const double radius = m_best + (CANDIDATES ? std::max(margin, m_laterMargins[layer]) : 0);
        Child* const children = &m_children[layer * count];
        Child* end = children;
        for (size_t label = 0; label < count; ++label)
        {
            *end = {cost + m_ownCosts[i * count + label] +
                        m_tree.weights[layer] * Square(m_points[label] - expected),
                    static_cast<Label>(label)};
            end += end->cost < radius ? 1 : 0;
        }
        m_pointsLeft -= std::min<uint64_t>(m_pointsLeft, count);
        std::sort(children, end, [](const Child& a, const Child& b) { return a.cost < b.cost; });
        for (const Child* child = children; child != end && m_pointsLeft > 0; ++child)
        {
            const double next =
                CANDIDATES ? std::max(margin, GetMargin(i, child->label ^ m_decision.labels[i]))
                           : 0;
            if (child->cost < m_best + (CANDIDATES ? std::max(next, m_laterMargins[layer + 1]) : 0))
            {
                m_path[i] = child->label;
                m_innovations[layer] = m_points[child->label] - expected;
                Search<CANDIDATES>(layer + 1, child->cost, next);
            }
        }
    }

    const Constellation* m_constellation;
    size_t m_size;
    bool m_soft;
    std::vector<Precise> m_points;
    double m_edge{0}; ///< the outermost level

    const JointChannel* m_channel{nullptr};
    std::vector<Precise> m_gram; ///< its real part, when the points are real
    std::vector<Precise> m_inverse;
    double m_shift{0};
    DecisionTree m_tree;

    std::vector<Precise> m_centre;
    std::vector<Precise> m_product;
    std::vector<Precise> m_innovations;
    std::vector<double> m_ownCosts;
    std::vector<Child> m_children;
    std::vector<Label> m_path;
    std::vector<double> m_laterMargins; ///< the largest in each layer and those after it
    SoftDecision m_decision;
    double m_best{0};
    uint64_t m_pointsLeft{0};
};

} // namespace

std::unique_ptr<JointDetector>
CreateSicDetector(const Constellation& constellation, size_t labels)
{
    CheckJointLabels("receiver", "zf-sic", "mmse", labels);
    return std::make_unique<SicDetector>(constellation, labels);
}

std::unique_ptr<JointDetector>
CreateSphereDetector(const Constellation& constellation, size_t labels, bool soft)
{
    const size_t bits = labels * constellation.GetBits();
    // A deep tree costs more than a wide one.
    const size_t maxBits = constellation.GetBits() <= 2 ? 64 : 96;
    RequireSetting(bits >= 1 && bits <= maxBits,
                   "receiver",
                   "ml",
                   "a search over 2^{} words (N = {}, {}) cannot be relied on to finish",
                   "allowed: up to {} bits a symbol, or {receiver=q-ml}, zf-sic or mmse",
                   bits,
                   labels,
                   constellation.GetName(),
                   maxBits);
    return std::make_unique<SphereDetector>(constellation, labels, soft);
}

} // namespace ns3::codedofdm

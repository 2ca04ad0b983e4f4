// SPDX-License-Identifier: GPL-2.0-only

// Depth-first search for the most likely word.
//
// For any centre c and shift s, a word's cost is (b - c)^H (G - s I) (b - c) plus one term a label.
// With c the minimum over the constellation's hull and s just under G's least eigenvalue, the
// labels' own terms hold most of the cost, so the search stays narrow at low SNR too.

#include "../../base/value-checks-impl.h"
#include "decision-tree-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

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
            m_laterMargins[layer] =
                std::max(m_laterMargins[layer + 1],
                         GetMargin(m_tree.GetLabel(layer), m_points.size() - 1));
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
        const size_t i = m_tree.GetLabel(layer);
        const size_t count = m_points.size();
        const Precise expected = m_centre[i] + m_tree.Predict(layer, m_innovations);
        const double radius = m_best + (CANDIDATES ? std::max(margin, m_laterMargins[layer]) : 0);
        Child* const children = &m_children[layer * count];
        Child* end = children;
        for (size_t label = 0; label < count; ++label)
        {
            *end = {cost + m_ownCosts[i * count + label] +
                        m_tree.GetWeight(layer) * Square(m_points[label] - expected),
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

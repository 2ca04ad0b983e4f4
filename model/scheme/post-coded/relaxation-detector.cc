// SPDX-License-Identifier: GPL-2.0-only

// Semidefinite relaxation in Burer and Monteiro's factored form, solved by coordinate descent.
//
// Each real coordinate becomes a vector whose length stays between the constellation's innermost
// and outermost level. Its first entry is the coordinate's mean; the others give the covariance
// from which the roundings are drawn.

#include "joint-detector.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

/** The optimum of a detection problem has a rank of a few at most. */
constexpr size_t RANK = 8;
constexpr unsigned MAX_SWEEPS = 100;
/** Of the innermost level: a sweep that moves no vector further ends the descent. */
constexpr float SETTLED = 0.01F;
constexpr size_t ROUNDINGS = 32;

using Vector = std::array<float, RANK>;

float
Dot(const Vector& a, const Vector& b)
{
    float sum = 0;
    for (size_t r = 0; r < RANK; ++r)
    {
        sum += a[r] * b[r];
    }
    return sum;
}

class RelaxationDetector : public JointDetector
{
  public:
    RelaxationDetector(const Constellation& constellation, size_t labels)
        : m_constellation(&constellation),
          m_labels(labels),
          m_axes(constellation.IsReal() ? 1 : 2),
          m_size(m_axes * labels),
          m_inner(constellation.GetLevelUnit()),
          m_gram(m_size * m_size),
          m_target(m_size),
          m_vectors(m_size),
          m_nudges(m_size),
          m_words(ROUNDINGS, std::vector<Label>(labels)),
          m_steps(m_size),
          m_slope(m_size),
          m_decision(constellation, labels)
    {
        for (const Complex& point : constellation.GetPoints())
        {
            m_outer = std::max(m_outer, point.real());
        }
        // Drawn once, so that a symbol's decision does not depend on the symbols before it.
        Random random(m_size);
        const auto draw = [&random](Vector& vector, double deviation) {
            std::generate(vector.begin() + 1, vector.end(), [&] {
                return static_cast<float>(deviation * random.GetNormal());
            });
        };
        for (Vector& nudge : m_nudges)
        {
            draw(nudge, 0.1 * m_inner);
        }
        for (size_t i = 0; i < ROUNDINGS; ++i)
        {
            m_directions[i][0] = 1;
            draw(m_directions[i], i == 0 ? 0 : 1);
        }
    }

    void SetChannel(const JointChannel& channel) override
    {
        m_channel = &channel;
        for (size_t row = 0; row < m_size; ++row)
        {
            for (size_t column = 0; column < m_size; ++column)
            {
                const Complex entry(channel.gram[row / m_axes * m_labels + column / m_axes]);
                const float cross = row % m_axes == 1 ? entry.imag() : -entry.imag();
                m_gram[row * m_size + column] =
                    row % m_axes == column % m_axes ? entry.real() : cross;
            }
        }
    }

    void Detect(const Complex* matched, const Complex* start, float* llrs, size_t stride) override
    {
        for (size_t i = 0; i < m_size; ++i)
        {
            m_target[i] = GetAxis(matched[i / m_axes], i);
            m_vectors[i] = m_nudges[i];
            m_vectors[i][0] = std::clamp(GetAxis(start[i / m_axes], i), -m_outer, m_outer);
        }
        for (unsigned sweep = 0; sweep < MAX_SWEEPS && Sweep() > SETTLED * m_inner; ++sweep)
        {
        }
        std::array<double, ROUNDINGS> costs{};
        for (size_t i = 0; i < ROUNDINGS; ++i)
        {
            Round(m_directions[i], m_words[i]);
            if (i == 0)
            {
                SetSlope();
            }
            costs[i] = GetExcess(m_words[i]);
        }
        const size_t best = std::min_element(costs.begin(), costs.end()) - costs.begin();
        m_decision.labels = m_words[best];
        m_decision.AddNeighbours(*m_channel, matched);
        for (size_t i = 0; i < ROUNDINGS; ++i)
        {
            m_decision.AddCandidate(m_words[i], costs[i] - costs[best]);
        }
        m_decision.Write(m_channel->scale, llrs, stride);
    }

  private:
    float GetAxis(Complex point, size_t coordinate) const
    {
        return coordinate % m_axes == 0 ? point.real() : point.imag();
    }

    float GetCoordinate(const std::vector<Label>& word, size_t i) const
    {
        return GetAxis(m_constellation->GetPoints()[word[i / m_axes]], i);
    }

    /** Coordinate i's best vector with the others held, times its diagonal entry. */
    Vector GetPull(size_t i) const
    {
        const float* row = &m_gram[i * m_size];
        Vector pull{m_target[i]};
        for (size_t r = 0; r < RANK; ++r)
        {
            pull[r] += row[i] * m_vectors[i][r];
        }
        for (size_t j = 0; j < m_size; ++j)
        {
#pragma GCC unroll 8
            for (size_t r = 0; r < RANK; ++r)
            {
                pull[r] -= row[j] * m_vectors[j][r];
            }
        }
        return pull;
    }

    /** \return the longest move */
    float Sweep()
    {
        float longest = 0;
        for (size_t first = 0; first < m_size; first += m_axes)
        {
            // A label's two axes do not couple, so they move together.
            const std::array<Vector, 2> pulls{GetPull(first),
                                              m_axes == 2 ? GetPull(first + 1) : Vector{}};
            const std::array<float, 2> squares{Dot(pulls[0], pulls[0]) + 1e-30F,
                                               Dot(pulls[1], pulls[1]) + 1e-30F};
            const float diagonal = m_gram[first * (m_size + 1)] + 1e-15F;
            for (size_t axis = 0; axis < m_axes; ++axis)
            {
                const float length = std::sqrt(squares[axis]);
                const float factor = m_constellation->IsSeparable()
                                         ? std::clamp(length / diagonal, m_inner, m_outer) / length
                                         : 1 / std::sqrt(squares[0] + squares[1]);
                Vector move = m_vectors[first + axis];
                for (size_t r = 0; r < RANK; ++r)
                {
                    move[r] -= m_vectors[first + axis][r] = factor * pulls[axis][r];
                }
                longest = std::max(longest, Dot(move, move));
            }
        }
        return std::sqrt(longest);
    }

    void Round(const Vector& direction, std::vector<Label>& word) const
    {
        for (size_t i = 0; i < m_labels; ++i)
        {
            const Vector* axes = &m_vectors[i * m_axes];
            word[i] = m_constellation->Decide(
                {Dot(axes[0], direction), Dot(axes[m_axes - 1], direction)});
        }
    }

    /** The cost's gradient at the first word. */
    void SetSlope()
    {
        std::transform(m_target.begin(), m_target.end(), m_slope.begin(), [](float z) {
            return -2 * z;
        });
        for (size_t j = 0; j < m_size; ++j)
        {
            const float twice = 2 * GetCoordinate(m_words[0], j);
            for (size_t i = 0; i < m_size; ++i)
            {
                m_slope[i] += m_gram[j * m_size + i] * twice;
            }
        }
    }

    /** A word's cost less the first word's, from the few coordinates in which they differ. */
    double GetExcess(const std::vector<Label>& word)
    {
        double excess = 0;
        size_t count = 0;
        for (size_t label = 0; label < m_labels; ++label)
        {
            for (size_t i = label * m_axes;
                 i < (label + 1) * m_axes && word[label] != m_words[0][label];
                 ++i)
            {
                const float step = GetCoordinate(word, i) - GetCoordinate(m_words[0], i);
                const float* row = &m_gram[i * m_size];
                double slope = m_slope[i] + row[i] * step;
                for (size_t earlier = 0; earlier < count; ++earlier)
                {
                    slope += 2 * row[m_steps[earlier].first] * m_steps[earlier].second;
                }
                excess += slope * step;
                m_steps[count++] = {i, step};
            }
        }
        return excess;
    }

    const Constellation* m_constellation;
    size_t m_labels;
    size_t m_axes;
    size_t m_size; ///< real coordinates
    float m_inner;
    float m_outer{0};
    const JointChannel* m_channel{nullptr};
    std::vector<float> m_gram;
    std::vector<float> m_target;
    std::vector<Vector> m_vectors;
    std::vector<Vector> m_nudges; ///< off the first axis, where the descent could not leave it
    std::array<Vector, ROUNDINGS> m_directions{};
    std::vector<std::vector<Label>> m_words;
    std::vector<std::pair<size_t, float>> m_steps;
    std::vector<float> m_slope;
    SoftDecision m_decision;
};

} // namespace

std::unique_ptr<JointDetector>
CreateRelaxationDetector(const Constellation& constellation, size_t labels)
{
    CheckJointLabels("receiver", "q-ml", "mmse", labels);
    return std::make_unique<RelaxationDetector>(constellation, labels);
}

} // namespace ns3::codedofdm

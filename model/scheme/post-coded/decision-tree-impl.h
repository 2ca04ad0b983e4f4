// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DECISION_TREE_IMPL_H
#define CODED_OFDM_DECISION_TREE_IMPL_H

#include "ns3/joint-detector.h"

namespace ns3::codedofdm
{

using Precise = std::complex<double>;

/** Added to a Gram matrix's diagonal, to outweigh the rounding of its single-precision entries. */
constexpr double GRAM_RIDGE = 2e-6;

/** Refuses more than MAX_JOINT_LABELS labels. \param flag what asked for them */
void CheckJointLabels(const char* setting, const char* value, const char* instead, size_t labels);

/** Inverts a positive definite matrix of `size` rows in place, after adding `shift` to its
 * diagonal. */
void InvertShifted(std::vector<Precise>& matrix, size_t size, double shift);

/** out = matrix * vector */
template <typename Value>
void
MultiplyVector(const std::vector<Precise>& matrix, const Value* vector, std::vector<Precise>& out)
{
    const Precise* entry = matrix.data();
    for (Precise& result : out)
    {
        Precise sum;
        for (size_t j = 0; j < out.size(); ++j)
        {
            sum += *entry++ * Precise(vector[j]);
        }
        result = sum;
    }
}

inline double
Square(Precise z)
{
    return z.real() * z.real() + z.imag() * z.imag();
}

/**
 * The form u^H P^-1 u as a sum over layers, one a label, of |innovation|^2 / variance. A layer's
 * innovation is its entry of u less what the earlier layers predict. The surest layer comes first.
 */
class DecisionTree
{
  public:
    void Factor(const std::vector<Precise>& covariance, size_t size);

    size_t GetLabel(size_t layer) const
    {
        return m_order[layer];
    }

    /** One over the layer's variance. */
    double GetWeight(size_t layer) const
    {
        return m_weights[layer];
    }

    Precise Predict(size_t layer, const std::vector<Precise>& innovations) const
    {
        Precise sum;
        const Precise* row = &m_factors[layer * m_order.size()];
        for (size_t earlier = 0; earlier < layer; ++earlier)
        {
            sum += row[earlier] * innovations[earlier];
        }
        return sum;
    }

  private:
    std::vector<size_t> m_order;
    std::vector<double> m_weights;
    std::vector<Precise> m_factors;
    std::vector<Precise> m_column;
};

/** A decision, and for each of its bits how much dearer the best known word with the other bit is.
 */
class SoftDecision
{
  public:
    SoftDecision(const Constellation& constellation, size_t size);

    /** Sets the margins from the words that differ from `labels` in one label. */
    void AddNeighbours(const JointChannel& channel, const Complex* matched);
    /** Lowers the margins of the bits in which this word differs. */
    void AddCandidate(const std::vector<Label>& candidate, double excess);
    void Write(double scale, float* llrs, size_t stride) const;

    std::vector<Label> labels;
    std::vector<double> margins; ///< label by label

  private:
    const Constellation* m_constellation;
    std::vector<Complex> m_points;
    std::vector<Precise> m_product;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DECISION_TREE_IMPL_H

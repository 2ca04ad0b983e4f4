// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_JOINT_DETECTOR_H
#define CODED_OFDM_JOINT_DETECTOR_H

#include "ns3/gray-constellation.h"

#include <memory>

namespace ns3::codedofdm
{

/** The most labels in a symbol for a detector that keeps a matrix. */
constexpr size_t MAX_JOINT_LABELS = 512;

/**
 * Labels that reach the receiver mixed. With z the output of the filter matched to the mixture,
 * the points b have the log-likelihood -scale (b^H gram b - 2 Re b^H z).
 */
struct JointChannel
{
    std::vector<std::complex<double>> gram; ///< N by N, row by row, with eigenvalues up to about 1
    double floor{0};                        ///< no eigenvalue is below this
    double scale{1};
};

/** Decides the labels of one symbol together. One for each thread. */
class JointDetector
{
  public:
    virtual ~JointDetector() = default;

    /** The channel must outlive its use by Detect(). */
    virtual void SetChannel(const JointChannel& channel) = 0;

    /**
     * Writes log P(1) / P(0) of label i's bit b to llrs[b * stride + i].
     * \param matched z
     * \param start a rough estimate of the points, from which a search sets out
     */
    virtual void Detect(const Complex* matched,
                        const Complex* start,
                        float* llrs,
                        size_t stride) = 0;
};

/**
 * Zero forcing with successive cancellation, the most reliable label first. Soft bits take the
 * earlier decisions to be right.
 */
std::unique_ptr<JointDetector> CreateSicDetector(const Constellation& constellation, size_t labels);

/**
 * Quasi maximum likelihood: semidefinite relaxation, then the best of several random roundings.
 * Soft bits weigh it against the other roundings and against each change of one label.
 */
std::unique_ptr<JointDetector> CreateRelaxationDetector(const Constellation& constellation,
                                                        size_t labels);

/**
 * Exact maximum likelihood by sphere decoding. Throws an Error above 64 bits a symbol with BPSK or
 * QPSK, and above 96 with more points. \param soft true for max-log soft bits, clipped at +-12;
 * false when only their signs are needed
 */
std::unique_ptr<JointDetector> CreateSphereDetector(const Constellation& constellation,
                                                    size_t labels,
                                                    bool soft);

using Precise = std::complex<double>;

/** Added to a Gram matrix's diagonal, to outweigh the rounding of its single-precision entries. */
constexpr double GRAM_RIDGE = 2e-6;

/** Refuses more than MAX_JOINT_LABELS labels. \param setting what asked for them */
void CheckJointLabels(const char* setting, const char* value, const char* instead, size_t labels);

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

#endif // CODED_OFDM_JOINT_DETECTOR_H

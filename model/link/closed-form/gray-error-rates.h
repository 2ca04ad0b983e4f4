// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_GRAY_ERROR_RATES_H
#define CODED_OFDM_GRAY_ERROR_RATES_H

#include "ns3/gray-constellation.h"
#include "ns3/link-spec.h"

#include <functional>

namespace ns3::codedofdm
{

struct ErrorRates
{
    double ber{0};
    double ser{0};
};

/** The exact error rates of a Gray constellation with nearest-point decisions in Gaussian noise. */
class GrayErrorRates
{
  public:
    /** E[exp(-s snr)] over the fading, as a function of s. */
    using SnrTransform = std::function<double(double s)>;

    explicit GrayErrorRates(const Constellation& constellation);

    /** \param snr linear, of one point */
    ErrorRates OnAwgn(double snr) const;
    ErrorRates OnFading(const SnrTransform& transform) const;

  private:
    /**
     * A part of the error rates in Craig's form: the weights times the integral of
     * exp(-gain snr (1 + t^2)) / (pi (1 + t^2)) over t from `start` to infinity.
     */
    struct Term
    {
        double gain;
        double start;
        ErrorRates weights;
    };

    std::vector<Term> m_terms; ///< by rising gain
};

/** Half the distance between a constellation's nearest points. */
double GetHalfDistance(const Constellation& constellation);

/**
 * The exact uncoded error rates of maximum ratio combining over correlated Rayleigh or Rice
 * subcarriers, from the Laplace transform of the combined SNR. Nothing may leak between them.
 * \return the mean over the labels, as a function of the linear SNR
 */
std::function<ErrorRates(double snr)> GetCombiningFormula(const LinkSpec& spec,
                                                          const Combining& combining);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_GRAY_ERROR_RATES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_COMBINING_FORMULA_H
#define CODED_OFDM_COMBINING_FORMULA_H

#include "ns3/gray-error-rates.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * The exact uncoded error rates of maximum ratio combining over correlated Rayleigh or Rice
 * subcarriers, from the Laplace transform of the combined SNR. Nothing may leak between them.
 * \return the mean over the labels, as a function of the linear SNR
 */
std::function<ErrorRates(double snr)> GetCombiningFormula(const LinkSpec& spec,
                                                          const Combining& combining);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_COMBINING_FORMULA_H

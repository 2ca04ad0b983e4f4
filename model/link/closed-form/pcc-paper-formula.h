// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PCC_PAPER_FORMULA_H
#define CODED_OFDM_PCC_PAPER_FORMULA_H

#include "ns3/gray-error-rates.h"

/**
 * The semi-analytic error rate of Panta, Suraweera and Armstrong, "The Performance of PCC-OFDM in
 * Multipath Fading Channels". It takes the two subcarriers of a pair to have one phase, and leaves
 * out what an echo leaks between symbols and pairs.
 */
namespace ns3::codedofdm::pccpaper
{

/** Eq. 5: a pair's SNR, from the mean of its two amplitudes and half the noise. \param snr linear
 */
double GetPairSnr(Complex lower, Complex upper, double snr);

/**
 * Eq. 7 to 10 on one known channel: the mean over its pairs. ClosedFormLink's "pcc-paper" also
 * averages over the fading.
 * \param response the channel on each subcarrier, pair after pair
 */
ErrorRates GetErrorRates(const Constellation& constellation,
                         const std::vector<Complex>& response,
                         double snr);

} // namespace ns3::codedofdm::pccpaper

#endif // CODED_OFDM_PCC_PAPER_FORMULA_H

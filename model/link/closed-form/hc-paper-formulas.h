// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HC_PAPER_FORMULAS_H
#define CODED_OFDM_HC_PAPER_FORMULAS_H

#include "ns3/link-spec.h"

/**
 * The formulas of Sasamori and Handa, "Performance Analysis of Hermite-Symmetric Subcarrier Coding
 * for OFDM Systems over Fading Channels", with the values that they give as printed. The BERs count
 * nearest neighbours only, and those of HC-OFDM are a bound: they leave out the crosstalk between
 * its two streams. SNRs are linear.
 */
namespace ns3::codedofdm::hcpaper
{

/**
 * Eq. 9: two Rayleigh branches whose gains have this absolute correlation. At 0 it is eq. 13, and
 * at 1 it is eq. 8, for one branch of twice the SNR.
 */
double GetTwoBranchBer(const Constellation& constellation, double branchSnr, double correlation);

/**
 * The terms of eq. 8, 9 or 11, one for each label of a symbol, with the frequency correlation of
 * the link's profile: the BER by subcarrier of Fig. 4. The link's receiver must combine one or two
 * Rayleigh subcarriers at maximum ratio.
 */
std::vector<double> GetBersByLabel(const LinkSpec& spec, double snr);

/** Eq. 8, 9 or 11: the mean of GetBersByLabel(). */
double GetMeanBer(const LinkSpec& spec, double snr);

} // namespace ns3::codedofdm::hcpaper

#endif // CODED_OFDM_HC_PAPER_FORMULAS_H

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

enum class System
{
    OFDM,
    RC,
    HC,
};

/** A row of Table 1: on AWGN the BER is taken as a erfc(sqrt(b snr)). */
struct Coefficients
{
    double a;
    double b;
};

/** Table 1, continued by the same rule to 1024QAM. */
Coefficients GetCoefficients(const Constellation& constellation);

/** Eq. 8: one Rayleigh branch. */
double GetRayleighBer(const Constellation& constellation, double branchSnr);

/** Eq. 9: two Rayleigh branches whose gains have this absolute correlation, from 0 to 1. */
double GetTwoBranchBer(const Constellation& constellation, double branchSnr, double correlation);

/** Eq. 10 and 12: a branch's SNR from the CNR Gamma and the prefix's share alpha. */
double GetBranchSnr(System system, double cnr, double guardRatio);

/**
 * The terms of eq. 8, 9 or 11, one for each label of a symbol, with the frequency correlation of
 * the link's profile: the BER by subcarrier of Fig. 4. The link's receiver must combine one or two
 * Rayleigh subcarriers at maximum ratio.
 */
std::vector<double> GetBersByLabel(const LinkSpec& spec, double snr);

/** Eq. 8, 9 or 11: the mean of GetBersByLabel(). */
double GetMeanBer(const LinkSpec& spec, double snr);

/** Eq. 13: two independent branches. */
double GetIndependentBer(const Constellation& constellation, double branchSnr);

/** Eq. 14, in bit/s/Hz. It takes bit errors as independent, which slow fading does not give. */
double GetThroughput(double bitRate, double ber, double packetBits, double guardRatio);

/** Eq. 15. It counts each copy of RC-OFDM as a bit, so there it is 3 dB below the true Eb/N0. */
double GetEbN0(const Constellation& constellation, double cnr);

} // namespace ns3::codedofdm::hcpaper

#endif // CODED_OFDM_HC_PAPER_FORMULAS_H

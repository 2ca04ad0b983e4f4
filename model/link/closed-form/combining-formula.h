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
 */
class CombiningFormula
{
  public:
    CombiningFormula(const LinkSpec& spec, const Combining& combining);

    /** The mean over the labels. \param snr linear */
    ErrorRates GetRates(double snr) const;

  private:
    /** One of the independent branches into which a label's subcarriers can be turned. */
    struct Branch
    {
        double fadingPower;
        double fixedPower;
    };

    /** The labels that have the same branches. */
    struct Group
    {
        std::vector<Branch> branches;
        size_t labels;
    };

    static std::vector<Branch> Decorrelate(const LinkSpec& spec, const std::vector<int>& tones);
    ErrorRates GetGroupRates(const Group& group, double snr) const;

    GrayErrorRates m_gray;
    double m_branchShare;
    std::vector<Group> m_groups;
    std::vector<size_t> m_groupOfLabel;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_COMBINING_FORMULA_H

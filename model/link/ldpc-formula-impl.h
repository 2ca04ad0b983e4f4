// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_FORMULA_IMPL_H
#define CODED_OFDM_LDPC_FORMULA_IMPL_H

#include "ns3/information-loss.h"
#include "ns3/ldpc-layout.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * How often a frame's LDPC words fail at an SINR, by a normal approximation on the mutual
 * information of their bits. It is fitted to this decoder, and knows no error floor.
 */
class LdpcFormula
{
  public:
    explicit LdpcFormula(const LinkSpec& spec);

    LdpcLayout LayOut(size_t dataBits) const;

    /** The frame arrives with the probability exp(-hazard). */
    double GetHazard(const LdpcLayout& layout, float sinr) const;

  private:
    /** Of a bit whose copies are sent this many bits apart, the first in this place. */
    double GetLoss(float sinr, size_t place, size_t copies, size_t stride) const;

    LinkSpec m_spec;
    std::vector<const InformationLoss*> m_losses; ///< of each place in an axis's label
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_FORMULA_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BHATTACHARYYA_TABLE_IMPL_H
#define CODED_OFDM_BHATTACHARYYA_TABLE_IMPL_H

#include "ns3/gray-constellation.h"

namespace ns3::codedofdm
{

/**
 * The Bhattacharyya factor of a constellation's bits on AWGN, as a mean over their places in the
 * label: what each bit in which two code words differ takes off the chance of confusing them.
 */
class BhattacharyyaTable
{
  public:
    /** \param longEvents true for the code without puncturing, whose events meet every place */
    BhattacharyyaTable(const Constellation& constellation, bool longEvents);

    /** \param snr linear */
    double Get(double snr) const;

  private:
    double m_gain;                   ///< the square of half the least distance
    std::vector<double> m_exponents; ///< -log(factor) / (m_gain snr)
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BHATTACHARYYA_TABLE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_AWGN_REFERENCE_IMPL_H
#define CODED_OFDM_AWGN_REFERENCE_IMPL_H

#include "effective-sinr-impl.h"

#include "ns3/error-table.h"

namespace ns3::codedofdm
{

/** The `snr` at which a link on AWGN has a given effective SINR. */
class AwgnEquivalent
{
  public:
    AwgnEquivalent(const LinkSpec& awgn, EffectiveSinr& effective);

    double GetSnrDb(double sinr) const;

  private:
    std::vector<double> m_sinrsDb; ///< at each step; one entry where the two are proportional
};

/** Whose table GetAwgnTable() starts from: a wider standard's link takes the oldest one's. */
LinkSpec GetTableLink(const LinkSpec& spec);

/**
 * The link's PER on AWGN with an ideal radio, by the `snr` of one stream. Where no table ships, it
 * is a rough one, measured at once: the modem's loss against it makes up for its error.
 *
 * Many links share a stored table, though their interleavers and stream parsers put the weak bits
 * of a label in other places of the convolutional code. The table is moved by what that costs.
 */
std::shared_ptr<const ErrorTable> GetAwgnTable(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_AWGN_REFERENCE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIATED_SPECTRUM_H
#define CODED_OFDM_RADIATED_SPECTRUM_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** How the power of a signal is shared out over frequency, counted from the carrier. */
class PowerShares
{
  public:
    /** \param powers of equal bins, ascending; the one at half their number is on the carrier */
    PowerShares(const std::vector<double>& powers, double binHz);

    double GetBetween(double lowHz, double highHz) const;

  private:
    double GetBelow(double hz) const;

    std::vector<double> m_sums; ///< below each bin's lower edge, and of all the bins
    double m_binHz;
};

/**
 * What leaves a link's antenna, after any transmit filter and amplifier, up to twice the sample
 * rate from the carrier. Both parts are shares of the Data field's whole power.
 */
struct RadiatedSpectrum
{
    PowerShares data;
    PowerShares preamble; ///< which is plain OFDM in every scheme
};

/**
 * Measured on 300 to 2,500 symbols of seeded random data, once for each link in a process. The link
 * has a named numerology. Any thread may call this.
 */
const RadiatedSpectrum& GetRadiatedSpectrum(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIATED_SPECTRUM_H

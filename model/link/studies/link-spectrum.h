// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_SPECTRUM_H
#define CODED_OFDM_LINK_SPECTRUM_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * The power spectrum of a link's transmitter, in continuous time, with no filter or window: the
 * mean over random symbols. Frequencies are in subcarrier spacings from the carrier.
 */
class LinkSpectrum
{
  public:
    explicit LinkSpectrum(const LinkSpec& spec, uint64_t seed = 1);

    /** Power per subcarrier spacing. Its integral is the number of occupied subcarriers. */
    double GetDensity(double frequency) const;

    /** The width of the band, centred on the occupied one, that holds this share, up to 0.9999, of
     * the power. */
    double GetBandwidthHz(double share) const;

    /** The data rate over GetBandwidthHz(), in bit/s/Hz: prefix, pilots, repetition and code all
     * count. */
    double GetSpectralEfficiency(double share) const;

    /** How far the sidelobes fall from 2 to 20 bandwidths off the centre. */
    double GetRollOffDbPerDecade() const;

  private:
    LinkSpec m_spec;
    double m_length; ///< of a symbol with its prefix, over that without
    double m_centre;
    size_t m_symbols;
    std::vector<std::complex<double>>
        m_values; ///< tone by tone, with the phase at the symbol's middle
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_SPECTRUM_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ANTENNA_CORRELATION_H
#define CODED_OFDM_ANTENNA_CORRELATION_H

#include "ns3/delay-profile.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

/** How the antennas at each end of a channel fade together, path by path: the Kronecker model. */
class AntennaCorrelation
{
  public:
    /**
     * \param name a coefficient r from 0 to 1, for r^|i - j| between the antennas i and j; or
     * "tgn", for a TGn profile's own clusters on a line of antennas half a wavelength apart \param
     * antennas at the end that sends first, then at the other
     */
    AntennaCorrelation(const std::string& name,
                       const DelayProfile& profile,
                       std::array<uint32_t, 2> antennas);

    const std::array<uint32_t, 2>& GetAntennas() const
    {
        return m_antennas;
    }

    bool IsIndependent() const
    {
        return m_roots[0].empty();
    }

    /** A square root of one end's correlation matrix on one path, row after row. */
    const std::vector<Complex>& GetRoot(size_t end, size_t path) const
    {
        return m_roots[end][std::min(path, m_roots[end].size() - 1)];
    }

    /** The factor on what does not fade, between an antenna of the first end and one of the other.
     */
    Complex GetFixedTurn(size_t first, size_t second) const;

  private:
    void SetTgnRoots(const DelayProfile& profile);

    bool m_isTgn;
    std::array<uint32_t, 2> m_antennas;
    std::array<std::vector<std::vector<Complex>>, 2> m_roots; ///< one, or one for each path
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ANTENNA_CORRELATION_H

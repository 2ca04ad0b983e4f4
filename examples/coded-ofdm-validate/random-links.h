// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RANDOM_LINKS_H
#define CODED_OFDM_RANDOM_LINKS_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

struct RandomLink
{
    LinkSpec spec;
    uint32_t frameBytes;
    std::string condition; ///< the flags that were drawn, but for the scheme and the mode
};

/**
 * Draws a mode, a width, a channel, a speed, a radio, antennas, an interferer and a frame length,
 * each with equal chances among those that the scheme and the standard have. Half the fading
 * channels stand still. \param base gives the scheme and the numerology, and any settings of the
 * radio that are not drawn
 */
RandomLink DrawLink(const LinkOptions& base, Random& random);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RANDOM_LINKS_H

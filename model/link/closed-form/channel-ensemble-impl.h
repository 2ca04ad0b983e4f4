// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_ENSEMBLE_IMPL_H
#define CODED_OFDM_CHANNEL_ENSEMBLE_IMPL_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** States of a link's channel whose weighted mean stands for the mean over its fading. */
struct ChannelEnsemble
{
    enum class Kind
    {
        FIXED,      ///< the one state of a channel that does not fade
        QUADRATURE, ///< a fine grid over the gain of a single path
        SAMPLED,    ///< seeded draws, among which deep fades are made common and weigh less
    };

    Kind kind{Kind::FIXED};
    std::vector<ChannelState> states; ///< with no noise set
    std::vector<double> weights;      ///< their sum is one
};

ChannelEnsemble GetChannelEnsemble(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_ENSEMBLE_IMPL_H

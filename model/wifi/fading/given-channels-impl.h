// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_GIVEN_CHANNELS_IMPL_H
#define CODED_OFDM_GIVEN_CHANNELS_IMPL_H

#include "../../channel/trace/channel-trace-impl.h"
#include "pair-fading-loss-model.h"

namespace ns3::codedofdm
{

/** The channel of a pair of nodes at one time, where it is given and not drawn from a profile. */
struct GivenPaths
{
    /**
     * Adds the gains between an antenna of the node with the lower id and one of the other to so
     * many of the profile's taps, as the centre of the Wi-Fi channel sees them.
     */
    std::function<void(EndPair antenna, double cycles, Complex* taps, size_t count)> addGains;
    EndPair antennas;
    uint64_t version{0}; ///< differs wherever the gains do
    double level{1};     ///< a power by which they have been divided
    double dopplerHz{0};
    size_t taps{0}; ///< that they need, where the profile must grow to hold them
};

/** In each of these, the node with the lower id comes first. */
struct PairQuestion
{
    std::array<MobilityModel*, 2> places;
    EndPair ids;
    EndPair antennas;
    bool isReversed; ///< the other node sends
    double timeS;
    double centreHz;
    double sampleRateHz;
};

using GivenChannels = std::function<std::shared_ptr<const GivenPaths>(const PairQuestion&)>;

/** Empty for a profile that is no trace. */
GivenChannels GetTraceChannels(const std::shared_ptr<const DelayProfile>& profile);

/** On the taps of GetMatrixProfile(). */
GivenChannels GetMatrixChannels(const Ptr<MatrixBasedChannelModel>& model);
/** One that has at least so many taps. */
std::shared_ptr<const DelayProfile> GetMatrixProfile(double sampleRateHz, size_t taps);

/**
 * Evenly spaced Rayleigh taps that decay exponentially. They stand for channels that are not known
 * beforehand, where a link needs typical draws.
 */
std::shared_ptr<const DelayProfile> GetGridProfile(const std::string& name,
                                                   double stepS,
                                                   size_t taps,
                                                   double spreadS);

/** The channel that has these gains on the profile's delays, in a band this far from the centre. */
AntennaChannel MakeGivenChannel(const DelayProfile& profile,
                                std::shared_ptr<const GivenPaths> paths,
                                EndPair antennas,
                                double offsetHz);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_GIVEN_CHANNELS_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROFILE_FAMILIES_IMPL_H
#define CODED_OFDM_PROFILE_FAMILIES_IMPL_H

#include "ns3/channel-catalogue.h"

#include <array>
#include <string_view>

// The published profiles that depend on the bandwidth or on a delay spread.

namespace ns3::codedofdm
{

/** A line of sight arrives at 45 degrees in TGn's models, and at 0.7 of the Doppler in 3GPP's. */
constexpr double LINE_OF_SIGHT_SHIFT = 0.70710678118654752;

/** tgn-b to tgn-f, then each with its line of sight, with the taps for the link's bandwidth. */
std::vector<ChannelFamily> GetTgnFamilies();

/** The tapped delay lines of LTE, of vehicle-to-vehicle links, and of 3GPP TR 38.901. */
std::vector<ChannelFamily> GetStandardFamilies();

/**
 * The IEEE 802.15.3a channels CM1 ... CM4: clusters of rays with log-normal amplitudes, and 3 dB of
 * shadowing, scaled to unit mean power. Each draw has rays of its own, which it sums on a grid of
 * delays. The grid is a quarter of a sample or finer, unless that takes more than MAX_PATHS paths.
 *
 * The published rms delay spread is the mean over draws. That of the mean profile is larger.
 */
std::vector<ChannelFamily> GetUwbFamilies();

/** A cluster's part of one path. Each pair is for the end that sends, then for the other. */
struct ClusterPart
{
    double power;
    std::array<double, 2> anglesDeg;
    std::array<double, 2> spreadsDeg;
};

/** The parts of each path. Empty unless the profile is one of TGn's. */
std::vector<std::vector<ClusterPart>> GetTgnClusters(const DelayProfile& profile);

/** A tapped delay line as 3GPP lists it. */
struct TdlModel
{
    std::string name;
    bool hasLineOfSight; ///< the first two entries are then the first tap's two parts
    std::vector<double> delays;
    std::vector<double> powersDb;

    /** \param unitS what a delay of 1 stands for: the rms delay spread, where they are normalised
     */
    DelayProfile MakeProfile(const std::string& profileName, double unitS) const;
};

/** Unset unless the text is a time with its unit, such as 50ns, and is not negative. */
std::optional<double> ParseTimeS(std::string_view text);

/** The time after the colon, as in exponential:50ns. */
double GetSpreadS(const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROFILE_FAMILIES_IMPL_H

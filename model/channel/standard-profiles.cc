// SPDX-License-Identifier: GPL-2.0-only

#include "standard-profiles.h"

#include "profile-families-impl.h"

namespace ns3::codedofdm
{
namespace
{

struct Taps
{
    std::string name;
    std::vector<double> delaysNs;
    std::vector<double> powersDb;
    std::vector<double> dopplerEdgesHz; ///< a tap with an edge of zero does not fade
};

std::vector<Taps>
GetPublishedTaps()
{
    return {
        // 3GPP TS 36.104, annex B.2.
        {"epa", {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}, {}},
        {"eva",
         {0, 30, 150, 310, 370, 710, 1090, 1730, 2510},
         {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9},
         {}},
        {"etu",
         {0, 50, 120, 200, 230, 500, 1600, 2300, 5000},
         {-1, -1, -1, 0, 0, 0, -3, -5, -7},
         {}},
        // The Car-2-Car models for 802.11p: a static first tap, and one-sided Doppler spectra.
        {"v2v-rural-los", {0, 83, 183}, {0, -14, -17}, {0, 492, -295}},
        {"v2v-urban-approaching-los", {0, 117, 183, 333}, {0, -8, -10, -15}, {0, 236, -157, 492}},
        {"v2v-street-crossing-nlos", {0, 267, 400, 533}, {0, -3, -5, -10}, {0, 295, -98, 591}},
        {"v2v-highway-los", {0, 100, 167, 500}, {0, -10, -15, -20}, {0, 689, -492, 886}},
        {"v2v-highway-nlos", {0, 200, 433, 700}, {0, -2, -5, -7}, {0, 689, -492, 886}},
    };
}

DelayProfile
MakeProfile(const Taps& taps)
{
    std::vector<ChannelPath> paths(taps.delaysNs.size());
    for (size_t i = 0; i < paths.size(); ++i)
    {
        paths[i].delayS = taps.delaysNs[i] * 1e-9;
        if (!taps.dopplerEdgesHz.empty())
        {
            paths[i].dopplerEdgeHz = taps.dopplerEdgesHz[i];
        }
        (paths[i].dopplerEdgeHz == 0.0 ? paths[i].fixedPower : paths[i].fadingPower) =
            FromDb(taps.powersDb[i]);
    }
    return {taps.name, std::move(paths)};
}

} // namespace

const std::vector<DelayProfile>&
GetStandardProfiles()
{
    static const std::vector<DelayProfile> profiles = [] {
        std::vector<DelayProfile> made = GetTgnProfiles(20e6);
        for (const Taps& taps : GetPublishedTaps())
        {
            made.push_back(MakeProfile(taps));
        }
        return made;
    }();
    return profiles;
}

} // namespace ns3::codedofdm

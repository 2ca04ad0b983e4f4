// SPDX-License-Identifier: GPL-2.0-only

#include "standard-profiles.h"

#include "profile-families-impl.h"

namespace ns3::codedofdm
{

namespace
{

std::vector<DelayProfile>
MakeStandardProfiles()
{
    std::vector<DelayProfile> profiles = GetTgnProfiles(20e6);
    using List = const std::vector<double>&;
    const auto add = [&](const char* name, List delaysNs, List powersDb, List dopplerEdgesHz) {
        std::vector<ChannelPath> paths(delaysNs.size());
        for (size_t i = 0; i < paths.size(); ++i)
        {
            paths[i].delayS = delaysNs[i] * 1e-9;
            if (!dopplerEdgesHz.empty())
            {
                paths[i].dopplerEdgeHz = dopplerEdgesHz[i];
            }
            // A tap with an edge of zero does not fade.
            (paths[i].dopplerEdgeHz == 0.0 ? paths[i].fixedPower : paths[i].fadingPower) =
                FromDb(powersDb[i]);
        }
        profiles.emplace_back(name, std::move(paths));
    };
    // 3GPP TS 36.104, annex B.2.
    add("epa", {0, 30, 70, 90, 110, 190, 410}, {0, -1, -2, -3, -8, -17.2, -20.8}, {});
    add("eva",
        {0, 30, 150, 310, 370, 710, 1090, 1730, 2510},
        {0, -1.5, -1.4, -3.6, -0.6, -9.1, -7, -12, -16.9},
        {});
    add("etu",
        {0, 50, 120, 200, 230, 500, 1600, 2300, 5000},
        {-1, -1, -1, 0, 0, 0, -3, -5, -7},
        {});
    // The Car-2-Car models for 802.11p: a static first tap, and one-sided Doppler spectra.
    add("v2v-rural-los", {0, 83, 183}, {0, -14, -17}, {0, 492, -295});
    add("v2v-urban-approaching-los", {0, 117, 183, 333}, {0, -8, -10, -15}, {0, 236, -157, 492});
    add("v2v-street-crossing-nlos", {0, 267, 400, 533}, {0, -3, -5, -10}, {0, 295, -98, 591});
    add("v2v-highway-los", {0, 100, 167, 500}, {0, -10, -15, -20}, {0, 689, -492, 886});
    add("v2v-highway-nlos", {0, 200, 433, 700}, {0, -2, -5, -7}, {0, 689, -492, 886});
    return profiles;
}

} // namespace

const std::vector<DelayProfile>&
GetStandardProfiles()
{
    static const std::vector<DelayProfile> profiles = MakeStandardProfiles();
    return profiles;
}

} // namespace ns3::codedofdm

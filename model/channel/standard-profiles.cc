// SPDX-License-Identifier: GPL-2.0-only

#include "standard-profiles.h"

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
        // IEEE 802.11-03/940r4, with the clusters' powers summed on each tap and no line of sight.
        {"tgn-b",
         {0, 10, 20, 30, 40, 50, 60, 70, 80},
         {0, -5.4, -2.5, -5.88, -9.15, -12.5, -15.6, -18.7, -21.8},
         {}},
        {"tgn-c",
         {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200},
         {0, -2.1, -4.3, -6.5, -8.6, -10.8, -4.36, -6.56, -8.66, -10.86, -13.7, -15.8, -18, -20.2},
         {}},
        {"tgn-d",
         {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200, 240, 290, 340, 390},
         {0,
          -0.9,
          -1.7,
          -2.6,
          -3.5,
          -4.3,
          -5.2,
          -6.1,
          -6.9,
          -7.8,
          -4.63,
          -7.22,
          -9.82,
          -12.42,
          -13.65,
          -17.95,
          -22.34,
          -26.7},
         {}},
        {"tgn-e",
         {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 380, 430, 490, 560, 640, 730},
         {-2.6,
          -3,
          -3.5,
          -3.9,
          0.07,
          -1.23,
          -2.53,
          -3.83,
          -3.35,
          -5.53,
          -7.64,
          -9.86,
          -12.04,
          -14.21,
          -15.33,
          -18.34,
          -20.7,
          -24.6},
         {}},
        {"tgn-f",
         {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 400, 490, 600, 730, 880, 1050},
         {-3.3,
          -3.6,
          -3.9,
          -4.2,
          0.03,
          -0.86,
          -1.63,
          -2.53,
          -1.45,
          -2.94,
          -4.32,
          -5.86,
          -5.24,
          -7.86,
          -9.35,
          -13.16,
          -16.3,
          -21.2},
         {}},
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
        std::vector<DelayProfile> made;
        for (const Taps& taps : GetPublishedTaps())
        {
            made.push_back(MakeProfile(taps));
        }
        return made;
    }();
    return profiles;
}

} // namespace ns3::codedofdm

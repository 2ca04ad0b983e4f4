// SPDX-License-Identifier: GPL-2.0-only

#include "profile-families-impl.h"

#include <map>

namespace ns3::codedofdm
{

namespace
{

struct TgnCluster
{
    size_t firstTap;
    std::vector<double> powersDb;
};

struct TgnModel
{
    std::string name;
    double kFactorDb; ///< of the first tap, inside the breakpoint
    std::vector<double> delaysNs;
    std::vector<TgnCluster> clusters;
};

// IEEE 802.11-03/940r4, appendix C.
// clang-format off
const std::vector<TgnModel>&
GetTgnModels()
{
  static const std::vector<TgnModel> models{
    {"tgn-b", 0,
     {0, 10, 20, 30, 40, 50, 60, 70, 80},
     {{0, {0, -5.4, -10.8, -16.2, -21.7}},
      {2, {-3.2, -6.3, -9.4, -12.5, -15.6, -18.7, -21.8}}}},
    {"tgn-c", 0,
     {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200},
     {{0, {0, -2.1, -4.3, -6.5, -8.6, -10.8, -13, -15.2, -17.3, -19.5}},
      {6, {-5, -7.2, -9.3, -11.5, -13.7, -15.8, -18, -20.2}}}},
    {"tgn-d", 3,
     {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200, 240, 290, 340, 390},
     {{0, {0, -0.9, -1.7, -2.6, -3.5, -4.3, -5.2, -6.1, -6.9, -7.8, -9, -11.1, -13.7, -16.3,
           -19.3, -23.2}},
      {10, {-6.6, -9.5, -12.1, -14.7, -17.4, -21.9, -25.5}},
      {14, {-18.8, -23.2, -25.2, -26.7}}}},
    {"tgn-e", 6,
     {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 380, 430, 490, 560, 640, 730},
     {{0, {-2.6, -3, -3.5, -3.9, -4.5, -5.6, -6.9, -8.2, -9.8, -11.7, -13.9, -16.1, -18.3,
           -20.5, -22.9}},
      {4, {-1.8, -3.2, -4.5, -5.8, -7.1, -9.9, -10.3, -14.3, -14.7, -18.7, -19.9, -22.4}},
      {8, {-7.9, -9.6, -14.2, -13.8, -18.6, -18.1, -22.8}},
      {14, {-20.6, -20.5, -20.7, -24.6}}}},
    {"tgn-f", 6,
     {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 400, 490, 600, 730, 880, 1050},
     {{0, {-3.3, -3.6, -3.9, -4.2, -4.6, -5.3, -6.2, -7.1, -8.2, -9.5, -11, -12.5, -14.3, -16.7,
           -19.9}},
      {4, {-1.8, -2.8, -3.5, -4.4, -5.3, -7.4, -7, -10.3, -10.4, -13.8, -15.7, -19.9}},
      {8, {-5.7, -6.7, -10.4, -9.6, -14.1, -12.7, -18.5}},
      {12, {-8.8, -13.3, -18.7}},
      {14, {-12.9, -14.2}},
      {16, {-16.3, -21.2}}}},
  };
  return models;
}

// clang-format on

/**
 * The TGac addendum (IEEE 802.11-09/0308r12) halves the 10 ns between taps with each doubling of
 * the bandwidth past 40 MHz. The new taps follow each tap of a cluster but its last, on the
 * straight line in dB to the next.
 */
std::vector<ChannelPath>
GetTgnPaths(const TgnModel& model, double bandwidthHz)
{
    constexpr int MAX_SPLIT = 32; // for 1280 MHz
    int split = 1;
    while (split < MAX_SPLIT && split * 40e6 < bandwidthHz)
    {
        split *= 2;
    }
    std::map<double, double> powers; // by the delay in ns
    for (const auto& [firstTap, powersDb] : model.clusters)
    {
        const double* delaysNs = &model.delaysNs[firstTap];
        const size_t last = powersDb.size() - 1;
        for (size_t i = 0; i < last; ++i)
        {
            const double slope = (powersDb[i + 1] - powersDb[i]) / (delaysNs[i + 1] - delaysNs[i]);
            for (int step = 0; step < split; ++step)
            {
                const double lateNs = 10.0 * step / split;
                powers[delaysNs[i] + lateNs] += FromDb(powersDb[i] + slope * lateNs);
            }
        }
        powers[delaysNs[last]] += FromDb(powersDb[last]);
    }
    std::vector<ChannelPath> paths;
    for (const auto& [delayNs, power] : powers)
    {
        // Stored tables are keyed by the clusters' sums to a hundredth of a dB.
        paths.push_back({delayNs * 1e-9, FromDb(std::round(100 * ToDb(power)) / 100)});
    }
    return paths;
}

} // namespace

std::vector<DelayProfile>
GetTgnProfiles(double bandwidthHz)
{
    std::vector<DelayProfile> profiles;
    for (const bool hasLineOfSight : {false, true})
    {
        for (const TgnModel& model : GetTgnModels())
        {
            auto paths = GetTgnPaths(model, bandwidthHz);
            if (hasLineOfSight)
            {
                // It comes on top of the first tap, whose Rayleigh part keeps its power.
                paths[0].fixedPower = FromDb(model.kFactorDb) * paths[0].fadingPower;
                paths[0].fixedShift = LINE_OF_SIGHT_SHIFT;
            }
            profiles.emplace_back(model.name + (hasLineOfSight ? "-los" : ""), std::move(paths));
        }
    }
    return profiles;
}

} // namespace ns3::codedofdm

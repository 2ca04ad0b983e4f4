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
    /** Of each cluster, in degrees: the angle of arrival and its spread, then those of departure.
     */
    std::vector<std::array<double, 4>> directions;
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
      {2, {-3.2, -6.3, -9.4, -12.5, -15.6, -18.7, -21.8}}},
     {{4.3, 14.4, 225.1, 14.4}, {118.4, 25.2, 106.5, 25.4}}},
    {"tgn-c", 0,
     {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200},
     {{0, {0, -2.1, -4.3, -6.5, -8.6, -10.8, -13, -15.2, -17.3, -19.5}},
      {6, {-5, -7.2, -9.3, -11.5, -13.7, -15.8, -18, -20.2}}},
     {{290.3, 24.6, 13.5, 24.7}, {332.3, 22.4, 56.4, 22.5}}},
    {"tgn-d", 3,
     {0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 110, 140, 170, 200, 240, 290, 340, 390},
     {{0, {0, -0.9, -1.7, -2.6, -3.5, -4.3, -5.2, -6.1, -6.9, -7.8, -9, -11.1, -13.7, -16.3,
           -19.3, -23.2}},
      {10, {-6.6, -9.5, -12.1, -14.7, -17.4, -21.9, -25.5}},
      {14, {-18.8, -23.2, -25.2, -26.7}}},
     {{158.9, 27.7, 332.1, 27.4}, {320.2, 31.4, 49.3, 32.1}, {276.1, 37.4, 275.9, 36.8}}},
    {"tgn-e", 6,
     {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 380, 430, 490, 560, 640, 730},
     {{0, {-2.6, -3, -3.5, -3.9, -4.5, -5.6, -6.9, -8.2, -9.8, -11.7, -13.9, -16.1, -18.3,
           -20.5, -22.9}},
      {4, {-1.8, -3.2, -4.5, -5.8, -7.1, -9.9, -10.3, -14.3, -14.7, -18.7, -19.9, -22.4}},
      {8, {-7.9, -9.6, -14.2, -13.8, -18.6, -18.1, -22.8}},
      {14, {-20.6, -20.5, -20.7, -24.6}}},
     {{163.7, 35.8, 105.6, 36.1}, {251.8, 41.6, 293.1, 42.5}, {80, 37.4, 61.9, 38},
      {182, 40.3, 275.7, 38.7}}},
    {"tgn-f", 6,
     {0, 10, 20, 30, 50, 80, 110, 140, 180, 230, 280, 330, 400, 490, 600, 730, 880, 1050},
     {{0, {-3.3, -3.6, -3.9, -4.2, -4.6, -5.3, -6.2, -7.1, -8.2, -9.5, -11, -12.5, -14.3, -16.7,
           -19.9}},
      {4, {-1.8, -2.8, -3.5, -4.4, -5.3, -7.4, -7, -10.3, -10.4, -13.8, -15.7, -19.9}},
      {8, {-5.7, -6.7, -10.4, -9.6, -14.1, -12.7, -18.5}},
      {12, {-8.8, -13.3, -18.7}},
      {14, {-12.9, -14.2}},
      {16, {-16.3, -21.2}}},
     {{315.1, 48, 56.2, 41.6}, {180.4, 55, 183.7, 55.2}, {74.7, 42, 153, 47.4},
      {251.5, 28.6, 112.5, 27.2}, {68.5, 30.7, 291, 33}, {246.2, 38.2, 62.3, 38}}},
  };
  return models;
}

// clang-format on

constexpr int MAX_SPLIT = 32; // for 1280 MHz

/**
 * The TGac addendum (IEEE 802.11-09/0308r12) halves the 10 ns between taps with each doubling of
 * the bandwidth past 40 MHz. The new taps follow each tap of a cluster but its last, on the
 * straight line in dB to the next.
 */
std::map<double, std::vector<ClusterPart>>
GetPartsByDelayNs(const TgnModel& model, int split)
{
    std::map<double, std::vector<ClusterPart>> parts;
    for (size_t c = 0; c < model.clusters.size(); ++c)
    {
        const auto& [firstTap, powersDb] = model.clusters[c];
        const auto add = [&parts, &way = model.directions[c]](double delayNs, double powerDb) {
            parts[delayNs].push_back({FromDb(powerDb), {way[2], way[0]}, {way[3], way[1]}});
        };
        const double* delaysNs = &model.delaysNs[firstTap];
        const size_t last = powersDb.size() - 1;
        for (size_t i = 0; i < last; ++i)
        {
            const double slope = (powersDb[i + 1] - powersDb[i]) / (delaysNs[i + 1] - delaysNs[i]);
            for (int step = 0; step < split; ++step)
            {
                const double lateNs = 10.0 * step / split;
                add(delaysNs[i] + lateNs, powersDb[i] + slope * lateNs);
            }
        }
        add(delaysNs[last], powersDb[last]);
    }
    return parts;
}

std::vector<ChannelPath>
GetTgnPaths(const TgnModel& model, double bandwidthHz)
{
    int split = 1;
    while (split < MAX_SPLIT && split * 40e6 < bandwidthHz)
    {
        split *= 2;
    }
    std::vector<ChannelPath> paths;
    for (const auto& [delayNs, parts] : GetPartsByDelayNs(model, split))
    {
        double power = 0;
        for (const ClusterPart& part : parts)
        {
            power += part.power;
        }
        // Stored tables are keyed by the clusters' sums to a hundredth of a dB.
        paths.push_back({delayNs * 1e-9, FromDb(std::round(100 * ToDb(power)) / 100)});
    }
    return paths;
}

} // namespace

std::vector<ChannelFamily>
GetTgnFamilies()
{
    std::vector<ChannelFamily> families;
    for (const char* ending : {"", "-los"})
    {
        for (const TgnModel& model : GetTgnModels())
        {
            const auto make = [&model](const std::string& name, double bandwidthHz) {
                auto paths = GetTgnPaths(model, bandwidthHz);
                if (name != model.name)
                {
                    // The line of sight comes on top of the first tap's Rayleigh part.
                    paths[0].fixedPower = FromDb(model.kFactorDb) * paths[0].fadingPower;
                    paths[0].fixedShift = LINE_OF_SIGHT_SHIFT;
                }
                return DelayProfile(name, std::move(paths));
            };
            families.push_back({model.name + ending, "", make});
        }
    }
    return families;
}

std::vector<std::vector<ClusterPart>>
GetTgnClusters(const DelayProfile& profile)
{
    std::vector<std::vector<ClusterPart>> paths;
    for (const TgnModel& model : GetTgnModels())
    {
        const bool isNamed =
            profile.GetName() == model.name || profile.GetName() == model.name + "-los";
        for (int split = 1;
             isNamed && split <= MAX_SPLIT && paths.size() < profile.GetPaths().size();
             split *= 2)
        {
            paths.clear();
            for (auto& [delayNs, parts] : GetPartsByDelayNs(model, split))
            {
                paths.push_back(std::move(parts));
            }
        }
    }
    paths.resize(paths.size() == profile.GetPaths().size() ? paths.size() : 0);
    return paths;
}

} // namespace ns3::codedofdm

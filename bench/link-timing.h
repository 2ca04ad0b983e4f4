// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_TIMING_H
#define CODED_OFDM_LINK_TIMING_H

#include "ns3/program-report.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>
#include <ctime>

namespace ns3::codedofdm
{

/** Processor time, which other work on the machine disturbs less than it does the clock. */
inline double
GetCpuSeconds(const std::function<void()>& work)
{
    const std::clock_t start = std::clock();
    work();
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/** Processor seconds for the same amount of work. */
struct TimedPair
{
    double oursS;
    double peerS;
};

/**
 * Times the two sides in turn, and keeps the round with the median ratio. A shared host's speed
 * drifts from second to second, so two long runs would not see the same machine.
 */
inline TimedPair
TimeInTurn(size_t rounds,
           const std::function<void(size_t round)>& ours,
           const std::function<void(size_t round)>& peer)
{
    std::vector<TimedPair> pairs;
    for (size_t round = 0; round < rounds; ++round)
    {
        const double oursS = GetCpuSeconds([&] { ours(round); });
        pairs.push_back({oursS, GetCpuSeconds([&] { peer(round); })});
    }
    std::sort(pairs.begin(), pairs.end(), [](const TimedPair& a, const TimedPair& b) {
        return a.oursS * b.peerS < b.oursS * a.peerS;
    });
    return pairs[rounds / 2];
}

inline Report
MakeBenchReport(const Program& program)
{
    return {program, {"case", "ours", "peer", "peer_name", "unit", "ratio"}};
}

/** A row of two figures of which more is better. */
inline void
AddRates(Report& report,
         const std::string& name,
         double ours,
         double peer,
         const std::string& peerName,
         const std::string& unit)
{
    report.AddRow({name, ours, peer, peerName, unit, ours / peer});
}

/** Six Rayleigh paths within the prefix, on whole samples. */
inline DelayProfile
GetSixTapProfile()
{
    std::vector<ChannelPath> paths;
    for (const auto& [delayNs, powerDb] :
         {std::pair{0, 0}, {50, -2}, {100, -4}, {200, -6}, {350, -9}, {500, -13}})
    {
        paths.push_back({1e-9 * delayNs, FromDb(powerDb)});
    }
    return {"six-tap", paths};
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_TIMING_H

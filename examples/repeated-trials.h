// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_REPEATED_TRIALS_H
#define CODED_OFDM_REPEATED_TRIALS_H

#include "ns3/job-sweep.h"
#include "ns3/program-plot.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/run-statistics.h"

#include <numeric>

namespace ns3::codedofdm
{

/**
 * Runs simulate(trial), which gives some figures, `runs` times for each trial. For each trial it
 * gives each figure's mean as y, with an interval if there are several runs; none if a run failed.
 * \param listFlags as for SweepByName(), whose names are Trial::GetName() and the run
 */
template <typename Trial, typename Simulate>
std::vector<std::vector<PlotPoint>>
RepeatTrials(const Program& program,
             const std::vector<Trial>& trials,
             uint32_t runs,
             const std::set<std::string>& listFlags,
             const Simulate& simulate)
{
    std::vector<size_t> jobs(trials.size() * runs);
    std::iota(jobs.begin(), jobs.end(), 0);
    const auto run = [&](size_t job) {
        RngSeedManager::SetRun(GetRunNumber(program.GetSeed(), job % runs));
        return simulate(trials[job / runs]);
    };
    const auto getName = [&](size_t job) {
        return Concat(trials[job / runs].GetName(), ", run ", job % runs + 1);
    };
    const auto results = SweepByName(program, jobs, run, Workers::PROCESSES, listFlags, getName);

    std::vector<std::vector<PlotPoint>> means;
    for (auto first = results.begin(); first != results.end(); first += runs)
    {
        const bool isWhole = std::count(first, first + runs, std::nullopt) == 0;
        std::vector<PlotPoint>& points = means.emplace_back(isWhole ? (*first)->size() : 0);
        for (size_t i = 0; i < points.size(); ++i)
        {
            std::vector<double> values(runs);
            std::transform(first, first + runs, values.begin(), [i](const auto& figures) {
                return figures->at(i);
            });
            const auto [mean, low, high] = GetMeanInterval(values);
            points[i] = runs > 1 ? PlotPoint{0, mean, low, high} : PlotPoint{0, mean};
        }
    }
    return means;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_REPEATED_TRIALS_H

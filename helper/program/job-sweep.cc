// SPDX-License-Identifier: GPL-2.0-only

#include "job-sweep.h"

#include "job-workers-impl.h"
#include "mpi-ranks-impl.h"
#include "sweep-journal-impl.h"

#include "ns3/progress-bar.h"

#include <iostream>
#include <thread>

namespace ns3::codedofdm
{
namespace
{

void
ThrowIfAnyRankFailed(const std::optional<Failure>& own)
{
    if (const auto failure = ranks::AgreeOnFailure(own))
    {
        failure->Throw();
    }
}

/** Gives every rank the first rank's results. */
void
Share(JobResults& results)
{
    if (ranks::GetCount() > 1)
    {
        std::string bytes;
        for (const auto& [job, result] : results)
        {
            bytes += PackResult(job, result);
        }
        ranks::Broadcast(bytes);
        results = UnpackResults(bytes);
    }
}

/** Neighbouring points cost about the same, so the ranks take them in turn. */
std::vector<size_t>
GetOwnJobs(size_t count, const JobResults& finished)
{
    std::vector<size_t> jobs;
    for (size_t job = 0, turn = 0; job < count; ++job)
    {
        if (finished.count(job) == 0 && turn++ % ranks::GetCount() == ranks::GetRank())
        {
            jobs.push_back(job);
        }
    }
    return jobs;
}

/** The first rank's part: its own jobs, the journal and the progress bar. */
JobResults
Lead(const Program& program, size_t count, const Job& job, Workers workers)
{
    SweepJournal journal(program, count);
    auto results = journal.Recover();
    if (!results.empty())
    {
        std::cerr << Concat(program.GetName(),
                            ": resuming with ",
                            results.size(),
                            " of ",
                            count,
                            " points done\n");
    }
    ThrowIfAnyRankFailed(std::nullopt);
    Share(results);

    ProgressBar progress(program.GetName());
    const auto keep = [&](size_t index, const std::string& result) {
        results[index] = result;
        journal.Append(index, result);
        progress.Set(static_cast<double>(results.size()) / static_cast<double>(count));
    };
    size_t busyRanks = ranks::GetCount() - 1;
    const auto collect = [&] {
        while (const auto message = ranks::Receive())
        {
            busyRanks -= message->empty() ? 1 : 0;
            for (const auto& [index, result] : UnpackResults(*message))
            {
                keep(index, result);
            }
        }
    };
    const auto failure = RunJobs(GetOwnJobs(count, results),
                                 job,
                                 workers,
                                 [&](size_t index, const std::string& result) {
                                     keep(index, result);
                                     collect();
                                 });
    collect();
    while (busyRanks > 0) // NOLINT(bugprone-infinite-loop): collect lowers it
    {
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
        collect();
    }
    ThrowIfAnyRankFailed(failure);
    return results;
}

/** Another rank's part. An empty message says that it has no more results. */
void
Follow(size_t count, const Job& job, Workers workers)
{
    ThrowIfAnyRankFailed(std::nullopt);
    JobResults finished;
    Share(finished);
    const auto failure = RunJobs(GetOwnJobs(count, finished),
                                 job,
                                 workers,
                                 [](size_t index, const std::string& result) {
                                     ranks::SendToFirst(PackResult(index, result));
                                 });
    ranks::SendToFirst("");
    ThrowIfAnyRankFailed(failure);
}

} // namespace

std::vector<std::string>
SweepBytes(const Program& program, size_t count, const Job& job, Workers workers)
{
    JobResults results;
    if (ranks::GetRank() == 0)
    {
        results = Lead(program, count, job, workers);
    }
    else
    {
        Follow(count, job, workers);
    }
    Share(results);
    std::vector<std::string> ordered;
    for (size_t index = 0; index < count; ++index)
    {
        ordered.push_back(std::move(results.at(index)));
    }
    return ordered;
}

} // namespace ns3::codedofdm

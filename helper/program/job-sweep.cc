// SPDX-License-Identifier: GPL-2.0-only

#include "job-sweep.h"

#include "../../model/base/text-format-impl.h"
#include "mpi-ranks-impl.h"
#include "sweep-journal-impl.h"

#include "ns3/core-count.h"
#include "ns3/file-access.h"
#include "ns3/progress-bar.h"

#include <algorithm>
#include <array>
#include <csignal>
#include <future>
#include <iostream>
#include <list>
#include <poll.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>
#include <utility>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::codedofdm
{
namespace
{

using Job = std::function<std::string(size_t index)>;
using ResultSink = std::function<void(size_t index, const std::string& result)>;

void
RunOnThreads(const std::vector<size_t>& indices,
             const Job& job,
             size_t threads,
             const ResultSink& sink)
{
    std::atomic<size_t> next{0};
    std::mutex mutex;
    const auto work = [&] {
        try
        {
            for (size_t i = 0; (i = next++) < indices.size();)
            {
                const auto result = job(indices[i]);
                const std::lock_guard lock(mutex);
                sink(indices[i], result);
            }
        }
        catch (...)
        {
            next = indices.size();
            throw;
        }
    };
    std::vector<std::future<void>> others;
    for (size_t i = 1; i < std::min(threads, indices.size()); ++i)
    {
        others.push_back(std::async(std::launch::async, work));
    }
    work();
    for (auto& other : others)
    {
        other.get();
    }
}

/** One job in a process of its own, which answers through a pipe. */
class Worker
{
  public:
    Worker(size_t index, const Job& job)
        : m_index(index)
    {
        std::array<int, 2> ends{};
        if (pipe(ends.data()) != 0)
        {
            FailToStart();
        }
        std::cout.flush();
        m_process = fork();
        if (m_process == 0)
        {
            close(ends[0]);
            Work(job, ends[1]);
        }
        close(ends[1]);
        m_pipe = ends[0];
        if (m_process < 0)
        {
            close(m_pipe);
            FailToStart();
        }
    }

    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;

    ~Worker()
    {
        close(m_pipe);
        if (m_process > 0)
        {
            kill(m_process, SIGKILL);
            waitpid(m_process, nullptr, 0);
        }
    }

    int GetPipe() const
    {
        return m_pipe;
    }

    /** Reads what has come. At the end it passes on the result and returns true, or throws. */
    bool Read(const ResultSink& sink)
    {
        std::array<char, 4096> block{};
        const ssize_t count = read(m_pipe, block.data(), block.size());
        if (count > 0 || (count < 0 && errno == EINTR))
        {
            m_answer.append(block.data(), static_cast<size_t>(std::max<ssize_t>(count, 0)));
            return false;
        }
        int status = 0;
        waitpid(std::exchange(m_process, 0), &status, 0);
        if (status != 0 || m_answer.empty())
        {
            Fail("the worker for point ",
                 m_index + 1,
                 WIFSIGNALED(status)
                     ? Concat(" was killed: ", strsignal(WTERMSIG(status)))
                     : Concat(" ended with status ", WEXITSTATUS(status), " and no result"),
                 "; the finished points are kept for the next run");
        }
        if (m_answer[0] != SUCCESS)
        {
            Failure::Unpack(m_answer).Throw();
        }
        sink(m_index, m_answer.substr(1));
        return true;
    }

  private:
    /** An answer starts with this, or with a Failure's status. */
    static constexpr char SUCCESS = 0;

    [[noreturn]] static void FailToStart()
    {
        Fail("cannot start a worker: ", GetSystemError(), "; ask for fewer --threads");
    }

    [[noreturn]] void Work(const Job& job, int answerPipe) const
    {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        std::string answer;
        try
        {
            answer = SUCCESS + job(m_index);
        }
        catch (...)
        {
            answer = DescribeCurrentException().Pack();
        }
        std::cout.flush();
        // The parent's destructors and exit handlers, MPI's among them, must not run here.
        _exit(WriteAll(answerPipe, answer) ? 0 : 1);
    }

    size_t m_index;
    pid_t m_process{0};
    int m_pipe{-1};
    std::string m_answer;
};

void
RunInProcesses(const std::vector<size_t>& indices, const Job& job, const ResultSink& sink)
{
    std::list<Worker> workers;
    for (size_t next = 0; next < indices.size() || !workers.empty();)
    {
        while (next < indices.size() && workers.size() < GetCoreCount())
        {
            workers.emplace_back(indices[next++], job);
        }
        std::vector<pollfd> pipes;
        for (const auto& worker : workers)
        {
            pipes.push_back({worker.GetPipe(), POLLIN, 0});
        }
        if (poll(pipes.data(), pipes.size(), -1) < 0 && errno != EINTR)
        {
            Fail("cannot wait for the workers: ", GetSystemError());
        }
        auto worker = workers.begin();
        for (const auto& state : pipes)
        {
            worker = state.revents != 0 && worker->Read(sink) ? workers.erase(worker)
                                                              : std::next(worker);
        }
    }
}

/**
 * Runs the jobs on this machine, and starts no more once one has failed.
 * \param sink gets each result as it comes, one call at a time
 */
std::optional<Failure>
RunJobs(const std::vector<size_t>& indices, const Job& job, Workers workers, const ResultSink& sink)
{
    try
    {
        if (workers == Workers::PROCESSES)
        {
            RunInProcesses(indices, job, sink);
        }
        else
        {
            RunOnThreads(indices, job, workers == Workers::THREADS ? GetCoreCount() : 1, sink);
        }
    }
    catch (...)
    {
        return DescribeCurrentException();
    }
    return std::nullopt;
}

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
        std::cerr << Format("{}: resuming with {} of {} points done\n",
                            program.GetName(),
                            results.size(),
                            count);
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

// SPDX-License-Identifier: GPL-2.0-only

#include "job-sweep.h"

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
#include <unistd.h>
#include <utility>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::codedofdm
{
namespace
{

/** So many refusals before any result mean that the input is at fault, and not the points. */
constexpr size_t MAX_OPENING_REFUSALS = 8;

/** The jobs that one worker does in turn. */
using Batch = std::vector<size_t>;
using Job = std::function<std::string(size_t index)>;
/** Gets each job's outcome as it comes, one call at a time. No job starts once it has thrown. */
using ResultSink = std::function<void(size_t index, const Outcome& outcome)>;

void
RunOnThreads(const std::vector<Batch>& batches,
             const Job& job,
             size_t threads,
             const ResultSink& sink)
{
    std::atomic<size_t> next{0};
    std::mutex mutex;
    const auto work = [&] {
        try
        {
            for (size_t i = 0; (i = next++) < batches.size();)
            {
                for (const size_t index : batches[i])
                {
                    const Outcome outcome = Attempt([&] { return job(index); });
                    const std::lock_guard lock(mutex);
                    sink(index, outcome);
                }
            }
        }
        catch (...)
        {
            next = batches.size();
            throw;
        }
    };
    std::vector<std::future<void>> others;
    for (size_t i = 1; i < std::min(threads, batches.size()); ++i)
    {
        others.push_back(std::async(std::launch::async, work));
    }
    work();
    for (auto& other : others)
    {
        other.get();
    }
}

/** A batch in a process of its own, which answers through a pipe. */
class Worker
{
  public:
    Worker(Batch batch, const Job& job)
        : m_batch(std::move(batch))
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

    /** Reads what has come. At the end it passes on the outcomes and returns true. */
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
        const std::string end =
            WIFSIGNALED(status)
                ? Concat("was killed: ", strsignal(WTERMSIG(status)))
                : Concat("ended with status ", WEXITSTATUS(status), " and no result");
        const JobResults outcomes = UnpackResults(m_answer);
        for (const size_t index : m_batch)
        {
            const auto found = outcomes.find(Concat(index));
            sink(index,
                 found != outcomes.end() ? found->second
                                         : Outcome{Outcome::CRASHED, "its worker " + end});
        }
        return true;
    }

  private:
    [[noreturn]] static void FailToStart()
    {
        Fail("cannot start a worker: ", GetSystemError(), "; ask for fewer --threads");
    }

    [[noreturn]] void Work(const Job& job, int answerPipe) const
    {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
        for (const size_t index : m_batch)
        {
            const Outcome outcome = Attempt([&] { return job(index); });
            std::cout.flush();
            WriteAll(answerPipe, PackResult(Concat(index), outcome));
        }
        // The parent's destructors and exit handlers, MPI's among them, must not run here.
        _exit(0);
    }

    Batch m_batch;
    pid_t m_process{0};
    int m_pipe{-1};
    std::string m_answer;
};

void
RunInProcesses(const std::vector<Batch>& batches, const Job& job, const ResultSink& sink)
{
    std::list<Worker> workers;
    for (size_t next = 0; next < batches.size() || !workers.empty();)
    {
        while (next < batches.size() && workers.size() < GetCoreCount())
        {
            workers.emplace_back(batches[next++], job);
        }
        auto pipes = MapEach(workers, [](const Worker& worker) {
            return pollfd{worker.GetPipe(), POLLIN, 0};
        });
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

/** The outcomes by their points' names. Those that are missing are worked out, on every rank. */
JobResults
Complete(const Program& program,
         const std::vector<std::string>& names,
         const Job& job,
         Workers workers,
         const std::vector<size_t>& batches,
         SweepJournal journal)
{
    JobResults results = UnpackResults(ranks::Pool({0, journal.Recover()}).Get());
    std::map<size_t, Batch> missing;
    size_t done = names.size();
    for (size_t index = 0; index < names.size(); ++index)
    {
        if (results.count(names[index]) == 0)
        {
            missing[batches.empty() ? index : batches.at(index)].push_back(index);
            --done;
        }
    }
    // Neighbouring batches cost about the same, so the ranks take them in turn.
    std::vector<Batch> own;
    size_t turn = 0;
    for (const auto& [number, batch] : missing)
    {
        if (turn++ % ranks::GetCount() == ranks::GetRank())
        {
            own.push_back(batch);
        }
    }
    const bool isFirst = ranks::GetRank() == 0;

    static bool hasResumed = false;
    if (isFirst && done > 0 && !std::exchange(hasResumed, true))
    {
        std::cerr << Format("{}: resuming with {} of {} points done\n",
                            program.GetName(),
                            done,
                            names.size());
    }

    ProgressBar progress(program.GetName());
    std::string lines;
    size_t refusals = 0;
    const auto keep = [&](size_t index, const Outcome& outcome) {
        const std::string line = PackResult(names[index], outcome);
        lines += line;
        if (outcome.status == 0)
        {
            journal.Append(line);
            done += ranks::GetCount();
            if (isFirst) // whose pace stands for that of all
            {
                progress.Set(static_cast<double>(done) / names.size());
            }
        }
        else if (outcome.status != Outcome::CRASHED && done == 0 &&
                 ++refusals == MAX_OPENING_REFUSALS)
        {
            outcome.Get(); // throws
        }
    };
    const Outcome outcome = Attempt([&] {
        if (workers == Workers::PROCESSES)
        {
            RunInProcesses(own, job, keep);
        }
        else
        {
            RunOnThreads(own, job, workers == Workers::THREADS ? GetCoreCount() : 1, keep);
        }
        return lines;
    });
    results.merge(UnpackResults(ranks::Pool(outcome).Get()));
    return results;
}

} // namespace

std::vector<std::optional<std::string>>
SweepBytes(const Program& program,
           const std::vector<std::string>& names,
           const Job& job,
           Workers workers,
           const std::set<std::string>& listFlags,
           const std::vector<size_t>& batches)
{
    const JobResults outcomes =
        Complete(program, names, job, workers, batches, {program, listFlags});
    const bool goesOn =
        !listFlags.empty() && std::any_of(names.begin(), names.end(), [&](const auto& name) {
            return outcomes.at(name).status == 0;
        });
    std::vector<std::optional<std::string>> results;
    for (const std::string& name : names)
    {
        const Outcome& outcome = outcomes.at(name);
        if (goesOn && outcome.status != 0)
        {
            GetFailedPoints().push_back(name + ": " + outcome.bytes);
            results.emplace_back();
            continue;
        }
        Require(outcome.status != Outcome::CRASHED, name, ": ", outcome.bytes);
        results.emplace_back(outcome.Get());
    }
    return results;
}

} // namespace ns3::codedofdm

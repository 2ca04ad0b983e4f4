// SPDX-License-Identifier: GPL-2.0-only

#include "../../helper/program/sweep-journal-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/job-sweep.h"

#include <chrono>
#include <csignal>
#include <numeric>
#include <unistd.h>
#include <utility>

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("files",
                "a sweep keeps its order and passes on a job's error, on every kind of worker")
{
    const char* const name = "sweep-test";
    const Program program(1, &name);
    std::vector<int> points(12);
    std::iota(points.begin(), points.end(), 0);
    for (const Workers workers : {Workers::IN_TURN, Workers::THREADS, Workers::PROCESSES})
    {
        // Results of up to 440 kB, more than a pipe holds.
        const auto results = Sweep(
            program,
            points,
            [](int point) { return std::vector<int>(size_t{10000} * point, point); },
            workers);
        for (const int point : points)
        {
            CHECK(results.at(point) == std::vector<int>(size_t{10000} * point, point), point);
        }
        const auto failAtSeven = [](int point) {
            Require(point != 7, "no seven");
            return point;
        };
        CHECK_REFUSES("no seven", Sweep(program, points, failAtSeven, workers));
    }
    int calls = 0;
    const auto refuse = [&calls](int /* point */) -> int { Fail("refusal ", ++calls); };
    SweepJournal::RemoveFinished();
    CHECK_REFUSES("refusal 8", Sweep(program, points, refuse, Workers::IN_TURN));
    CHECK(calls == 8, "bad input ends the sweep after ", calls);
    const auto leave = [](int /* point */) -> int { _exit(3); };
    CHECK_REFUSES("ended with status 3", Sweep(program, points, leave, Workers::PROCESSES));
    SweepJournal::RemoveFinished();
}

CODED_OFDM_TEST("files",
                "a sweep goes on past a crash, names it, and later does only what is missing")
{
    // The results are kept, so the arguments set this run apart from earlier ones.

    const std::string seed =
        Concat("--seed=", std::chrono::system_clock::now().time_since_epoch().count());
    const auto sweep = [&](const char* list, const std::vector<int>& points, const auto& job) {
        const char* const arguments[] = {"sweep-test", seed.c_str(), list};
        return SweepByName(Program(3, arguments),
                           points,
                           job,
                           Workers::PROCESSES,
                           {"x"},
                           [](int x) { return Concat("x = ", x); });
    };
    const auto dieAtTwo = [](int x) { return x == 2 ? raise(SIGKILL) : 10 * x; };
    using Results = std::vector<std::optional<int>>;
    CHECK((sweep("--x=1,2,3", {1, 2, 3}, dieAtTwo) == Results{10, {}, 30}), "");
    const auto failures = std::exchange(GetFailedPoints(), {});
    CHECK(failures.size() == 1 && StartsWith(failures.at(0), "x = 2: its worker was killed"),
          Join(failures));
    CHECK_REFUSES("x = 2: its worker was killed", sweep("--x=2", {2}, dieAtTwo));
    CHECK((sweep("--x=0:1:3", {0, 1, 2, 3}, [](int x) { return -x; }) == Results{0, 10, -2, 30}),
          "");
}

CODED_OFDM_TEST("files", "the points of a batch share a process")
{
    const char* const name = "batch-test";
    const auto workers = SweepByName(Program(1, &name),
                                     std::vector{1, 2, 3},
                                     [](int) { return getpid(); },
                                     Workers::PROCESSES,
                                     {},
                                     Concat<int>,
                                     {0, 0, 1});
    CHECK(workers[0] == workers[1] && workers[1] != workers[2], "");
    SweepJournal::RemoveFinished();
}

} // namespace
} // namespace ns3::codedofdm::test

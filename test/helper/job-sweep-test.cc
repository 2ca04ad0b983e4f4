// SPDX-License-Identifier: GPL-2.0-only

#include "../../helper/program/sweep-journal-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/job-sweep.h"

#include <numeric>
#include <unistd.h>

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
    const auto leave = [](int /* point */) -> int { _exit(3); };
    CHECK_REFUSES("ended with status 3", Sweep(program, points, leave, Workers::PROCESSES));
    SweepJournal::RemoveAll();
}

} // namespace
} // namespace ns3::codedofdm::test

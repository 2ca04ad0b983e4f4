// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_JOB_SWEEP_H
#define CODED_OFDM_JOB_SWEEP_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/program-run.h"

#include <cstring>

namespace ns3::codedofdm
{

/** Where the jobs of a sweep run. */
enum class Workers
{
    IN_TURN,   ///< one after another, for jobs that use every core themselves
    THREADS,   ///< a thread for each core
    PROCESSES, ///< a new process for each job, one on each core: for ns-3's simulator
};

/** SweepByName() for jobs that are known by their number and give bytes. */
std::vector<std::optional<std::string>> SweepBytes(const Program& program,
                                                   const std::vector<std::string>& names,
                                                   const std::function<std::string(size_t)>& job,
                                                   Workers workers,
                                                   const std::set<std::string>& listFlags,
                                                   const std::vector<size_t>& batches);

/** Turns a result into bytes and back. */
template <typename Result>
struct ResultBytes
{
    static_assert(std::is_trivially_copyable_v<Result>,
                  "a job gives a plain struct, or a vector of them");

    static std::string Pack(const Result& result)
    {
        return {reinterpret_cast<const char*>(&result), sizeof(Result)};
    }

    static Result Unpack(std::string_view bytes)
    {
        Require(bytes.size() == sizeof(Result), "a job's result has the wrong size");
        Result result{};
        std::memcpy(static_cast<void*>(&result), bytes.data(), sizeof(Result));
        return result;
    }
};

template <typename Item>
struct ResultBytes<std::vector<Item>>
{
    static std::string Pack(const std::vector<Item>& items)
    {
        static_assert(std::is_trivially_copyable_v<Item>);
        std::string bytes;
        for (const auto& item : items)
        {
            bytes += ResultBytes<Item>::Pack(item);
        }
        return bytes;
    }

    static std::vector<Item> Unpack(std::string_view bytes)
    {
        std::vector<Item> items;
        for (size_t at = 0; at < bytes.size(); at += sizeof(Item))
        {
            items.push_back(ResultBytes<Item>::Unpack(bytes.substr(at, sizeof(Item))));
        }
        return items;
    }
};

/**
 * Sweep() that keeps each result under its point's name, for later runs with longer lists. A point
 * that fails has no result: a Report then names it, and the program ends with status 1. If every
 * point fails, or the first eight throw, this throws.
 * \param listFlags the flags that only say which points there are; with none, this is Sweep()
 * \param getName must tell all that those flags decide about a point, and must tell it from the
 * points of the program's other sweeps
 * \param batches empty, or a number for each point: points with one number share a worker
 */
template <typename Point, typename Job, typename GetName>
auto
SweepByName(const Program& program,
            const std::vector<Point>& points,
            const Job& job,
            Workers workers,
            const std::set<std::string>& listFlags,
            GetName getName,
            const std::vector<size_t>& batches = {})
{
    using Result = std::decay_t<decltype(job(points.front()))>;
    const auto packedJob = [&](size_t i) { return ResultBytes<Result>::Pack(job(points[i])); };
    const auto outcomes =
        SweepBytes(program, MapEach(points, getName), packedJob, workers, listFlags, batches);
    return MapEach(outcomes, [](const std::optional<std::string>& bytes) {
        return bytes ? std::optional(ResultBytes<Result>::Unpack(*bytes)) : std::nullopt;
    });
}

/**
 * job(point) for every point, in the points' order, over every core and every MPI rank, with a
 * progress bar. A run that was interrupted resumes. Every rank gets all the results.
 *
 * A job's result must follow from the program's arguments and the point alone. It is a struct
 * without pointers (CurvePoint is one), or a vector of such. What a job throws, Sweep() throws
 * once the other jobs have finished. Call it from the main thread, and not from a job.
 */
template <typename Point, typename Job>
auto
Sweep(const Program& program, const std::vector<Point>& points, const Job& job, Workers workers)
{
    const auto getName = [number = 0](const Point&) mutable { return Concat("point ", ++number); };
    return MapEach(SweepByName(program, points, job, workers, {}, getName),
                   [](const auto& result) { return result.value(); });
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_JOB_SWEEP_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ORDERED_FRAMES_IMPL_H
#define CODED_OFDM_ORDERED_FRAMES_IMPL_H

#include "ns3/coded-ofdm-error.h"
#include "ns3/waveform-measurement.h"

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

namespace ns3::codedofdm
{

/** Refuses an SNR or options that a point cannot be measured with. */
void CheckMeasurement(double snrDb, const MeasureOptions& options);

size_t GetThreadCount(const MeasureOptions& options);

/**
 * Works out frames 0, 1, ... on several threads, and hands their results on in that order until
 * told to stop, so that nothing depends on the number of threads. Memory does not grow with the
 * number of frames.
 */
template <typename Result>
class OrderedFrames
{
  public:
    using Worker = std::function<Result(uint64_t frame)>;

    /**
     * \param makeWorker called once on each thread
     * \param take returns false to stop
     */
    static void Run(const MeasureOptions& options,
                    uint64_t blockFrames,
                    const std::function<Worker()>& makeWorker,
                    const std::function<bool(const Result&)>& take)
    {
        const size_t threads =
            std::min(GetThreadCount(options), DivideRoundingUp(options.maxFrames, blockFrames));
        OrderedFrames frames(options.maxFrames, blockFrames, threads, take);
        std::vector<std::thread> helpers;
        try
        {
            while (helpers.size() + 1 < threads)
            {
                helpers.emplace_back([&] { frames.Work(makeWorker); });
            }
        }
        catch (const std::system_error&)
        {
            Warn("the system refused a thread; going on with fewer");
        }
        frames.Work(makeWorker);
        for (std::thread& helper : helpers)
        {
            helper.join();
        }
        if (frames.m_failure)
        {
            std::rethrow_exception(frames.m_failure);
        }
    }

  private:
    OrderedFrames(uint64_t maxFrames,
                  uint64_t blockFrames,
                  size_t threads,
                  const std::function<bool(const Result&)>& take)
        : m_maxFrames(maxFrames),
          m_blockFrames(blockFrames),
          m_take(take),
          m_finished(16 * threads)
    {
    }

    void Work(const std::function<Worker()>& makeWorker)
    {
        try
        {
            const Worker worker = makeWorker();
            std::vector<Result> results;
            while (const auto block = Claim())
            {
                const uint64_t first = *block * m_blockFrames;
                for (uint64_t frame = first; frame < std::min(first + m_blockFrames, m_maxFrames);
                     ++frame)
                {
                    results.push_back(worker(frame));
                }
                Deliver(*block, results);
            }
        }
        catch (...)
        {
            const std::lock_guard lock(m_mutex);
            m_failure = std::current_exception();
            m_stopped = true;
            m_room.notify_all();
        }
    }

    std::optional<uint64_t> Claim()
    {
        std::unique_lock lock(m_mutex);
        m_room.wait(lock, [this] { return m_stopped || m_claimed < m_taken + m_finished.size(); });
        return m_stopped || m_claimed * m_blockFrames >= m_maxFrames ? std::nullopt
                                                                     : std::optional(m_claimed++);
    }

    /** Leaves `results` empty. */
    void Deliver(uint64_t block, std::vector<Result>& results)
    {
        const std::lock_guard lock(m_mutex);
        m_finished[block % m_finished.size()].swap(results);
        for (; !m_finished[m_taken % m_finished.size()].empty(); ++m_taken)
        {
            std::vector<Result>& next = m_finished[m_taken % m_finished.size()];
            m_stopped = m_stopped || !std::all_of(next.begin(), next.end(), std::cref(m_take));
            next.clear();
        }
        m_room.notify_all();
    }

    uint64_t m_maxFrames;
    uint64_t m_blockFrames;
    const std::function<bool(const Result&)>& m_take;

    std::mutex m_mutex;
    std::condition_variable m_room;
    std::vector<std::vector<Result>> m_finished; ///< a ring of blocks that wait for earlier ones
    uint64_t m_claimed{0};
    uint64_t m_taken{0};
    bool m_stopped{false};
    std::exception_ptr m_failure;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ORDERED_FRAMES_IMPL_H

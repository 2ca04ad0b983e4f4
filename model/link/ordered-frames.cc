// SPDX-License-Identifier: GPL-2.0-only

#include "../base/value-checks-impl.h"
#include "ordered-frames-impl.h"
#include "snr-range-impl.h"

#include "ns3/core-count.h"

namespace ns3::codedofdm
{

void
CheckMeasurement(double snrDb, const MeasureOptions& options)
{
    constexpr uint64_t MAX_FRAMES = 1000000000000;
    constexpr uint32_t MAX_THREADS = 1024;
    CheckSnrDb(snrDb);
    CheckFrameBytes(options.frameBytes);
    RequireSetting(options.minErrors >= 1, "minErrors", "0", "out of range", "allowed: 1 or more");
    RequireInRange("maxFrames", options.maxFrames, 1, MAX_FRAMES);
    RequireSetting(options.threads <= MAX_THREADS,
                   "threads",
                   options.threads,
                   "out of range",
                   "allowed: 0 (every core) to {}",
                   MAX_THREADS);
}

size_t
GetThreadCount(const MeasureOptions& options)
{
    return options.threads > 0 ? options.threads : GetCoreCount();
}

} // namespace ns3::codedofdm

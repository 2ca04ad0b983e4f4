// SPDX-License-Identifier: GPL-2.0-only

#include "core-count.h"

#include <algorithm>
#include <atomic>
#include <sched.h>
#include <thread>

namespace ns3::codedofdm
{
namespace
{

std::atomic<uint32_t> g_chosenCount{0};

} // namespace

uint32_t
GetCoreCount()
{
    if (const uint32_t chosen = g_chosenCount; chosen != 0)
    {
        return chosen;
    }
#ifdef __linux__
    cpu_set_t mask;
    if (sched_getaffinity(0, sizeof(mask), &mask) == 0)
    {
        return static_cast<uint32_t>(std::max(1, CPU_COUNT(&mask)));
    }
#endif
    return std::max(1U, std::thread::hardware_concurrency());
}

void
SetCoreCount(uint32_t count)
{
    g_chosenCount = count;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "mpi-ranks-impl.h"

#include "ns3/core-count.h"

#include <algorithm>
#include <cstdlib>
#include <thread>
#include <utility>

#ifdef CODED_OFDM_HAVE_MPI
#define OMPI_SKIP_MPICXX 1
#define MPICH_SKIP_MPICXX 1
#include <mpi.h>
#endif

namespace ns3::codedofdm::ranks
{
namespace
{

bool g_started = false;
int g_rank = 0;
int g_count = 1;

uint64_t
GetLauncherCount(const char* variable)
{
    const char* value = std::getenv(variable);
    return value == nullptr ? 0 : ParseCount(value).value_or(0);
}

uint64_t
GetLaunchedRanks()
{
    return std::max(GetLauncherCount("OMPI_COMM_WORLD_SIZE"), GetLauncherCount("PMI_SIZE"));
}

} // namespace

bool
IsUnderMpirun()
{
    return GetLaunchedRanks() > 0;
}

size_t
GetRank()
{
    return static_cast<size_t>(g_rank);
}

size_t
GetCount()
{
    return static_cast<size_t>(g_count);
}

uint32_t
GetCoreShare()
{
    const uint64_t neighbours = GetLauncherCount("OMPI_COMM_WORLD_LOCAL_SIZE");
    if (!g_started || neighbours < 2)
    {
        return GetCoreCount();
    }
    return static_cast<uint32_t>(
        std::clamp<uint64_t>(std::thread::hardware_concurrency() / neighbours, 1, GetCoreCount()));
}

#ifdef CODED_OFDM_HAVE_MPI

namespace
{

/** MPI's own waits spin, and would take a core from the ranks that still work. */
void
WaitForAllRanks()
{
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;)
    {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

} // namespace

void
Start()
{
    if (GetLaunchedRanks() > 1)
    {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &g_rank);
        MPI_Comm_size(MPI_COMM_WORLD, &g_count);
        g_started = true;
    }
}

void
Stop()
{
    if (std::exchange(g_started, false))
    {
        MPI_Finalize();
    }
}

std::optional<Failure>
AgreeOnFailure(const std::optional<Failure>& own)
{
    static std::optional<Failure> agreed;
    if (!g_started || agreed)
    {
        return agreed ? agreed : own;
    }
    WaitForAllRanks();
    int lowest = own ? g_rank : g_count;
    MPI_Allreduce(MPI_IN_PLACE, &lowest, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (lowest < g_count)
    {
        std::string bytes = own ? own->Pack() : "";
        Broadcast(bytes, static_cast<size_t>(lowest));
        agreed = Failure::Unpack(bytes);
    }
    return agreed;
}

void
Broadcast(std::string& bytes, size_t from)
{
    if (g_started)
    {
        auto size = static_cast<int>(bytes.size());
        MPI_Bcast(&size, 1, MPI_INT, static_cast<int>(from), MPI_COMM_WORLD);
        bytes.resize(static_cast<size_t>(size));
        MPI_Bcast(bytes.data(), size, MPI_BYTE, static_cast<int>(from), MPI_COMM_WORLD);
    }
}

void
SendToFirst(const std::string& bytes)
{
    MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, 0, 0, MPI_COMM_WORLD);
}

std::optional<std::string>
Receive()
{
    int arrived = 0;
    MPI_Status status;
    if (!g_started ||
        MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status) != MPI_SUCCESS ||
        arrived == 0)
    {
        return std::nullopt;
    }
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    std::string bytes(static_cast<size_t>(size), '\0');
    MPI_Recv(bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return bytes;
}

#else // There is only ever one rank, which has nobody to talk to.

void
Start()
{
    Require(GetLaunchedRanks() <= 1,
            "this build has no MPI, so every rank would repeat the same work; install OpenMPI and "
            "configure again, or run without mpirun");
}

void
Stop()
{
}

std::optional<Failure>
AgreeOnFailure(const std::optional<Failure>& own)
{
    return own;
}

void
Broadcast(std::string& /* bytes */, size_t /* from */)
{
}

void
SendToFirst(const std::string& /* bytes */)
{
}

std::optional<std::string>
Receive()
{
    return std::nullopt;
}

#endif

} // namespace ns3::codedofdm::ranks

// SPDX-License-Identifier: GPL-2.0-only

#include "mpi-ranks-impl.h"

#include "ns3/core-count.h"

#include <algorithm>
#include <cstdlib>
#include <thread>

#ifdef CODED_OFDM_HAVE_MPI
#define OMPI_SKIP_MPICXX 1
#define MPICH_SKIP_MPICXX 1
#include <mpi.h>
#endif

namespace ns3::codedofdm::ranks
{
namespace
{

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
    if (g_count == 1 || neighbours < 2)
    {
        return GetCoreCount();
    }
    return static_cast<uint32_t>(
        std::clamp<uint64_t>(std::thread::hardware_concurrency() / neighbours, 1, GetCoreCount()));
}

void
Start()
{
    if (GetLaunchedRanks() > 1)
    {
#ifdef CODED_OFDM_HAVE_MPI
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &g_rank);
        MPI_Comm_size(MPI_COMM_WORLD, &g_count);
#else
        Fail("this build has no MPI, so every rank would repeat the same work; install OpenMPI and "
             "configure again, or run without mpirun");
#endif
    }
}

void
Stop()
{
#ifdef CODED_OFDM_HAVE_MPI
    if (GetLaunchedRanks() > 1)
    {
        MPI_Finalize();
    }
#endif
}

Outcome
Pool(const Outcome& own)
{
    if (g_count == 1)
    {
        return own;
    }
    static Outcome all;
#ifdef CODED_OFDM_HAVE_MPI
    if (all.status == 0)
    {
        // MPI's own waits spin, and would take a core from the ranks that still work.
        MPI_Request request = MPI_REQUEST_NULL;
        MPI_Ibarrier(MPI_COMM_WORLD, &request);
        for (int done = 0;
             MPI_Test(&request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;)
        {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        all = {};
    }
    for (int rank = 0; rank < g_count && all.status == 0; ++rank)
    {
        std::string packed = rank == g_rank ? own.Pack() : "";
        auto size = static_cast<int>(packed.size());
        MPI_Bcast(&size, 1, MPI_INT, rank, MPI_COMM_WORLD);
        packed.resize(size);
        MPI_Bcast(packed.data(), size, MPI_BYTE, rank, MPI_COMM_WORLD);
        const Outcome each = Outcome::Unpack(packed);
        all = {each.status, each.status == 0 ? std::move(all.bytes) + each.bytes : each.bytes};
    }
#endif
    return all;
}

} // namespace ns3::codedofdm::ranks

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MPI_RANKS_IMPL_H
#define CODED_OFDM_MPI_RANKS_IMPL_H

#include "program-outcome-impl.h"

/** The few uses of MPI. Unless mpirun started the program, there is one rank and MPI is not
 * touched. */
namespace ns3::codedofdm::ranks
{

void Start();
void Stop();
bool IsUnderMpirun();
size_t GetRank();
size_t GetCount();
/** The cores for this rank, when the ranks on a machine split its cores. */
uint32_t GetCoreShare();

/**
 * Every rank calls it, and gets the results of all, joined, or the failure of the lowest rank that
 * has one. After a failure it returns that at once, so a rank that left the program early still
 * meets the others here.
 */
Outcome Pool(const Outcome& own);

} // namespace ns3::codedofdm::ranks

#endif // CODED_OFDM_MPI_RANKS_IMPL_H

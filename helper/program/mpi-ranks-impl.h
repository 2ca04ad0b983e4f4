// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MPI_RANKS_IMPL_H
#define CODED_OFDM_MPI_RANKS_IMPL_H

#include "program-failure-impl.h"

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
 * Every rank calls it, and gets the failure of the lowest rank that has one. Once there is one it
 * returns at once, so a rank that left the program early still meets the others here.
 */
std::optional<Failure> AgreeOnFailure(const std::optional<Failure>& own);

/** Every rank calls it, and gets the bytes of rank `from`. */
void Broadcast(std::string& bytes, size_t from = 0);
void SendToFirst(const std::string& bytes);
/** On the first rank: a message that has arrived, without waiting for one. */
std::optional<std::string> Receive();

} // namespace ns3::codedofdm::ranks

#endif // CODED_OFDM_MPI_RANKS_IMPL_H

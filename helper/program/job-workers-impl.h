// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_JOB_WORKERS_IMPL_H
#define CODED_OFDM_JOB_WORKERS_IMPL_H

#include "program-failure-impl.h"

#include "ns3/job-sweep.h"

namespace ns3::codedofdm
{

using Job = std::function<std::string(size_t index)>;
using ResultSink = std::function<void(size_t index, const std::string& result)>;

/**
 * Runs the jobs on this machine, and starts no more once one has failed.
 * \param sink gets each result as it comes, one call at a time
 */
std::optional<Failure> RunJobs(const std::vector<size_t>& indices,
                               const Job& job,
                               Workers workers,
                               const ResultSink& sink);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_JOB_WORKERS_IMPL_H

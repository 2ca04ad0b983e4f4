// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SWEEP_JOURNAL_IMPL_H
#define CODED_OFDM_SWEEP_JOURNAL_IMPL_H

#include "ns3/program-run.h"

#include <map>

namespace ns3::codedofdm
{

/** The results of jobs, as bytes, by the job's number. */
using JobResults = std::map<size_t, std::string>;

/** A line with the result, its number and a digest, so that a torn or damaged one is noticed. */
std::string PackResult(size_t job, const std::string& result);
/** The intact results among the lines. */
JobResults UnpackResults(std::string_view bytes);

/**
 * The finished jobs of a sweep, in a file in the cache. Its name is a digest of the build, the
 * arguments, the contents of the files that they name, and the sweep's place in the program.
 */
class SweepJournal
{
  public:
    SweepJournal(const Program& program, size_t jobCount);

    /** The lines that an interrupted run of the same sweep left. */
    std::string Recover() const;
    /** Ranks that share a cache append to one file. */
    void Append(const std::string& line);

    /** Removes this process's journals. They stay until then, since a later sweep may be
     * interrupted. */
    static void RemoveAll();

  private:
    std::string m_folder;
    std::string m_path; ///< empty when there is no journal
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SWEEP_JOURNAL_IMPL_H

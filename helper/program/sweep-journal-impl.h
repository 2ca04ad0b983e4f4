// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SWEEP_JOURNAL_IMPL_H
#define CODED_OFDM_SWEEP_JOURNAL_IMPL_H

#include "program-outcome-impl.h"

#include "ns3/program-run.h"

#include <map>

namespace ns3::codedofdm
{

/** The outcomes of jobs, by their points' names. */
using JobResults = std::map<std::string, Outcome>;

/** The name and the cause of each point that this process has gone on without. */
std::vector<std::string>& GetFailedPoints();

/** A line with the outcome, its name and a digest, so that a torn or damaged one is noticed. */
std::string PackResult(const std::string& name, const Outcome& outcome);

/** The intact results among the lines. */
JobResults UnpackResults(std::string_view bytes);

/**
 * The finished jobs of a sweep, in a file in the cache. Its name is a digest of the build, the
 * arguments, and the contents of the files that they name.
 */
class SweepJournal
{
  public:
    /**
     * \param listFlags are left out of the digest. With none, the points have only their numbers,
     * so the journal is of this one sweep, and goes when the program succeeds.
     */
    SweepJournal(const Program& program, const std::set<std::string>& listFlags);

    /** The lines that earlier runs left. */
    std::string Recover() const;
    /** Ranks that share a cache append to one file. */
    void Append(const std::string& line);

    /** Removes the journals that have no list flags. A later sweep may yet be interrupted. */
    static void RemoveFinished();

  private:
    std::string m_folder;
    std::string m_path; ///< empty when there is no journal
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SWEEP_JOURNAL_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RUN_STATISTICS_H
#define CODED_OFDM_RUN_STATISTICS_H

#include "ns3/program-report.h"
#include "ns3/saturated-network.h"

namespace ns3::codedofdm
{

/** ns-3's run number for one of a seed's runs. No two seeds share one, in practice. */
uint64_t GetRunNumber(uint64_t seed, uint32_t run);

/** A mean and its 95% interval. */
struct MeanInterval
{
    double mean;
    double low;
    double high;
};

/** Student's interval for the mean of values that are never negative. With one value it is that
 * value. */
MeanInterval GetMeanInterval(const std::vector<double>& values);

/** A report's last columns: the MPDUs that were predicted and also sent through the modem. */
void AddAuditColumns(std::vector<std::string>& columns);
void AddAuditCells(std::vector<Cell>& cells, const AuditCount& audit);

/** The shares of the transmissions that collisions, missed preambles and the link lost. */
void AddLossColumns(std::vector<std::string>& columns);
void AddLossCells(std::vector<Cell>& cells, const FrameCounts& frames);

/** Unset where nothing was sent. */
std::optional<double> GetPer(const FrameCounts& frames);

/** Several runs of one network. */
struct NetworkSummary
{
    double snrDb;
    /** The interval is over the runs, or over the tenths of a single run. */
    MeanInterval goodputMbps;
    FrameCounts frames;
    std::optional<double> delayMs;
    AuditCount audit; ///< over all the runs
};

NetworkSummary Summarise(const std::vector<NetworkResult>& runs);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RUN_STATISTICS_H

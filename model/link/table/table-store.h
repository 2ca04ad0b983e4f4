// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_STORE_H
#define CODED_OFDM_TABLE_STORE_H

#include "ns3/error-table.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/**
 * The table that `waveform` gives for this link: one that ships with the module, one from the
 * user's cache, or one that is measured now and cached. Any thread or process may call it.
 */
std::shared_ptr<const ErrorTable> GetMeasuredTable(const LinkSpec& spec);

/**
 * The link whose table serves this one. On AWGN, a scheme that is plain OFDM but for a gain shares
 * the table of `ofdm` on 802.11a. Any other scheme on AWGN has one table for
 * 802.11a and 802.11p. Any other link is its own.
 */
LinkSpec GetStoredLink(const LinkSpec& spec);

/** The name of the file that holds this link's table, in whichever folder. */
std::string GetStoredName(const LinkSpec& spec);

/** The path of the shipped or cached file that GetMeasuredTable() would use, if there is one. */
std::optional<std::string> FindStoredTable(const LinkSpec& spec);

bool HasShippedTable(const LinkSpec& spec);

/** The effort that GetMeasuredTable() spends on each point. */
MeasureOptions GetDefaultTableEffort();

/**
 * Measures GetStoredLink() with frames of 32 and 1458 bytes, and gives the text of its file.
 * \param command that makes it again, to be recorded in the file
 */
std::string MeasureStoredTable(const LinkSpec& spec,
                               const MeasureOptions& effort,
                               const std::string& command);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_STORE_H

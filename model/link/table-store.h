// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_STORE_H
#define CODED_OFDM_TABLE_STORE_H

#include "ns3/error-table.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * The table that `waveform` gives for this link: one that ships with the module, one from the
 * user's cache, or one that is measured now and cached. Any thread or process may call it.
 */
std::shared_ptr<const ErrorTable> GetMeasuredTable(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_STORE_H

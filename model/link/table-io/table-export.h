// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_EXPORT_H
#define CODED_OFDM_TABLE_EXPORT_H

#include "ns3/table-file.h"

namespace ns3::codedofdm
{

/** The columns of this module's CSV. */
const std::vector<std::string>& GetCurveColumns();
/** A point's fields under GetCurveColumns(). */
std::vector<std::string> FormatCurvePoint(const CurvePoint& point);
/** The `# key: value` lines above a curve's rows: the format's version, the labels and the length.
 */
std::vector<std::pair<std::string, std::string>> DescribeCurve(const ErrorCurve& curve);

/** This module's CSV: a table for each curve, under its own `#` lines. TableFile reads it. */
std::string FormatCurves(const std::vector<ErrorCurve>& curves);

/**
 * EMANE's packet completion rate XML: for its RF Pipe model if there is one table, and otherwise
 * for its IEEE 802.11abg model, whose OFDM rates the tables' modulations and codes must name.
 * The four DSSS rates have ns-3's formulas unless a table is for them.
 * \param origin goes into a comment
 */
std::string FormatForEmane(const std::vector<ErrorTable>& tables,
                           uint32_t frameBytes,
                           const std::string& origin);

/**
 * wmediumd's table of PER against RSSI. It has no frame length and needs all twelve rates of
 * 802.11b/g, so an OFDM rate that no table is for loses every frame. The DSSS rates are as above.
 */
std::string FormatForWmediumd(const std::vector<ErrorTable>& tables,
                              uint32_t frameBytes,
                              const std::string& origin);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_EXPORT_H

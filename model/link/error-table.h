// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_TABLE_H
#define CODED_OFDM_ERROR_TABLE_H

#include "ns3/error-curve.h"

namespace ns3::codedofdm
{

/** The `table` method: a PER for any SNR and frame length, which never rises with the SNR. */
class ErrorTable
{
  public:
    /** \param curves of one mode, at one or more frame lengths */
    explicit ErrorTable(std::vector<ErrorCurve> curves);

    double GetPer(double snrDb, double frameBits) const;
    /** Unset when the curves have no BER. */
    std::optional<double> GetBer(double snrDb) const;
    /** The lowest SNR that reaches this PER; unset when a floor lies above it. */
    std::optional<double> FindSnrDb(double per, double frameBits) const;

    const std::vector<ErrorCurve>& GetCurves() const;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_TABLE_H

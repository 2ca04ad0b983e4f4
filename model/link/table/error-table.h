// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_TABLE_H
#define CODED_OFDM_ERROR_TABLE_H

#include "ns3/error-curve.h"

#include <memory>

namespace ns3::codedofdm
{

/** The most frame lengths in one table. */
constexpr size_t MAX_TABLE_LENGTHS = 64;

/**
 * The `table` method: a PER for any SNR and frame length, which never rises with the SNR.
 *
 * It passes through every point of a curve that falls, and pools points that rise. Past the last
 * point it keeps the last slope, or stays on a floor. Between two frame lengths it interpolates.
 * One curve is scaled as 1 - (1 - PER)^(length / its length), or not at all if it names no length.
 * With only a BER, bit errors are taken as independent. A curve that isLinear is read as EMANE
 * reads it. Cheap to copy; any thread may use it.
 */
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

  private:
    struct Fitted;
    std::shared_ptr<const Fitted> m_fitted;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_TABLE_H

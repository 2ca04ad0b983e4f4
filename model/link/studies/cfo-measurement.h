// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CFO_MEASUREMENT_H
#define CODED_OFDM_CFO_MEASUREMENT_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

constexpr uint32_t MAX_CFO_PAIRS = 1000000;
constexpr uint32_t MAX_CFO_TRIALS = 10000000;

/** How the blind offset estimator is tried. Each member is named as its flag is. */
struct CfoTrials
{
    /**
     * "plain"; "equalised", which first takes away the neighbours that the equaliser has decided,
     * and like every receiver here knows the offset's common phase; or "pilots", on symbols that
     * are sent with nothing to overlap them.
     */
    std::string estimator{"plain"};
    uint32_t pairs{512}; ///< in one estimate
    uint32_t trials{10000};
    uint64_t seed{1};
};

struct CfoStatistics
{
    double mean;      ///< of the estimates, in subcarrier spacings
    double variance;  ///< of the estimates
    double imbalance; ///< the mean of |upper|^2 - |lower|^2, where one symbol gives each unit power
    double imbalanceVariance; ///< of one pair's imbalance
};

/** The values of CfoTrials::estimator, the default first. */
std::vector<std::string> GetCfoEstimatorNames();

/**
 * Estimates the spec's offset again and again, each time from new data, noise and fading. The
 * estimator is told the signal's power. The scheme must send pairs, as pcc and overlap-pcc do.
 */
CfoStatistics MeasureCfoEstimator(const LinkSpec& spec, double snrDb, const CfoTrials& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CFO_MEASUREMENT_H

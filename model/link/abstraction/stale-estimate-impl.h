// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_STALE_ESTIMATE_IMPL_H
#define CODED_OFDM_STALE_ESTIMATE_IMPL_H

#include "ns3/gray-constellation.h"

namespace ns3::codedofdm
{

/**
 * The noise that would do as much harm as an estimate that has gone stale, on each subcarrier of a
 * scheme that decides them one by one.
 *
 * That error is no Gaussian noise: it is bounded, since it is a multiple of the point that was
 * sent; and the receiver does not know where it is, so it trusts the wrong subcarriers. Both follow
 * from the Chernoff bound on a step to a neighbouring point, under the receiver's own metric.
 *
 * \param copies for each point, the places of the subcarriers that carry it
 * \param trained the gains that the receiver uses, and \param gains the true ones
 * \param extra for each subcarrier, what to add to `noise`
 */
void GetStaleNoise(const Constellation& constellation,
                   const std::vector<std::vector<size_t>>& copies,
                   const std::vector<Complex>& trained,
                   const std::vector<Complex>& gains,
                   float noise,
                   std::vector<float>& extra);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_STALE_ESTIMATE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HERMITE_JOINT_SINR_H
#define CODED_OFDM_HERMITE_JOINT_SINR_H

#include "ns3/hermite-pair.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * Joint detection of a pair has no SINR, so this gives the one that is as good: the SINR at which
 * a pair of equal subcarriers gives soft bits with the same Bhattacharyya parameter. The table is
 * measured through the detector itself, with a fixed seed, and is kept for the process.
 */
class HermiteJointSinr
{
  public:
    /** Any thread may call this. The first call takes up to some seconds, for 256QAM. */
    static const HermiteJointSinr& Get(const HermitePair& pair);

    float GetSinr(float upperSinr, float lowerSinr) const;

  private:
    explicit HermiteJointSinr(const HermitePair& pair);

    /** The equivalent SINR over the pair's mean one, in dB: a row for each imbalance. */
    std::vector<std::vector<double>> m_lossesDb;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HERMITE_JOINT_SINR_H

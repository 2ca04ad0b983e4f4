// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HERMITE_PAIR_H
#define CODED_OFDM_HERMITE_PAIR_H

#include "ns3/gray-constellation.h"

#include <functional>

namespace ns3::codedofdm
{

/**
 * Two mirrored subcarriers of hc. With c the Q stream's point times j and its rotation, the upper
 * one carries (a + c) / sqrt 2, and the conjugate of the lower one (a - c) / sqrt 2.
 */
struct HermitePair
{
    const Constellation* constellation;
    Complex turn; ///< c over the Q stream's point

    /**
     * Exact max-log soft bits of both streams. For each point of one stream it slices the other,
     * so it weighs 2 M candidates, not M^2.
     * \param upper the upper subcarrier's matched output, conj(gain) y / noise
     * \param lower the conjugate of the lower one's
     * \param llrsA, llrsB bit b goes to [b * stride]
     */
    void DetectJointly(Complex upper,
                       Complex lower,
                       float upperSinr,
                       float lowerSinr,
                       float* llrsA,
                       float* llrsB,
                       size_t stride) const;

    /**
     * Joint detection has no SINR, so this gives the one that is as good, from those of the two
     * subcarriers: the SINR at which equal ones give soft bits with the same Bhattacharyya
     * parameter. Its table is measured through DetectJointly(), with a fixed seed, and is kept for
     * the process. Any thread may call this. The first call takes up to some seconds, for 256QAM.
     */
    std::function<float(float upperSinr, float lowerSinr)> GetJointSinr() const;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HERMITE_PAIR_H

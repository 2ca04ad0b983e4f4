// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_HERMITE_PAIR_H
#define CODED_OFDM_HERMITE_PAIR_H

#include "ns3/gray-constellation.h"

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
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_HERMITE_PAIR_H

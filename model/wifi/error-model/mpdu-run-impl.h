// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MPDU_RUN_IMPL_H
#define CODED_OFDM_MPDU_RUN_IMPL_H

#include "frame-judge-impl.h"

namespace ns3::codedofdm
{

/**
 * Neighbouring MPDUs of an aggregate fare alike. This judges one, and one further on, and where the
 * two verdicts are near each other it draws a line for those between.
 */
class MpduRun
{
  public:
    /**
     * \param stretch a whole MPDU
     * \param steadyS for how long from its start nothing but the channel changes
     */
    double Judge(FrameJudge& judge,
                 ModeLink& link,
                 const Arrival& arrival,
                 const Stretch& stretch,
                 double steadyS);

  private:
    struct Knot
    {
        size_t firstByte;
        double logHazard; ///< of an MPDU's loss: log(-log(success))
    };

    static Knot MakeKnot(size_t firstByte, double success);
    bool Covers(const Stretch& stretch) const;

    Stretch m_first{};
    Knot m_from{};
    Knot m_to{};
    size_t m_stepMpdus{64}; ///< to try next
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MPDU_RUN_IMPL_H

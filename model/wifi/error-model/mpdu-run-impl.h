// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MPDU_RUN_IMPL_H
#define CODED_OFDM_MPDU_RUN_IMPL_H

#include "frame-judge-impl.h"

namespace ns3::codedofdm
{

/**
 * Neighbouring MPDUs of an aggregate fare alike. This judges one and one further on, and halves
 * the way between them until the verdicts are near enough to draw a line for the rest.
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
        size_t index;     ///< in MPDUs from m_first
        double logHazard; ///< log(-log(success))
    };

    /** Unset for an MPDU of another length, SINR or interference than m_first's. */
    std::optional<size_t> FindIndex(const Stretch& stretch) const;

    Stretch m_first{};
    Knot m_behind{};
    bool m_isAfterEdge{false}; ///< the last MPDU held an interferer's start or end
    std::vector<Knot> m_ahead; ///< the nearest last
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MPDU_RUN_IMPL_H

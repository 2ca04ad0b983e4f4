// SPDX-License-Identifier: GPL-2.0-only

#include "mpdu-run-impl.h"

namespace ns3::codedofdm
{
namespace
{

/** Past these, an MPDU's fate counts as certain. */
constexpr double LEAST_HAZARD = 1e-6;
constexpr double MOST_HAZARD = 14;
/** In the hazard, between the ends of a line: about half a dB on a waterfall. */
constexpr double MOST_LOG_STEP = 1.5;
/** No fade fits between two verdicts that are this many Doppler cycles apart. */
constexpr double CYCLES_A_RUN = 1.0 / 16;
/** A shorter run would save nothing. */
constexpr size_t LEAST_STEP = 3;

} // namespace

MpduRun::Knot
MpduRun::MakeKnot(size_t firstByte, double success)
{
    return {firstByte,
            std::log(std::clamp(-std::log(std::max(success, 1e-300)), LEAST_HAZARD, MOST_HAZARD))};
}

bool
MpduRun::Covers(const Stretch& stretch) const
{
    // The last MPDU lacks the padding of the others.
    return stretch.firstByte > m_from.firstByte && stretch.firstByte <= m_to.firstByte &&
           std::abs(stretch.snr - m_first.snr) <= 1e-6 * stretch.snr &&
           stretch.interferenceVersion == m_first.interferenceVersion &&
           stretch.frameBytes <= m_first.frameBytes && stretch.frameBytes + 4 > m_first.frameBytes;
}

double
MpduRun::Judge(FrameJudge& judge,
               ModeLink& link,
               const Arrival& arrival,
               const Stretch& stretch,
               double steadyS)
{
    if (Covers(stretch))
    {
        const double share = static_cast<double>(stretch.firstByte - m_from.firstByte) /
                             static_cast<double>(m_to.firstByte - m_from.firstByte);
        const double hazard =
            std::exp(m_from.logHazard + share * (m_to.logHazard - m_from.logHazard));
        return hazard < 1.001 * LEAST_HAZARD  ? 1
               : hazard > 0.999 * MOST_HAZARD ? 0
                                              : std::exp(-hazard);
    }
    const double success = judge.Judge(link, arrival, stretch);
    m_first = stretch;
    m_to = m_from = MakeKnot(stretch.firstByte, success);

    const double mpduS =
        8 * static_cast<double>(stretch.frameBytes) / link.GetSpec().GetDataRateBps();
    const double dopplerHz = arrival.channel.value().dopplerHz;
    const double mostS =
        std::min(steadyS - mpduS, dopplerHz > 0 ? CYCLES_A_RUN / dopplerHz : HUGE_VAL);
    const size_t left = (stretch.psduBytes + 3 - stretch.firstByte) / stretch.frameBytes - 1;
    auto step = static_cast<size_t>(
        std::clamp(mostS / mpduS, 0.0, static_cast<double>(std::min(left, m_stepMpdus))));
    for (; step >= LEAST_STEP; step /= 3)
    {
        Stretch ahead = stretch;
        ahead.firstByte += step * stretch.frameBytes;
        ahead.frameBytes = std::min(ahead.frameBytes, ahead.psduBytes - ahead.firstByte);
        ahead.startS = ahead.frameStartS += static_cast<double>(step) * mpduS;
        const Knot knot = MakeKnot(ahead.firstByte, judge.Judge(link, arrival, ahead));
        if (std::abs(knot.logHazard - m_from.logHazard) <= MOST_LOG_STEP)
        {
            m_to = knot;
            break;
        }
    }
    // After a miss, a few MPDUs are judged one by one.
    m_stepMpdus = m_to.firstByte > m_from.firstByte ? 3 * step
                  : m_stepMpdus >= LEAST_STEP       ? 0
                                                    : m_stepMpdus + 1;
    return success;
}

} // namespace ns3::codedofdm

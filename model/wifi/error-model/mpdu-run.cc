// SPDX-License-Identifier: GPL-2.0-only

#include "mpdu-run-impl.h"

namespace ns3::codedofdm
{
namespace
{

/** Log hazards past which an MPDU's fate is certain, to within 1e-9. */
constexpr double SURE = -21;
constexpr double HOPELESS = 3.1;
/** No fade fits between two verdicts that are this many Doppler cycles apart. */
constexpr double CYCLES_A_RUN = 1.0 / 12;

double
ToLogHazard(double success)
{
    return success >= 1   ? SURE
           : success <= 0 ? HOPELESS
                          : std::clamp(std::log(-std::log(success)), SURE, HOPELESS);
}

/** True where a line between two log hazards is good to about a tenth of a dB. */
bool
AreNear(double a, double b)
{
    // Losses below 0.1%, or above 99%, weigh too little to follow.
    constexpr double RARE = -7;
    constexpr double USUAL = 1.5;
    return std::abs(a - b) <= 2 || std::max(a, b) < RARE || std::min(a, b) > USUAL;
}

} // namespace

std::optional<size_t>
MpduRun::FindIndex(const Stretch& stretch) const
{
    // The last MPDU lacks the padding of the others.
    const bool isAlike = std::abs(stretch.snr - m_first.snr) <= 1e-6 * stretch.snr &&
                         stretch.interferenceVersion == m_first.interferenceVersion &&
                         stretch.frameBytes <= m_first.frameBytes &&
                         stretch.frameBytes + 4 > m_first.frameBytes &&
                         stretch.firstByte > m_first.firstByte &&
                         (stretch.firstByte - m_first.firstByte) % m_first.frameBytes == 0;
    return isAlike ? std::optional((stretch.firstByte - m_first.firstByte) / m_first.frameBytes)
                   : std::nullopt;
}

double
MpduRun::Judge(FrameJudge& judge,
               ModeLink& link,
               const Arrival& arrival,
               const Stretch& stretch,
               double steadyS)
{
    const auto known = FindIndex(stretch);
    const double mpduS =
        8 * static_cast<double>((known ? m_first : stretch).frameBytes) / link.GetDataRateBps();
    if (!known)
    {
        const double success = judge.Judge(link, arrival, stretch);
        m_first = stretch;
        m_behind = {0, ToLogHazard(success)};
        m_ahead.clear();
        m_isAfterEdge = steadyS < mpduS;
        return success;
    }
    const size_t index = *known;

    const auto probe = [&](size_t place) {
        Stretch ahead = stretch;
        ahead.firstByte += (place - index) * m_first.frameBytes;
        ahead.frameBytes = std::min(ahead.frameBytes, ahead.psduBytes - ahead.firstByte);
        ahead.startS = ahead.frameStartS += static_cast<double>(place - index) * mpduS;
        m_ahead.push_back({place, ToLogHazard(judge.Judge(link, arrival, ahead))});
    };
    for (; !m_ahead.empty() && m_ahead.back().index < index; m_ahead.pop_back())
    {
        m_behind = m_ahead.back();
    }
    if (m_ahead.empty())
    {
        // An MPDU that holds an interferer's edge is like no other.
        const double dopplerHz = arrival.channel.value().dopplerHz;
        const double mostS =
            std::min(steadyS - mpduS, dopplerHz > 0 ? CYCLES_A_RUN / dopplerHz : HUGE_VAL);
        const size_t left = (stretch.psduBytes + 3 - stretch.firstByte) / m_first.frameBytes;
        const bool follows = m_behind.index + 1 == index && !m_isAfterEdge && left > 0;
        probe(index + (follows ? static_cast<size_t>(
                                     std::clamp(mostS / mpduS, 0.0, static_cast<double>(left - 1)))
                               : 0));
        m_isAfterEdge = steadyS < mpduS;
    }
    while (m_ahead.back().index > index && !AreNear(m_behind.logHazard, m_ahead.back().logHazard))
    {
        probe(std::max(index, (m_behind.index + m_ahead.back().index) / 2));
    }
    const Knot& next = m_ahead.back();
    const double share = static_cast<double>(index - m_behind.index) /
                         static_cast<double>(next.index - m_behind.index);
    const double logHazard = m_behind.logHazard + share * (next.logHazard - m_behind.logHazard);
    return logHazard <= SURE ? 1 : logHazard >= HOPELESS ? 0 : std::exp(-std::exp(logHazard));
}

} // namespace ns3::codedofdm

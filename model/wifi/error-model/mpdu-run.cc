// SPDX-License-Identifier: GPL-2.0-only

#include "mpdu-run-impl.h"

namespace ns3::codedofdm
{
namespace
{

/** Log hazards past which an MPDU's fate is certain, to within 1e-9. */
constexpr double SURE = -21;
constexpr double HOPELESS = 3.1;
/** No deep fade fits between two verdicts that are this many Doppler cycles apart. */
constexpr double CYCLES_A_RUN = 1.0 / 12;

double
ToLogHazard(double success)
{
    return success >= 1   ? SURE
           : success <= 0 ? HOPELESS
                          : std::clamp(std::log(-std::log(success)), SURE, HOPELESS);
}

/** True where a line may stand between two log hazards that are so many Doppler cycles apart. */
bool
AreNear(double a, double b, double cycles)
{
    // Losses below 0.1%, or above 99%, weigh too little to follow.
    constexpr double RARE = -7;
    constexpr double USUAL = 1.5;
    const double higher = std::max(a, b);
    if (higher < 2 * RARE || std::min(a, b) > USUAL)
    {
        return true;
    }
    // A waterfall bends where its losses pass a few percent.
    return cycles <= CYCLES_A_RUN / 3 &&
           (higher < RARE || std::abs(a - b) <= (higher > -3 ? 1.5 : 3));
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
        // Links outlive a simulation, and so must the count.
        static uint64_t runs = 0;
        m_first = stretch;
        m_first.frameId = ++runs;
        const double success = judge.Judge(link, arrival, m_first);
        m_behind = {0, ToLogHazard(success)};
        m_ahead.clear();
        m_isAfterEdge = steadyS < mpduS;
        return success;
    }
    const size_t index = *known;

    const auto probe = [&](size_t place) {
        Stretch ahead = stretch;
        ahead.frameId = m_first.frameId;
        ahead.firstByte += (place - index) * m_first.frameBytes;
        ahead.frameBytes = std::min(ahead.frameBytes, ahead.psduBytes - ahead.firstByte);
        ahead.startS = ahead.frameStartS += static_cast<double>(place - index) * mpduS;
        return Knot{place, ToLogHazard(judge.Judge(link, arrival, ahead))};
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
        m_ahead.push_back(probe(
            index + (follows ? static_cast<size_t>(
                                   std::clamp(mostS / mpduS, 0.0, static_cast<double>(left - 1)))
                             : 0)));
        m_isAfterEdge = steadyS < mpduS;
        // All at once, while the link still knows this frame's preamble.
        for (size_t i = 0; follows && i < m_ahead.size();)
        {
            const Knot before = i + 1 < m_ahead.size() ? m_ahead[i + 1] : m_behind;
            const size_t apart = m_ahead[i].index - before.index;
            if (apart < 2 || AreNear(before.logHazard,
                                     m_ahead[i].logHazard,
                                     static_cast<double>(apart) * mpduS * dopplerHz))
            {
                ++i;
                continue;
            }
            const Knot middle = probe((before.index + m_ahead[i].index) / 2);
            m_ahead.insert(m_ahead.begin() + static_cast<ptrdiff_t>(i) + 1, middle);
        }
    }
    const Knot& next = m_ahead.back();
    const double share = static_cast<double>(index - m_behind.index) /
                         static_cast<double>(next.index - m_behind.index);
    const double logHazard = m_behind.logHazard + share * (next.logHazard - m_behind.logHazard);
    return logHazard <= SURE ? 1 : logHazard >= HOPELESS ? 0 : std::exp(-std::exp(logHazard));
}

} // namespace ns3::codedofdm

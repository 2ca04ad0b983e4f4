// SPDX-License-Identifier: GPL-2.0-only

#include "speed-history-impl.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>

namespace ns3::codedofdm
{

SpeedHistory::SpeedHistory(const Ptr<MobilityModel>& mobility)
    : m_mobility(mobility),
      m_steps{{0, mobility->GetVelocity().GetLength()}}
{
    m_mobility->TraceConnectWithoutContext("CourseChange",
                                           MakeCallback(&SpeedHistory::OnCourseChange, this));
}

SpeedHistory::~SpeedHistory()
{
    m_mobility->TraceDisconnectWithoutContext("CourseChange",
                                              MakeCallback(&SpeedHistory::OnCourseChange, this));
}

void
SpeedHistory::Poll(double nowS)
{
    constexpr double PERIOD_S = 0.01;
    if (nowS >= m_polledS + PERIOD_S)
    {
        m_polledS = nowS;
        Record(nowS, 0.01);
    }
}

void
SpeedHistory::OnCourseChange(
    Ptr<const MobilityModel> /* mobility */) // NOLINT(performance-unnecessary-value-param)
{
    Record(Simulator::Now().GetSeconds(), 1e-9);
}

void
SpeedHistory::Record(double nowS, double tolerance)
{
    const double speed = m_mobility->GetVelocity().GetLength();
    if (std::abs(speed - m_steps.back().speed) > tolerance * speed)
    {
        m_steps.push_back({nowS, speed});
    }
}

PairOdometer::Reading
PairOdometer::Read(const SpeedHistory& a, const SpeedHistory& b, double timeS, double leastSpeed)
{
    if (timeS < m_startS)
    {
        *this = {};
    }
    const auto getEndS = [](const SpeedHistory& history, uint32_t step) {
        return step + 1 < history.m_steps.size() ? history.m_steps[step + 1].startS : HUGE_VAL;
    };
    while (true)
    {
        const double speedA = a.m_steps[m_stepA].speed;
        const double speedB = b.m_steps[m_stepB].speed;
        const double speed = std::max(leastSpeed, std::sqrt(speedA * speedA + speedB * speedB));
        const double endA = getEndS(a, m_stepA);
        const double endS = std::min(endA, getEndS(b, m_stepB));
        if (endS > timeS)
        {
            return {m_metres + speed * (timeS - m_startS), speed};
        }
        m_metres += speed * (endS - m_startS);
        m_startS = endS;
        ++(endS == endA ? m_stepA : m_stepB);
    }
}

} // namespace ns3::codedofdm

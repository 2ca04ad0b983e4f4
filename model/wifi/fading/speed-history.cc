// SPDX-License-Identifier: GPL-2.0-only

#include "speed-history-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

/** Of sound. Traffic simulators move a vehicle into place, or out of a jam, in one step. */
constexpr double JUMP_SPEED = 340;
/** Beyond what the speed explains. Scripts walk a node by setting its position a few metres on. */
constexpr double JUMP_METRES = 10;

} // namespace

SpeedHistory::SpeedHistory(const Ptr<MobilityModel>& mobility)
    : m_mobility(mobility),
      m_place(mobility->GetPosition()),
      m_placedS(Simulator::Now().GetSeconds()),
      m_givenSpeed(mobility->GetVelocity().GetLength())
{
    // A speed that a node has from the start is meant, unless it is a trace's first leg.
    const bool isJumping =
        m_givenSpeed > JUMP_SPEED && DynamicCast<WaypointMobilityModel>(mobility);
    m_steps.push_back({0, isJumping ? 0 : m_givenSpeed, 0});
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
    // Either call may report a change of course, and so come back here first.
    const Vector place = m_mobility->GetPosition();
    const double speed = m_mobility->GetVelocity().GetLength();
    const double earlier = std::exchange(m_givenSpeed, speed);
    const double explainedM = std::max(speed, earlier) * (nowS - std::exchange(m_placedS, nowS));
    const bool hasLeapt =
        CalculateDistance(place, std::exchange(m_place, place)) > explainedM + JUMP_METRES;
    const Step last = m_steps.back();
    const bool isRushing = speed > JUMP_SPEED && last.speed <= JUMP_SPEED;
    if (hasLeapt || (isRushing && speed != earlier))
    {
        if (isRushing)
        {
            Warn("a node sets off at more than 340 m/s, which is taken for a jump in its trace: "
                 "its links get new channels, and keep their Doppler");
        }
        m_steps.push_back({nowS, isRushing ? last.speed : speed, last.jumps + 1});
    }
    else if (!isRushing && std::abs(speed - last.speed) > tolerance * speed)
    {
        m_steps.push_back({nowS, speed, last.jumps});
    }
}

PairOdometer::Reading
PairOdometer::Read(const SpeedHistory& a, const SpeedHistory& b, double timeS, Environment least)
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
        const double speed = std::max(least.speed, std::sqrt(speedA * speedA + speedB * speedB));
        const bool isAtRest = least.isRoom && speed == least.speed;
        double& metres = m_metres[isAtRest ? 1 : 0];
        const double endA = getEndS(a, m_stepA);
        const double endS = std::min(endA, getEndS(b, m_stepB));
        if (endS > timeS)
        {
            return {metres + speed * (timeS - m_startS),
                    m_metres[isAtRest ? 0 : 1],
                    isAtRest,
                    speed,
                    a.m_steps[m_stepA].jumps + b.m_steps[m_stepB].jumps};
        }
        metres += speed * (endS - m_startS);
        m_startS = endS;
        ++(endS == endA ? m_stepA : m_stepB);
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPEED_HISTORY_IMPL_H
#define CODED_OFDM_SPEED_HISTORY_IMPL_H

#include "ns3/mobility-model.h"

#include <array>
#include <vector>

namespace ns3::codedofdm
{

/**
 * A node's speed since time zero, as steps. It grows only when the speed changes or the node jumps:
 * to a place that its speed does not explain, or along a leg of a trace that no vehicle could make.
 */
class SpeedHistory
{
  public:
    explicit SpeedHistory(const Ptr<MobilityModel>& mobility);
    ~SpeedHistory();
    SpeedHistory(const SpeedHistory&) = delete;
    SpeedHistory& operator=(const SpeedHistory&) = delete;

    /** Catches up with a model that changes its speed without saying so. */
    void Poll(double nowS);

  private:
    friend class PairOdometer;

    struct Step
    {
        double startS;
        double speed;
        uint32_t jumps; ///< so far
    };

    void OnCourseChange(Ptr<const MobilityModel> mobility);
    void Record(double nowS, double tolerance);

    Ptr<MobilityModel> m_mobility;
    std::vector<Step> m_steps;
    double m_polledS{0};
    /** As the model last gave them. */
    Vector m_place;
    double m_placedS;
    double m_givenSpeed;
};

/**
 * How far a pair has moved through the scatterers. Its speed is the root of the sum of the squares
 * of the two nodes', which gives the Doppler spread of a channel with both ends moving (Akki and
 * Haber, IEEE Trans. Veh. Technol. 35(1), 1986).
 */
class PairOdometer
{
  public:
    struct Reading
    {
        double metres; ///< in the state that the pair is in: at rest, or in motion
        double otherMetres;
        bool isAtRest; ///< it moves no faster than the room
        double speed;
        uint32_t jumps; ///< of both nodes
    };

    /** The speed below which no pair falls. */
    struct Environment
    {
        double speed;
        bool isRoom; ///< false where that speed counts as the nodes' own motion
    };

    Reading Read(const SpeedHistory& a, const SpeedHistory& b, double timeS, Environment least);

  private:
    double m_startS{0};               ///< of the two steps below
    std::array<double, 2> m_metres{}; ///< at that time: in motion, and at rest
    uint32_t m_stepA{0};
    uint32_t m_stepB{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPEED_HISTORY_IMPL_H

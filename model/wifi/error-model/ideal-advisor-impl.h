// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_IDEAL_ADVISOR_IMPL_H
#define CODED_OFDM_IDEAL_ADVISOR_IMPL_H

#include "../ns3-releases-impl.h"
#include "link-finder-impl.h"

#include "ns3/ideal-wifi-manager.h"
#include "ns3/simulator.h"

namespace ns3::codedofdm
{

/**
 * Stands by one device's Ideal manager, which holds the SNR that an answer reports against a
 * threshold for each mode.
 *
 * The manager asks for all its thresholds as it starts, and each may take frames through the
 * modem. So it is first given thresholds that any SNR passes, and before it reads a report, those
 * that decide its choice are put right.
 *
 * The thresholds hold for one MPDU. But a receiver that estimates the channel at the preamble loses
 * an aggregate's tail, by as much as the pair now moves. So the report is lowered until the manager
 * takes the mode that delivers the most, as a real receiver's feedback would be by the error that
 * it measures.
 */
class IdealAdvisor
{
  public:
    static constexpr double UNKNOWN_THRESHOLD_DB = -40;

    /** The link's, for this judge's use. Null where the link has another manager. */
    static IdealAdvisor* Of(FrameJudge& judge, const release::MacLink& link);

    IdealAdvisor(FrameJudge& judge, IdealWifiManager& manager, size_t mostAmpduBytes);

    /** True while the manager starts. */
    bool DefersThresholds() const
    {
        return !Simulator::IsExpired(m_start);
    }

    void OnTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector);

    /** Before the MAC sees a control frame. \param density its own SNR, times its width in MHz */
    void OnAnswer(const WifiPsdu& answer, const Arrival& arrival, double density);

  private:
    /** A threshold of the manager's, in the order in which the manager prefers them. */
    struct Rung
    {
        size_t place;
        int knowledge{0}; ///< 0 for none, 1 for a lower bound, 2 for the threshold itself
    };

    using Ladder = std::vector<Rung>;

    /** The modes of one class and width. */
    Ladder& GetLadder(WifiModulationClass modulationClass, uint32_t widthMhz);
    /** The same for the frames that this device sends to a peer. */
    Ladder& GetLadder(const Radio& peer);
    /** The rung's threshold on the SNR of one stream over one MHz. */
    double GetDensity(const Rung& rung) const;
    /** True where the manager may take this rung, whose threshold it finds if need be. */
    bool Allows(Rung& rung, double density);
    /** The density at which the manager takes the mode that delivers the most. */
    double Lower(Ladder& ladder,
                 double density,
                 double dopplerHz,
                 size_t mpdus,
                 uint32_t mostStreams);

    FrameJudge* m_judge; ///< of the PHY that is on the link
    IdealWifiManager& m_manager;
    size_t m_mostAmpduBytes;
    EventId m_start;
    bool m_isLazy;
    std::map<std::pair<WifiModulationClass, uint32_t>, Ladder> m_ladders;
    std::map<const Radio*, WifiModulationClass> m_classes; ///< of the data to each peer
    size_t m_thresholdCount{0};

    // Of the last frame that it sent.
    WifiTxVector m_txVector;
    size_t m_bytes{0};
    size_t m_mpdus{0};
    bool m_wasData{false};
    bool m_sendsRts{false};
    std::map<std::tuple<const Ladder*, uint32_t, double, size_t, double>, double> m_lowered;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_IDEAL_ADVISOR_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_JUDGE_IMPL_H
#define CODED_OFDM_FRAME_JUDGE_IMPL_H

#include "../ns3-releases-impl.h"
#include "frame-verdicts-impl.h"
#include "ideal-advisor-impl.h"

namespace ns3::codedofdm
{

/** One receiver's way from a mode, a sender and an SINR to a chance of success. */
class FrameJudge
{
  public:
    /** \param phy null for a model on no PHY */
    FrameJudge(JudgeSettings settings, WifiPhy* phy);

    /** Null for a model on no PHY. */
    Radio* GetRadio() const
    {
        return m_radio;
    }

    LinkFinder& GetLinks()
    {
        return m_links;
    }

    FrameVerdicts& GetVerdicts()
    {
        return m_verdicts;
    }

    const JudgeSettings& GetSettings() const
    {
        return m_settings;
    }

    SharedAir& GetAir() const
    {
        return *m_air;
    }

    /** What ns-3 multiplies this receiver's SNR by. */
    double GetArrayGain(uint32_t streams) const;
    /** ns-3's SNR without its gain for those antennas that the link models itself. */
    double GetOwnSnr(const ModeLink& link, double snr) const;

    /** Checks the PHY and its channel, now that the script has finished with them. */
    void Start(uint64_t randomKey);

    /** Refuses what the PHY's channel and modes do not allow. */
    void CheckPhy();

    /** What a frame that is about to be sent radiates beyond ns-3's transmit power. */
    double BeginTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector);

    /** Begins a reception. */
    Arrival BeginReception(const WifiPsdu* psdu);
    Arrival GetArrival(const Transmission& sent) const;

    /** The chance of success. */
    double Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    // For rate managers; in rate-advice.cc.

    /** Notes a frame's payload and its SINR, for its sender's rate manager and for this node's. */
    void NotePayload(const Arrival& arrival,
                     const WifiTxVector& txVector,
                     const WifiPsdu& psdu,
                     double snr);
    /** The share of so many full MPDUs that would come through and be answered, if they left now.
     */
    double Predict(const Radio& sender, const WifiTxVector& txVector, size_t mpdus);
    /** The link whose threshold serves for a mode: to the peer with the fewest antennas. */
    ModeLink& GetWorstLink(WifiMode mode, const FrameKind& kind);

    /** From a link's SNR to the one that ns-3 reports for it, at the usual transmit power. */
    static double GetReportedDb(ModeLink& link);

    /** ModeLink::GetThresholdDb() for this receiver's worst link. */
    std::optional<double> GetThresholdDb(WifiMode mode, const WifiTxVector& txVector);

  private:
    Arrival GetWorstArrival(const FrameKind& kind) const;
    std::optional<double> FindThresholdDb(WifiMode mode, const WifiTxVector& txVector);
    void AddFading();
    /** That of the link that the PHY is on; null for any manager but Ideal. */
    IdealAdvisor* FindAdvisor();
    /** The part of GetArrayGain() that the link models itself, and what further tones cost. */
    double GetCountedGain(const ModeLink& link) const;

    JudgeSettings m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    LinkFinder m_links;
    FrameVerdicts m_verdicts{*this};
    release::Mac* m_mac{nullptr}; ///< once it has started, on a device with one MAC
    std::map<std::pair<uint32_t, uint64_t>, std::optional<double>>
        m_thresholdsDb; ///< by mode and kind
    /** Of each sender's last frames, without the fading, over 1 MHz. The best had no interferer. */
    std::map<const Radio*, std::array<double, 4>> m_meanSnrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_JUDGE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_JUDGE_IMPL_H
#define CODED_OFDM_FRAME_JUDGE_IMPL_H

#include "link-finder-impl.h"

namespace ns3::codedofdm
{

/** A stretch of a field or an MPDU over which the interference holds. */
struct Stretch
{
    size_t frameBytes;  ///< of the whole field or MPDU
    double share;       ///< of that whole
    double frameStartS; ///< from the start of the PPDU
    double startS;
    double snr; ///< ns-3's, with the wideband gain in it
    bool isData;
    /** Where an MPDU lies in its PSDU; 0 for a field, which is its own whole. */
    size_t psduBytes{0};
    size_t firstByte{0};
    double dataStartS{0};
    /** Where set, `snr` is over the noise alone, and these count time from the data's start. */
    const std::vector<BandInterference>* interference{nullptr};
    uint64_t interferenceVersion{0}; ///< changes when they do
    uint64_t frameId{0};             ///< as AbstractionLink::GetFate() takes it
    /** True for an MPDU that is meant for this node. Under `fading` only these go to the modem. */
    bool isWanted{false};
};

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
    /** True when the stretch's bits come through the modem. */
    bool Send(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    FramePart GetPart(const ModeLink& link, const Arrival& arrival, const Stretch& stretch) const;
    /** False where the abstraction judges every MPDU of the frame that holds this stretch. */
    bool MaySend(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const;
    /** For the method fading: the effective SNR in dB, and the subchannels' SINRs. */
    std::pair<double, std::vector<float>> Explain(ModeLink& link,
                                                  const Arrival& arrival,
                                                  const Stretch& stretch) const;
    /** The same for an L-SIG, which a receiver that finds frames itself may miss altogether. */
    double JudgeLegacySignal(ModeLink& link, const Arrival& arrival, const Stretch& stretch);

    // For rate managers; in rate-advice.cc.

    /** Notes a frame's payload and its SINR, for its sender's rate manager. */
    void NotePayload(const Arrival& arrival,
                     const WifiTxVector& txVector,
                     const WifiPsdu& psdu,
                     double snr);
    /** The share of so many full MPDUs that would come through and be answered, if they left now.
     */
    double Predict(const Radio& sender, const WifiTxVector& txVector, size_t mpdus);
    /** ModeLink::GetThresholdDb() for this receiver's worst link. */
    std::optional<double> GetThresholdDb(WifiMode mode, const WifiTxVector& txVector);

  private:
    struct SentFrame
    {
        const Radio* sender;
        double snr;
        uint64_t interferenceVersion;
        std::vector<bool> isByteWrong;
    };

    /** The last payload, which an answer may report on. */
    struct HeardPayload
    {
        Arrival arrival;
        WifiTxVector txVector;
        size_t bytes;
        size_t mpdus;
    };

    /** The SNR that an answer reports to the Ideal manager, from the one that ns-3 measured. */
    double GetReportedSnr(double snr);
    /** The same for one stream, in dB. \param mpdus that the sender has ready */
    double FindReportedDb(const HeardPayload& heard, double dopplerHz, size_t mpdus, double snrDb);
    void FindManager();

    /** Valid until the fading is next asked for a channel. */
    FrameChannel GetChannel(const ModeLink& link,
                            const Arrival& arrival,
                            double startS,
                            const Stretch& stretch) const;
    /** True when the stretch's bits come through the modem, within the whole of their frame. */
    bool SendWhole(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    void AddFading();
    /** The part of GetArrayGain() that the link models itself. */
    double GetCountedGain(const ModeLink& link) const;

    JudgeSettings m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    LinkFinder m_links;
    double m_heardOffsetDb{0}; ///< the power of the last frame's mode
    /** Of the frames being received, by their sender, SNR and interferers. */
    std::vector<SentFrame> m_sentFrames;
    std::optional<HeardPayload> m_heard;
    bool m_hasIdealManager{false};
    size_t m_mostAmpduBytes{0};
    /** By sender, kind of frame, Doppler, MPDUs and SNR. */
    std::map<std::tuple<const Radio*, uint64_t, double, size_t, double>, double> m_reportsDb;
    Random m_random{0};
    /** Of each sender's last frames, without the fading, over 1 MHz. The best had no interferer. */
    std::map<const Radio*, std::array<double, 4>> m_meanSnrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_JUDGE_IMPL_H

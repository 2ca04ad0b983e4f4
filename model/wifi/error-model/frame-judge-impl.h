// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_JUDGE_IMPL_H
#define CODED_OFDM_FRAME_JUDGE_IMPL_H

#include "../fading/shared-air-impl.h"
#include "../mode/mode-link-impl.h"
#include "device-radio-impl.h"

#include "ns3/wifi-tx-vector.h"

namespace ns3::codedofdm
{

struct JudgeSettings
{
    ErrorMethod method;
    std::string channel;
    std::string table;
    double kFactor;
    double minSpeed;
    double cfoResidual;
    double cfo;      ///< subcarrier spacings, added to every link's
    bool isOnOwnPhy; ///< and not on one of ns-3's, or on none
    DeviceRadio radio;
};

/** A frame as it comes to one receiver. */
struct Arrival
{
    const Radio* sender{nullptr}; ///< null when it is not known
    double offsetHz{0};
    bool isLdpc{false};
    double clockPpm{0};
    double powerOffsetDb{0};
    PairFadingLossModel::Sample channel{}; ///< at the start of the PPDU; for the per-link methods
    std::shared_ptr<const DelayProfile> profile{}; ///< of that channel
};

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
};

struct Verdict
{
    double success;
    std::optional<double> effectiveSnrDb{};
    const std::vector<float>* sinrs{nullptr}; ///< valid until the next verdict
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

    /** Checks the PHY and its channel, now that the script has finished with them. */
    void Start(uint64_t randomKey);

    /** Refuses what the PHY's channel and modes do not allow. */
    void CheckPhy();

    /** What a frame that is about to be sent radiates beyond ns-3's transmit power. */
    double BeginTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector);

    /** Begins a reception. */
    Arrival GetArrival(const WifiPsdu* psdu);
    ModeLink& GetPayloadLink(WifiMode mode, const WifiTxVector& txVector, const Arrival& arrival);
    /** Every signal field is plain OFDM, BPSK at rate 1/2, on the 802.11a mask. */
    ModeLink& GetHeaderLink(const WifiTxVector& txVector, const Arrival& arrival);

    Verdict Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    /** The same for an L-SIG, which a receiver that finds frames itself may miss altogether. */
    double JudgeLegacySignal(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    /** Notes the SINR of a frame's payload, where its sender's rate manager wants that. */
    void NoteSnr(const Arrival& arrival, uint32_t widthMhz, double snr);
    /** The share of so many full MPDUs that would come through and be answered, if they left now.
     */
    double Predict(const Radio& sender, const WifiTxVector& txVector, size_t mpdus);
    /** ModeLink::GetThresholdDb() for this receiver's worst link. */
    std::optional<double> GetThresholdDb(WifiMode mode, const WifiTxVector& txVector);

  private:
    ModeLink& GetLink(std::optional<WifiMode> payloadMode,
                      uint32_t widthMhz,
                      uint32_t guardNs,
                      bool isLdpc,
                      const Arrival& arrival);
    Arrival GetArrival(const Transmission& sent) const;
    /** Judge() by a method of one's choice. */
    Verdict Judge(ErrorMethod method,
                  ModeLink& link,
                  const Arrival& arrival,
                  const Stretch& stretch);
    FrameChannel GetChannel(const ModeLink& link,
                            const Arrival& arrival,
                            double startS,
                            double snr) const;
    /** True when the stretch's bits come through the modem, within the whole of their frame. */
    bool SendWhole(ModeLink& link, const FrameChannel& channel, const Stretch& stretch);
    void AddFading();
    double GetCfo(const SymbolFormat& format, double offsetHz) const;
    double GetFrequencyHz() const;

    JudgeSettings m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    std::shared_ptr<LinkStore> m_store;
    /** By mode, width, guard and code in one word, the transmitter, profile, offset and carrier. */
    std::map<std::tuple<uint64_t, const OptionValues*, const DelayProfile*, double, double>,
             ModeLink*>
        m_links;
    /** Of the frame being received: its mode's power, and its wrong bytes at each SNR so far. */
    double m_heardOffsetDb{0};
    std::vector<std::pair<double, std::vector<bool>>> m_wrongBytes;
    Random m_random{0};
    /** Of each sender's last frames, without the fading, over 1 MHz. The best had no interferer. */
    std::map<const Radio*, std::array<double, 4>> m_meanSnrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_JUDGE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_JUDGE_IMPL_H
#define CODED_OFDM_FRAME_JUDGE_IMPL_H

#include "../fading/shared-air-impl.h"
#include "../mode/mode-link-impl.h"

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
};

/** A frame as it comes to one receiver. */
struct Arrival
{
    const Radio* sender{nullptr}; ///< null when it is not known
    double offsetHz{0};
    bool isLdpc{false};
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

    Arrival GetArrival(const WifiPsdu* psdu) const;
    ModeLink& GetPayloadLink(WifiMode mode, const WifiTxVector& txVector, const Arrival& arrival);
    /** Every signal field is plain OFDM, BPSK at rate 1/2, on the 802.11a mask. */
    ModeLink& GetHeaderLink(const WifiTxVector& txVector, const Arrival& arrival);

    Verdict Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    /** ModeLink::GetThresholdDb() for this receiver's worst link. */
    std::optional<double> GetThresholdDb(WifiMode mode, const WifiTxVector& txVector);

  private:
    ModeLink& GetLink(std::optional<WifiMode> payloadMode,
                      uint32_t widthMhz,
                      uint32_t guardNs,
                      bool isLdpc,
                      const Arrival& arrival);
    void AddFading();
    double GetCfo(const SymbolFormat& format, double offsetHz) const;
    double GetFrequencyHz() const;

    JudgeSettings m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    std::shared_ptr<LinkStore> m_store;
    /** By mode, width, guard and code in one word, then the profile, the offset and the carrier. */
    std::map<std::tuple<uint64_t, const DelayProfile*, double, double>, ModeLink*> m_links;
    Random m_random{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_JUDGE_IMPL_H

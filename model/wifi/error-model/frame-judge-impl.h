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
    double cfo; ///< subcarrier spacings, added to every link's
};

/** A frame as it comes to one receiver. */
struct Arrival
{
    const Radio* sender{nullptr}; ///< null when it is not known
    double offsetHz{0};
    PairFadingLossModel::Sample channel{}; ///< at the start of the PPDU; for the per-link methods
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
    /** \param phy null for a model that stands alone */
    FrameJudge(JudgeSettings settings, WifiPhy* phy);

    /** Null for a model that stands alone. */
    Radio* GetRadio() const
    {
        return m_radio;
    }

    /** Checks the PHY and its channel, now that the script has finished with them. */
    void Start(uint64_t randomKey);

    Arrival GetArrival(const WifiPsdu* psdu) const;
    ModeLink& GetPayloadLink(WifiMode mode, const WifiTxVector& txVector, double offsetHz);
    /** Every signal field is plain OFDM, BPSK at rate 1/2, on the 802.11a mask. */
    ModeLink& GetHeaderLink(const WifiTxVector& txVector, double offsetHz);

    Verdict Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch);
    /** ModeLink::GetThresholdDb() for this receiver's worst link. */
    std::optional<double> GetThresholdDb(WifiMode mode, const WifiTxVector& txVector);

  private:
    struct KnownLink
    {
        uint32_t modeUid; ///< 0 for the signal fields
        uint32_t widthMhz;
        uint32_t guardNs;
        double offsetHz;
        ModeLink* link;
    };

    ModeLink& GetLink(KnownLink key, WifiMode mode);
    void AddFading();
    double GetCfo(const SymbolFormat& format, double offsetHz) const;
    double GetFrequencyHz() const;

    JudgeSettings m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air{nullptr};
    Radio* m_radio{nullptr};
    std::vector<KnownLink> m_links;
    Random m_random{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_JUDGE_IMPL_H

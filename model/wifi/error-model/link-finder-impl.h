// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LINK_FINDER_IMPL_H
#define CODED_OFDM_LINK_FINDER_IMPL_H

#include "../fading/shared-air-impl.h"
#include "../mode/mode-registry-impl.h"
#include "device-radio-impl.h"
#include "error-method-impl.h"

namespace ns3::codedofdm
{

struct JudgeSettings
{
    const ErrorMethod& method;
    std::string channel;
    std::string table;
    double kFactor;
    double minSpeed;
    double cfoResidual;
    double cfo;      ///< subcarrier spacings, added to every link's
    bool isOnOwnPhy; ///< and not on one of ns-3's, or on none
    DeviceRadio radio;
    std::string correlation;
    bool hasFlatInterference;
    bool tracesChannel;
};

/** A frame as it comes to one receiver. */
struct Arrival
{
    const Radio* sender{nullptr}; ///< null when it is not known
    double offsetHz{0};
    bool isLdpc{false};
    double clockPpm{0};
    double powerOffsetDb{0};
    /** At the start of the PPDU; for the per-link methods. */
    std::optional<PairFadingLossModel::Moment> channel{};
    FrameBand band{};
    double unitOffsetHz{0}; ///< from the frame's centre to that of its user's resource unit
    uint32_t rxAntennas{0}; ///< where they are not this receiver's
};

/** So that links that are nearly alike share a table or a threshold. */
double RoundToTwoDigits(double value);

/** One receiver's way from a mode, a kind of frame and a sender to the link that judges them. */
class LinkFinder
{
  public:
    /** \param phy null for a model on no PHY */
    LinkFinder(const JudgeSettings& settings, WifiPhy* phy);

    /** \param kind whose width a non-HT mode takes only up to 20 MHz */
    ModeLink& GetPayloadLink(WifiMode mode, FrameKind kind, const Arrival& arrival);
    /** Every signal field but HE-SIG-B is plain OFDM, BPSK at rate 1/2, on the 802.11a mask. */
    ModeLink& GetHeaderLink(const WifiTxVector& txVector, const Arrival& arrival);

    /** In the format's subcarrier spacings. */
    double GetCfo(const SymbolFormat& format, double offsetHz) const;
    double GetFrequencyHz() const;

  private:
    /** The mode, the kind, the antennas, the transmitter, the profile, the offset and the carrier.
     */
    using Key = std::tuple<uint32_t,
                           uint64_t,
                           uint32_t,
                           const OptionValues*,
                           const DelayProfile*,
                           double,
                           double>;

    ModeLink& GetLink(std::optional<WifiMode> payloadMode,
                      const FrameKind& kind,
                      const Arrival& arrival);
    ModeLink& MakeLink(std::optional<WifiMode> payloadMode,
                       const FrameKind& kind,
                       const Arrival& arrival);
    /** Leaves one antenna at each end where ns-3's array gain must stand for the others. */
    void AddAntennas(LinkOptions& options, uint32_t streams, const Arrival& arrival) const;
    uint32_t GetRxAntennas(const Arrival& arrival) const;
    uint32_t GetNarrowWidthMhz(uint32_t frameMhz) const;

    const JudgeSettings& m_settings;
    WifiPhy* m_phy;
    SharedAir* m_air;
    std::shared_ptr<LinkStore> m_store;
    std::map<Key, ModeLink*> m_links;
    /** Of a header and of two modes, which saves most searches. */
    std::array<std::pair<Key, ModeLink*>, 3> m_lastLinks{};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LINK_FINDER_IMPL_H

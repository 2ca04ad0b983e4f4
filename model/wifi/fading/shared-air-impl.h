// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SHARED_AIR_IMPL_H
#define CODED_OFDM_SHARED_AIR_IMPL_H

#include "../mode/mode-link-impl.h"
#include "channel-losses-impl.h"
#include "pair-fading-loss-model.h"

#include "ns3/mac48-address.h"
#include "ns3/matrix-based-channel-model.h"
#include "ns3/spatial-mapping.h"
#include "ns3/spectrum-signal-parameters.h"
#include "ns3/spectrum-value.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <set>

namespace ns3::codedofdm
{

/** Where a frame lies in frequency. */
struct FrameBand
{
    /** The centre of the sender's primary 20 MHz: one carrier for a link's frames of any width. */
    double carrierHz;
    double offsetHz; ///< from that to the frame's centre
    uint32_t widthMhz;

    static FrameBand Of(const WifiPhy& sender, uint32_t widthMhz);
};

/** The value of the attribute Channel where a MatrixBasedChannelModel gives the channels. */
constexpr const char* MATRIX_CHANNEL = "matrix";

class FrameJudge;
class IdealAdvisor;
struct Radio;

/** A frame that is, or just was, on the air. */
struct Transmission
{
    Ptr<const WifiPsdu> psdu; ///< null for one that had begun when its sender was found
    const Radio* sender;
    Time start;
    Time end;
    FrameBand band;
    bool isLdpc;             ///< which a stock PPDU does not pass on in every release
    double powerOffsetDb{0}; ///< of its mode
    WifiModulationClass modulationClass{WIFI_MOD_CLASS_OFDM};
    bool isTriggered{false}; ///< a part of an uplink OFDMA frame
};

/** Anything that a spectrum channel has carried. A multi-user frame comes in two parts. */
struct Emission
{
    Time start;
    Time end;
    Ptr<const SpectrumValue> density;
    Ptr<const WifiPsdu> psdu;    ///< null unless it is Wi-Fi
    Ptr<MobilityModel> mobility; ///< null for a source that has no place, and so no channel
    FrameBand band;              ///< over which its fading was measured
};

/** A PHY on a channel. It does not own the PHY, which owns the channel. */
struct Radio
{
    /** Those past the fourth are left out. */
    uint32_t GetAntennas() const
    {
        return std::clamp<uint32_t>(phy->GetNumberOfAntennas(), 1, MAX_ANTENNAS);
    }

    WifiPhy* phy{nullptr};
    double oscillatorPpm{0};
    MobilityModel* mobility{nullptr};         ///< known once the simulation runs
    std::optional<Transmission> last{};       ///< without its PSDU
    FrameJudge* judge{nullptr};               ///< null unless it is from one of the helpers
    bool wantsFeedback{false};                ///< its rate manager asks its receivers' judges
    const OptionValues* transmitter{nullptr}; ///< from SharedAir::Keep(); null for an ideal one
    double powerOffsetDb{0};                  ///< of the frame that it sends or last sent
};

/** Every PHY of a Wi-Fi or WAVE device of any node. */
std::vector<Ptr<WifiPhy>> ListAllPhys();

/**
 * What the PHYs of one ns-3 channel share, aggregated to it: the fading, the files that they have
 * read, and who sent each frame, which ns-3 does not tell an error rate model.
 */
class SharedAir : public Object
{
  public:
    static TypeId GetTypeId();
    static Ptr<SharedAir> Of(const Ptr<Channel>& channel);

    /** Adds the PHY when it is new. */
    Radio& GetRadio(const Ptr<WifiPhy>& phy);
    /** Adds every Wi-Fi PHY on the channel, whichever helper made it. */
    void FindRadios();
    /** Those of 802.11n or later. */
    const std::vector<const Radio*>& FindHtRadios();
    /** Null when no device of the channel has this address. */
    const Radio* FindRadio(Mac48Address address);
    uint32_t GetWidestMhz() const;

    /** Notes any stream that the script assigns from here on, for a fading that may be added. */
    void WatchStreams();
    /** Has the channel's loss models followed by this fading. Refuses a second, other one. */
    void AddFading(const std::string& channel,
                   double kFactor,
                   double minSpeed,
                   const std::string& correlation,
                   uint32_t widthMhz);
    /** As a radio starts: keeps its fading where it stands in one place with another. */
    void CheckPlace(const Radio& radio);

    /** For a fading that is yet to be added. Refuses a second, other one. */
    void SetChannelModel(const Ptr<MatrixBasedChannelModel>& model);
    /** Leaves a channel without fading as the script made it. Refuses a channel that then fails. */
    void ReleaseLosses(const std::string& channel);

    /** Null on a channel without fading. */
    PairFadingLossModel* GetFading() const
    {
        return PeekPointer(m_fading);
    }

    const std::shared_ptr<LinkStore>& GetLinks() const
    {
        return m_links;
    }

    /** For a study, whose runs all have the same links. Call it before any PHY is installed. */
    void ShareLinks(std::shared_ptr<LinkStore> links)
    {
        m_links = std::move(links);
    }

    /** Null when no Wi-Fi PHY of this channel sent it. */
    const Transmission* Find(const WifiPsdu* psdu);
    /** The same for a frame that is known to be old enough to have been recorded. */
    const Transmission* FindRecorded(const WifiPsdu* psdu) const;

    /** Those that may overlap a frame that is being received, oldest first. None on a Yans channel.
     */
    const std::vector<Emission>& GetEmissions() const
    {
        return m_emissions;
    }

    /** The fewest antennas of another radio that has at least `streams`; else the radio's own. */
    uint32_t GetFewestAntennas(const Radio& radio, uint32_t streams) const;

    /** One address for equal settings, by which receivers tell transmitters apart; null for none.
     */
    const OptionValues* Keep(const OptionValues& transmitter)
    {
        return transmitter.empty() ? nullptr : &*m_transmitters.insert(transmitter).first;
    }

    /** Where the advisor of a rate manager is kept, which all the PHYs that use its link share. */
    std::shared_ptr<IdealAdvisor>& GetAdvisor(const Object* manager)
    {
        return m_advisors[manager];
    }

    void SetOscillator(Radio& radio, double ppm);
    /** The largest difference between this radio's oscillator and another's. */
    double GetWidestOffsetPpm(const Radio& radio) const;

  private:
    void DoDispose() override;
    void Record(Radio& sender,
                const WifiConstPsduMap& psdus,
                const WifiTxVector& txVector,
                const Time& duration);
    void OnEmission(Ptr<SpectrumSignalParameters> signal);
    /** Forgets what ended before any frame began that may still be received. */
    void Forget();
    static void OnTransmission(SharedAir* air,
                               Radio* sender,
                               WifiConstPsduMap psdus,
                               WifiTxVector txVector,
                               double powerW);

    std::map<const WifiPhy*, Radio> m_radios;
    std::vector<const Radio*> m_htRadios;
    std::multiset<double> m_oscillatorsPpm; ///< of the radios
    std::optional<Time> m_searched;         ///< when the nodes were last searched for radios
    std::set<OptionValues> m_transmitters;
    std::map<const Object*, std::shared_ptr<IdealAdvisor>> m_advisors;
    std::vector<Transmission> m_recent; ///< a multi-user frame once for each user
    std::vector<Emission> m_emissions;
    Time m_forgotten;
    bool m_hasOnePlaceLoss{false};
    Ptr<ChannelLosses> m_losses{CreateObject<ChannelLosses>()};
    Ptr<PairFadingLossModel> m_fading;
    Ptr<MatrixBasedChannelModel> m_channelModel;
    std::shared_ptr<LinkStore> m_links{std::make_shared<LinkStore>()};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SHARED_AIR_IMPL_H

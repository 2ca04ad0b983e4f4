// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SHARED_AIR_IMPL_H
#define CODED_OFDM_SHARED_AIR_IMPL_H

#include "pair-fading-loss-model.h"

#include "ns3/channel.h"
#include "ns3/wifi-phy.h"

#include <deque>
#include <set>

namespace ns3::codedofdm
{

/** A PHY on a channel. It does not own the PHY, which owns the channel. */
struct Radio
{
    WifiPhy* phy{nullptr};
    double oscillatorPpm{0};
    MobilityModel* mobility{nullptr}; ///< known once the simulation runs
};

/** A frame that is, or just was, on the air. */
struct Transmission
{
    Ptr<const WifiPsdu> psdu;
    const Radio* sender;
    Time start;
    Time forgotten;
    double frequencyHz;
    uint32_t widthMhz;
};

/**
 * What the PHYs of one ns-3 channel share, aggregated to it: the fading, and who sent each frame,
 * which ns-3 does not tell an error rate model.
 */
class SharedAir : public Object
{
  public:
    static TypeId GetTypeId();
    static Ptr<SharedAir> Of(const Ptr<Channel>& channel);

    /** Adds the PHY when it is new. */
    Radio& GetRadio(const Ptr<WifiPhy>& phy);
    /** Adds every Wi-Fi PHY on the channel, whichever helper made it, and follows its node. */
    void FindRadios();

    /** Ends the channel's chain of loss models with this fading. Refuses a second, other one. */
    void AddFading(const std::string& channel, double kFactor, double minSpeed, uint32_t widthMhz);

    /** Null on a channel without fading. */
    PairFadingLossModel* GetFading() const
    {
        return PeekPointer(m_fading);
    }

    /** Null when no Wi-Fi PHY of this channel sent it. */
    const Transmission* Find(const WifiPsdu* psdu) const;
    void SetOscillator(Radio& radio, double ppm);
    /** The largest difference between this radio's oscillator and another's. */
    double GetWidestOffsetPpm(const Radio& radio) const;

  private:
    void DoDispose() override;
    static void OnTransmission(SharedAir* air,
                               Radio* sender,
                               WifiConstPsduMap psdus,
                               WifiTxVector txVector,
                               double powerW);

    std::map<const WifiPhy*, Radio> m_radios;
    std::multiset<double> m_oscillatorsPpm; ///< of the radios
    size_t m_devicesSeen{0};
    std::deque<Transmission> m_recent;
    Ptr<PairFadingLossModel> m_fading;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SHARED_AIR_IMPL_H

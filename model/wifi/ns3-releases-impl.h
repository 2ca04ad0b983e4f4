// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NS3_RELEASES_IMPL_H
#define CODED_OFDM_NS3_RELEASES_IMPL_H

// Everything that differs between the ns-3 releases that the module builds with.

#include "ns3/coded-ofdm-config.h"
#include "ns3/error-rate-model.h"
#include "ns3/he-phy.h"
#include "ns3/he-ppdu.h"
#include "ns3/interference-helper.h"
#include "ns3/ofdm-phy.h"
#include "ns3/ofdm-ppdu.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#if CODED_OFDM_NS3_MINOR >= 37
#include "ns3/eht-phy.h"
#include "ns3/eht-ppdu.h"
#endif

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <utility>

namespace ns3
{
class FrameExchangeManager;
class IdealWifiManager;
class RegularWifiMac;
class WifiMac;
struct WifiRemoteStation;
class WifiRemoteStationManager;
class WifiTxParameters;
} // namespace ns3

namespace ns3::codedofdm::release
{

/** ns3::Ptr, or std::shared_ptr in later releases. */
using EntityPointer = decltype(std::declval<WifiPhy>().GetPhyEntity(WIFI_MOD_CLASS_OFDM));
using EntityMap = std::map<WifiModulationClass, EntityPointer>;

template <typename Entity, typename... Arguments>
auto
CreateEntity(Arguments&&... arguments)
{
    if constexpr (std::is_same_v<EntityPointer, std::shared_ptr<PhyEntity>>)
    {
        return std::make_shared<Entity>(std::forward<Arguments>(arguments)...);
    }
    else
    {
        return Create<Entity>(std::forward<Arguments>(arguments)...);
    }
}

/** A count of MHz: an integer in early releases, and a double later. */
using Width = decltype(std::declval<WifiPhy>().GetChannelWidth());

#if CODED_OFDM_NS3_MINOR <= 35
using Mac = RegularWifiMac;
using Mpdu = WifiMacQueueItem;
#else
using Mac = WifiMac;
using Mpdu = WifiMpdu;
#endif

/** The module gives a scheme no MCSs on ns-3.35, whose modes and standards are built otherwise. */
constexpr bool HAS_SCHEME_MCS = CODED_OFDM_NS3_MINOR >= 37;
/** ns-3.37 has 802.11be devices, but takes each EHT frame for a multi-user one, and aborts. */
constexpr bool SENDS_EHT = CODED_OFDM_NS3_MINOR >= 38;
#if CODED_OFDM_NS3_MINOR >= 37
constexpr WifiModulationClass CLASS_EHT = WIFI_MOD_CLASS_EHT;
using ns3::EhtPhy;
using ns3::EhtPpdu;
constexpr auto GET_EHT_MCS = &EhtPhy::GetEhtMcs;
#else
// No PHY of these releases has this class, so HE's types only keep the code compiling.
constexpr auto CLASS_EHT = static_cast<WifiModulationClass>(WIFI_MOD_CLASS_HE + 1);
using EhtPhy = HePhy;
using EhtPpdu = HePpdu;
constexpr auto GET_EHT_MCS = &HePhy::GetHeMcs;
#endif
constexpr uint32_t WIDEST_MHZ = CODED_OFDM_NS3_MINOR >= 45 ? 320 : 160;

/** WifiPhy::SetOperatingChannel() of ns-3.35 does not tell a subclass. */
constexpr bool HIDES_CHANNEL_SWITCH = CODED_OFDM_NS3_MINOR <= 35;
/** These releases crash on reading a mesh peering frame that lists more than eight rates. */
constexpr bool MESH_HAS_EIGHT_RATES = CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 38;
/** Later releases copy an ACK to every 20 MHz of the frame that it answers, and share the power. */
constexpr bool ANSWERS_ON_20_MHZ = CODED_OFDM_NS3_MINOR <= 37;

// What follows, up to the classes, is in ns3-releases.cc and ns3-releases-mac.cc. Much of it ns-3
// keeps private.

/** The entities through which ns-3 works out every airtime. */
EntityMap& GetStaticEntities();
/** The PHYs of a Wi-Fi or WAVE device; none for any other. */
std::vector<Ptr<WifiPhy>> GetPhys(const Ptr<NetDevice>& device);
/** The MAC of the PHY's device, or those of a WAVE device. */
std::vector<Ptr<Mac>> GetMacs(const WifiPhy& phy);

/** The parts of a MAC that a multi-link device has one of for each link. */
struct MacLink
{
    Mac* mac;
    WifiRemoteStationManager* manager;
    FrameExchangeManager* exchange;
};

/** The link that the PHY now works on; unset between two links, and for a MAC without a manager. */
std::optional<MacLink> FindLink(Mac& mac, const WifiPhy& phy);

/** The PHY that now works on the link. */
WifiPhy* FindPhy(const MacLink& link);

bool IsMultiLink(const WifiPhy& phy);

/** Of the PHY's link, or of its device. */
Address GetAddress(const WifiPhy& phy);

/** The number that the PHY will draw next, which it compares with an MPDU's PER. */
double PeekDraw(const WifiPhy& phy);

/** True for a frame that leaves out some 20 MHz parts of its channel. */
bool IsPunctured(const WifiTxVector& txVector);

Ptr<ErrorRateModel> GetErrorRateModel(const WifiPhy& phy);
/** The PHY's member that holds the frame being received. */
const Ptr<Event>& GetReception(const WifiPhy& phy);
/** The receiver's noise in W over one MHz. */
double GetNoiseDensity(const WifiPhy& phy);
/** Every signal that the PHY has heard since `reception` began or before, that one too. */
void ListSignals(const WifiPhy& phy, const Event& reception, std::vector<const Event*>& signals);

/** Where a user's resource unit lies, in subcarriers from the middle of its frame. */
struct UnitPlace
{
    int first;
    int last;
    uint32_t tones;
};

/** \param primaryIndex of the primary 20 MHz, which tells the halves of 160 MHz apart */
UnitPlace GetUnitPlace(const WifiTxVector& txVector, uint16_t staId, uint8_t primaryIndex = 0);
WifiModeList& GetBasicModes(WifiRemoteStationManager& manager);
/** The linear SNR from which the manager takes each kind of frame. */
std::vector<std::pair<double, WifiTxVector>>& GetIdealThresholds(IdealWifiManager& manager);

/** The MCSs that a manager may send to a station; null for one that it does not know. */
WifiModeList* FindStationMcsList(WifiRemoteStationManager& manager, Mac48Address station);

/** The ACK time in EIFS, up to ns-3.44, where a PHY has one for all frames. */
void SetEifsAckTime(WifiPhy& phy, const Time& ackTime);
/** The same from ns-3.45, where it is set anew for each frame that fails. */
void SetEifsAckTime(Mac& mac, const WifiPhy& phy, const std::function<Time()>& getAckTime);

/** Gives a frame in the making another TXVECTOR. */
void SetTxVector(WifiTxParameters& parameters,
                 const WifiTxVector& txVector,
                 Mac48Address receiver,
                 WifiPhyBand band);

/**
 * Steers clear of two crashes of ns-3.37 to 3.39, which come when a station loses its access point.
 * Make it with the PHY, and keep it as long.
 */
std::shared_ptr<void> GuardAgainstLostAccessPoint(WifiPhy& phy);

/**
 * Up to ns-3.37 an overloaded MAC crashes when frames expire as one under Block Ack is
 * acknowledged. Call this once for each MAC.
 */
void GuardAgainstExpiryAtAck(Mac& mac);

/**
 * An HT, VHT, HE or EHT mode with the class and index of a stock one.
 * \param getLikeMode gives the stock MCS whose code rate and non-HT reference rate it has
 */
WifiMode CreateMcs(const std::string& name,
                   WifiMode stock,
                   const std::function<WifiMode()>& getLikeMode,
                   const std::function<uint16_t()>& getConstellationSize,
                   const std::function<double(const WifiTxVector&, uint16_t)>& getDataBps);
/** A non-HT mode whose rates are the same at every width. */
WifiMode CreateOfdmMode(const std::string& name,
                        WifiModulationClass modulationClass,
                        bool isMandatory,
                        WifiCodeRate codeRate,
                        uint16_t constellationSize,
                        double codeRatio,
                        const std::function<double()>& getDataBps);

/** An OFDM PPDU whose L-SIG is left empty, since it has no code for the rate. */
class BarePpdu : public OfdmPpdu
{
  public:
    BarePpdu(const Ptr<const WifiPsdu>& psdu,
             const WifiTxVector& txVector,
             const WifiPhy& phy,
             uint64_t uid)
#if CODED_OFDM_NS3_MINOR <= 36
        : OfdmPpdu(psdu, txVector, phy.GetPhyBand(), uid, false)
#elif CODED_OFDM_NS3_MINOR <= 38
        : OfdmPpdu(psdu, txVector, phy.GetFrequency(), phy.GetPhyBand(), uid, false)
#else
        : OfdmPpdu(psdu, txVector, phy.GetOperatingChannel(), uid, false)
#endif
    {
    }
};

/** These releases sense a 10 or 5 MHz SpectrumWifiPhy over 20 MHz, and then never send again. */
constexpr bool STALLS_ON_NARROW_SPECTRUM = CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 44;

/** The stock OFDM entity, without that fault. */
class OfdmEntity : public OfdmPhy
{
  public:
    using OfdmPhy::OfdmPhy;

#if CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 44
    Width GetMeasurementChannelWidth(const Ptr<const WifiPpdu> ppdu) const override
    {
        return std::min(OfdmPhy::GetMeasurementChannelWidth(ppdu), m_wifiPhy->GetChannelWidth());
    }
#endif
};

/**
 * A station that loses its part of a multi-user frame takes the others' answers, which have that
 * frame's id, for more of it, though it has dropped their preamble. ns-3 then crashes.
 */
template <typename StockEntity>
class MultiUserEntity : public StockEntity
{
  public:
    using StockEntity::StockEntity;

#if CODED_OFDM_NS3_MINOR >= 37
  protected:
    PhyEntity::PhyFieldRxStatus DoEndReceiveField(WifiPpduField field, Ptr<Event> event) override
    {
        const auto status = StockEntity::DoEndReceiveField(field, event);
        this->m_currentMuPpduUid = status.isSuccess ? this->m_currentMuPpduUid : UINT64_MAX;
        return status;
    }
#endif
};

/** A PHY that is told when it has its standard and stock entities, and when its channel changes. */
template <typename StockPhy>
class TunablePhy : public StockPhy
{
  public:
#if CODED_OFDM_NS3_MINOR <= 35
    void ConfigureStandardAndBand(WifiPhyStandard standard, WifiPhyBand band) override
    {
        Tune([&] { StockPhy::ConfigureStandardAndBand(standard, band); });
    }

    void SetChannelNumber(uint8_t number) override
    {
        Tune([&] { StockPhy::SetChannelNumber(number); });
    }

    void SetFrequency(uint16_t frequencyMhz) override
    {
        Tune([&] { StockPhy::SetFrequency(frequencyMhz); });
    }

    void SetChannelWidth(uint16_t widthMhz) override
    {
        Tune([&] { StockPhy::SetChannelWidth(widthMhz); });
    }
#else
    void ConfigureStandard(WifiStandard standard) override
    {
        Tune([&] { StockPhy::ConfigureStandard(standard); });
    }

    void DoChannelSwitch() override
    {
        Tune([&] { StockPhy::DoChannelSwitch(); });
    }
#endif

#if CODED_OFDM_NS3_MINOR <= 35
    void StartTx(Ptr<WifiPpdu> ppdu) override
    {
        [[maybe_unused]] const auto startStock = [&] { StockPhy::StartTx(ppdu); };
#elif CODED_OFDM_NS3_MINOR <= 37
    void StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector& txVector) override
    {
        [[maybe_unused]] const auto startStock = [&] { StockPhy::StartTx(ppdu, txVector); };
#else
    void StartTx(Ptr<const WifiPpdu> ppdu) override
    {
        [[maybe_unused]] const auto startStock = [&] { StockPhy::StartTx(ppdu); };
#endif
        if constexpr (std::is_same_v<StockPhy, YansWifiPhy>)
        {
#if CODED_OFDM_NS3_MINOR >= 42
            this->m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
#endif
            StaticCast<YansWifiChannel>(this->GetChannel())
                ->Send(this,
                       ppdu,
                       this->GetTxPowerForTransmission(ppdu) + this->GetTxGain() +
                           GetPowerOffsetDb());
        }
        else
        {
            startStock();
        }
    }

  protected:
    virtual void OnTuned() = 0;
    /** What the frame that is being sent radiates beyond ns-3's transmit power. */
    virtual double GetPowerOffsetDb() const = 0;

  private:
    /** These calls make one another before the tuning is complete. */
    void Tune(const std::function<void()>& call)
    {
        const bool isNested = std::exchange(m_isTuning, true);
        call();
        m_isTuning = isNested;
        if (!isNested && !this->m_phyEntities.empty())
        {
            OnTuned();
        }
    }

    bool m_isTuning{false};
};

/** A rate manager that is asked for a data frame's TXVECTOR alike in all releases. */
template <typename Manager>
class RateManager : public Manager
{
    virtual WifiTxVector ChooseDataVector(WifiRemoteStation* station, uint32_t allowedMhz) = 0;

#if CODED_OFDM_NS3_MINOR <= 35
    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station) override
    {
        return ChooseDataVector(station, this->GetPhy()->GetChannelWidth());
    }
#else
    WifiTxVector DoGetDataTxVector(WifiRemoteStation* station, Width allowed) override
    {
        return ChooseDataVector(station, static_cast<uint32_t>(allowed));
    }
#endif
};

/** A guard interval is a count of nanoseconds in early releases, and a Time later. */
template <typename Guard>
uint32_t
ToNs(const Guard& guard)
{
    if constexpr (std::is_arithmetic_v<Guard>)
    {
        return static_cast<uint32_t>(guard);
    }
    else
    {
        return static_cast<uint32_t>(guard.GetNanoSeconds());
    }
}

inline uint32_t
GetGuardNs(const WifiTxVector& txVector)
{
    return ToNs(txVector.GetGuardInterval());
}

inline void
SetGuardNs(WifiTxVector& txVector, uint32_t guardNs)
{
    const auto set = [guardNs](auto& target) {
        if constexpr (std::is_arithmetic_v<decltype(target.GetGuardInterval())>)
        {
            target.SetGuardInterval(guardNs);
        }
        else
        {
            target.SetGuardInterval(NanoSeconds(guardNs));
        }
    };
    set(txVector);
}

/** Over the receiver's whole channel. */
inline double
GetPowerW(const Event& signal)
{
#if CODED_OFDM_NS3_MINOR <= 42
    return signal.GetRxPowerW();
#else
    return signal.GetRxPower();
#endif
}

/** Of a PHY or a TXVECTOR. */
template <typename Holder>
uint32_t
GetWidthMhz(const Holder& holder)
{
    return static_cast<uint32_t>(holder.GetChannelWidth());
}

#if CODED_OFDM_NS3_MINOR <= 35
constexpr WifiStandard STANDARD_N = WIFI_STANDARD_80211n_5GHZ;
constexpr WifiStandard STANDARD_AX = WIFI_STANDARD_80211ax_5GHZ;
#else
constexpr WifiStandard STANDARD_N = WIFI_STANDARD_80211n;
constexpr WifiStandard STANDARD_AX = WIFI_STANDARD_80211ax;
#endif

/** Simulator::Schedule() for a lambda, which ns-3.35 does not take. */
inline void
Schedule(const Time& delay, const std::function<void()>& action)
{
    Simulator::Schedule(
        delay,
        +[](const std::function<void()>& due) { due(); },
        action);
}

/** A value of ChannelSettings, which ns-3.35 lacks. */
inline StringValue
DescribeChannel(uint8_t channelNumber, uint32_t widthMhz, WifiPhyBand band)
{
    const char* bandName = band == WIFI_PHY_BAND_2_4GHZ ? "BAND_2_4GHZ"
                           : band == WIFI_PHY_BAND_6GHZ ? "BAND_6GHZ"
                                                        : "BAND_5GHZ";
    return StringValue("{" + std::to_string(channelNumber) + ", " + std::to_string(widthMhz) +
                       ", " + bandName + ", 0}");
}

inline void
Tune(WifiPhy& phy, uint8_t channelNumber, uint32_t widthMhz, [[maybe_unused]] WifiPhyBand band)
{
#if CODED_OFDM_NS3_MINOR <= 35
    phy.SetOperatingChannel(channelNumber, 0, widthMhz);
    phy.SetChannelNumber(channelNumber); // which a subclass hears of
#else
    phy.SetAttribute("ChannelSettings", DescribeChannel(channelNumber, widthMhz, band));
#endif
}

/** Tunes a helper's PHYs to a channel of this width; number 0 is the band's default. */
inline void
SetChannelWidth(WifiPhyHelper& helper,
                uint32_t widthMhz,
                [[maybe_unused]] WifiPhyBand band = WIFI_PHY_BAND_5GHZ,
                uint8_t number = 0)
{
#if CODED_OFDM_NS3_MINOR <= 35
    helper.Set("ChannelWidth", UintegerValue(widthMhz));
    if (number != 0)
    {
        helper.Set("ChannelNumber", UintegerValue(number));
    }
#else
    helper.Set("ChannelSettings", DescribeChannel(number, widthMhz, band));
#endif
}

} // namespace ns3::codedofdm::release

#endif // CODED_OFDM_NS3_RELEASES_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NS3_RELEASES_IMPL_H
#define CODED_OFDM_NS3_RELEASES_IMPL_H

// Everything that differs between the ns-3 releases that the module builds with.

#include "ns3/coded-ofdm-config.h"
#include "ns3/interference-helper.h"
#include "ns3/ofdm-phy.h"
#include "ns3/ofdm-ppdu.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <functional>
#include <map>
#include <memory>
#include <utility>

namespace ns3::codedofdm::release
{

/** ns3::Ptr, or std::shared_ptr in later releases. */
using EntityPointer = decltype(std::declval<WifiPhy>().GetPhyEntity(WIFI_MOD_CLASS_OFDM));
using EntityMap = std::map<WifiModulationClass, EntityPointer>;

template <typename Entity, typename... Arguments>
EntityPointer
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

/**
 * The entities through which ns-3 works out every airtime. It has no call that replaces one, so
 * this reaches the private map through an explicit instantiation, which may name private members.
 */
EntityMap& GetStaticEntities();

template <auto MEMBER>
struct StaticEntityAccess
{
    friend EntityMap& GetStaticEntities()
    {
#if CODED_OFDM_NS3_MINOR <= 35
        return *MEMBER;
#else
        return MEMBER();
#endif
    }
};

#if CODED_OFDM_NS3_MINOR <= 35
#define CODED_OFDM_STATIC_ENTITIES &ns3::WifiPhy::m_staticPhyEntities
#else
#define CODED_OFDM_STATIC_ENTITIES &ns3::WifiPhy::GetStaticPhyEntities
#endif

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
    using Width = decltype(std::declval<WifiPhy>().GetChannelWidth());

    Width GetMeasurementChannelWidth(const Ptr<const WifiPpdu> ppdu) const override
    {
        return std::min(OfdmPhy::GetMeasurementChannelWidth(ppdu), m_wifiPhy->GetChannelWidth());
    }
#endif
};

/** A PHY that is told when it has its standard, its channel and its stock entities. */
template <typename StockPhy>
class ConfigurablePhy : public StockPhy
{
  public:
#if CODED_OFDM_NS3_MINOR <= 35
    void ConfigureStandardAndBand(WifiPhyStandard standard, WifiPhyBand band) override
    {
        StockPhy::ConfigureStandardAndBand(standard, band);
        OnStandardConfigured();
    }
#else
    void ConfigureStandard(WifiStandard standard) override
    {
        // The first call tunes the PHY, which calls this again before the tuning is complete.
        const bool isNested = std::exchange(m_isConfiguring, true);
        StockPhy::ConfigureStandard(standard);
        m_isConfiguring = isNested;
        if (!isNested)
        {
            OnStandardConfigured();
        }
    }

  private:
    bool m_isConfiguring{false};
#endif

  protected:
    /** May be called more than once. */
    virtual void OnStandardConfigured() = 0;

    Ptr<ErrorRateModel> GetOwnErrorRateModel() const
    {
#if CODED_OFDM_NS3_MINOR <= 35
        return this->m_interference.GetErrorRateModel();
#else
        return this->m_interference->GetErrorRateModel();
#endif
    }
};

/** The protected factories of a PHY helper with one link. */
class HelperAccess : public WifiPhyHelper
{
  public:
    static ObjectFactory& GetPhyFactory(WifiPhyHelper& helper)
    {
#if CODED_OFDM_NS3_MINOR <= 38
        return GetFirst(helper.*(&HelperAccess::m_phy));
#else
        return GetFirst(helper.*(&HelperAccess::m_phys));
#endif
    }

    static ObjectFactory& GetErrorModelFactory(WifiPhyHelper& helper)
    {
        return GetFirst(helper.*(&HelperAccess::m_errorRateModel));
    }

  private:
    static ObjectFactory& GetFirst(ObjectFactory& factory)
    {
        return factory;
    }

    static ObjectFactory& GetFirst(std::vector<ObjectFactory>& factories)
    {
        return factories.front();
    }
};

inline uint32_t
GetGuardNs(const WifiTxVector& txVector)
{
    // A count of nanoseconds in early releases, and a Time later.
    const auto toNs = [](auto guard) {
        if constexpr (std::is_arithmetic_v<decltype(guard)>)
        {
            return static_cast<uint32_t>(guard);
        }
        else
        {
            return static_cast<uint32_t>(guard.GetNanoSeconds());
        }
    };
    return toNs(txVector.GetGuardInterval());
}

/** A non-HT mode whose rates are the same at every width. */
inline WifiMode
CreateOfdmMode(const std::string& name,
               bool isMandatory,
               WifiCodeRate codeRate,
               uint16_t constellationSize,
               uint64_t codedBps,
               uint64_t dataBps)
{
    struct Constant
    {
        static WifiCodeRate GetCodeRate(WifiCodeRate value)
        {
            return value;
        }

        static uint16_t GetSize(uint16_t value)
        {
            return value;
        }

        static uint64_t GetRate(uint64_t bps,
                                const WifiTxVector& /* txVector */,
                                uint16_t /* staId */)
        {
            return bps;
        }
#if CODED_OFDM_NS3_MINOR <= 35
        static uint64_t GetRateAt(uint64_t bps,
                                  uint16_t /* width */,
                                  uint16_t /* guard */,
                                  uint8_t /* nss */)
        {
            return bps;
        }
#endif
    };

    return WifiModeFactory::CreateWifiMode(name,
                                           WIFI_MOD_CLASS_OFDM,
                                           isMandatory,
                                           MakeBoundCallback(&Constant::GetCodeRate, codeRate),
                                           MakeBoundCallback(&Constant::GetSize, constellationSize),
#if CODED_OFDM_NS3_MINOR <= 35
                                           MakeBoundCallback(&Constant::GetRateAt, codedBps),
                                           MakeBoundCallback(&Constant::GetRate, codedBps),
                                           MakeBoundCallback(&Constant::GetRateAt, dataBps),
                                           MakeBoundCallback(&Constant::GetRate, dataBps),
                                           MakeCallback(&OfdmPhy::IsModeAllowed));
#else
                                           MakeBoundCallback(&Constant::GetRate, codedBps),
                                           MakeBoundCallback(&Constant::GetRate, dataBps),
                                           MakeCallback(&OfdmPhy::IsAllowed));
#endif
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

/** Tunes a helper's PHYs to the default 5 GHz channel of this width. */
inline void
SetChannelWidth(WifiPhyHelper& helper, uint32_t widthMhz)
{
#if CODED_OFDM_NS3_MINOR <= 35
    helper.Set("ChannelWidth", UintegerValue(widthMhz));
#else
    helper.Set("ChannelSettings",
               StringValue("{0, " + std::to_string(widthMhz) + ", BAND_5GHZ, 0}"));
#endif
}

} // namespace ns3::codedofdm::release

#endif // CODED_OFDM_NS3_RELEASES_IMPL_H

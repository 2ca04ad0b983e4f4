// SPDX-License-Identifier: GPL-2.0-only

#include "ns3-releases-impl.h"

#include "ns3/channel-access-manager.h"
#include "ns3/ideal-wifi-manager.h"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/qos-txop.h"
#include "ns3/sta-wifi-mac.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-parameters.h"

#include <cmath>
#include <utility>

namespace ns3::codedofdm::release
{

/** An explicit instantiation may name a private member. Name() then gives a pointer to it. */
#define CODED_OFDM_EXPOSE(Name, member)                                                            \
    auto Name();                                                                                   \
    template <auto MEMBER>                                                                         \
    struct Name##Access                                                                            \
    {                                                                                              \
        friend auto Name()                                                                         \
        {                                                                                          \
            return MEMBER;                                                                         \
        }                                                                                          \
    };                                                                                             \
    template struct Name##Access<&member> // NOLINT(bugprone-macro-parentheses)

CODED_OFDM_EXPOSE(PhyInterference, WifiPhy::m_interference);
CODED_OFDM_EXPOSE(PhyReception, WifiPhy::m_currentEvent);
CODED_OFDM_EXPOSE(NoiseFigure, InterferenceHelper::m_noiseFigure);
#if CODED_OFDM_NS3_MINOR <= 38
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_niChangesPerBand);
#elif CODED_OFDM_NS3_MINOR <= 48
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_niChanges);
#else
CODED_OFDM_EXPOSE(PowerSteps, InterferenceHelper::m_bandStates);
#endif
CODED_OFDM_EXPOSE(ManagerBasicModes, WifiRemoteStationManager::m_bssBasicRateSet);
CODED_OFDM_EXPOSE(IdealThresholds, IdealWifiManager::m_thresholds);
CODED_OFDM_EXPOSE(ManagerStates, WifiRemoteStationManager::m_states);
#if CODED_OFDM_NS3_MINOR <= 35
CODED_OFDM_EXPOSE(StaticEntities, WifiPhy::m_staticPhyEntities);
#else
CODED_OFDM_EXPOSE(StaticEntities, WifiPhy::GetStaticPhyEntities);
#endif
#if CODED_OFDM_NS3_MINOR <= 44
CODED_OFDM_EXPOSE(PhyAckTime, WifiPhy::m_ackTxTime);
#else
CODED_OFDM_EXPOSE(AccessEifs, ChannelAccessManager::m_eifsNoDifs);
#endif
#if CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 39
CODED_OFDM_EXPOSE(StationRequestTimer, StaWifiMac::m_assocRequestEvent);
#endif

#if CODED_OFDM_NS3_MINOR == 37
CODED_OFDM_EXPOSE(AckAgreements, BlockAckManager::m_agreements);
#endif

namespace
{

/** What a container attribute holds. The module does not link with WAVE, whose device has two. */
template <typename Item>
std::vector<Ptr<Item>>
GetItems(const NetDevice& device, const std::string& attribute)
{
    ObjectPtrContainerValue value;
    std::vector<Ptr<Item>> items;
    if (device.GetAttributeFailSafe(attribute, value))
    {
        for (auto entry = value.Begin(); entry != value.End(); ++entry)
        {
            items.push_back(DynamicCast<Item>(entry->second));
        }
    }
    return items;
}

const InterferenceHelper&
GetInterference(const WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return phy.*PhyInterference();
#else
    return *(phy.*PhyInterference());
#endif
}

/** To 8 b/s, since ns-3 takes a rate that ends in the bits of 121 to 127 for a BSS selector. */
uint64_t
RoundRate(double bps)
{
    return 8 * static_cast<uint64_t>(std::llround(bps / 8));
}

/** ns-3.35 makes no callback of a lambda. */
template <typename Result, typename... Arguments>
Callback<Result, Arguments...>
ToCallback(std::function<Result(Arguments...)> function)
{
    struct Holder : SimpleRefCount<Holder>
    {
        Result Call(Arguments... arguments)
        {
            return held(arguments...);
        }

        std::function<Result(Arguments...)> held;
    };

    const auto holder = Create<Holder>();
    holder->held = std::move(function);
    return MakeCallback(&Holder::Call, holder);
}

#if CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 39
/**
 * A station that misses its beacons turns its PHY off and on. That flushes its queues, which fails
 * on expired frames, and forgets the access point, though a request to it may still time out. The
 * range at which beacons come and data fails, which preamble detection hides, brings on both.
 */
class LostAccessPointGuard : public WifiPhyListener
{
  public:
    explicit LostAccessPointGuard(const WifiPhy& phy)
        : m_phy(phy)
    {
    }

    void NotifyOff() override
    {
        for (const auto& mac : GetMacs(m_phy))
        {
            for (const AcIndex category : {AC_BE, AC_BK, AC_VI, AC_VO, AC_BE_NQOS})
            {
                if (const Ptr<Txop> txop = category == AC_BE_NQOS ? mac->GetTxop()
                                           : mac->GetQosSupported()
                                               ? Ptr<Txop>(mac->GetQosTxop(category))
                                               : nullptr)
                {
                    txop->GetWifiMacQueue()->WipeAllExpiredMpdus();
                }
            }
            if (DynamicCast<StaWifiMac>(mac) && !std::exchange(m_isWatching, true))
            {
                mac->TraceConnectWithoutContext(
                    "DeAssoc",
                    MakeBoundCallback(&CancelRequest, static_cast<StaWifiMac*>(PeekPointer(mac))));
            }
        }
    }

    // clang-format off
    void NotifyRxStart(Time) override {}
    void NotifyRxEndOk() override {}
    void NotifyRxEndError() override {}
    void NotifyTxStart(Time, double) override {}
    void NotifyCcaBusyStart(Time, WifiChannelListType, const std::vector<Time>&) override {}
    void NotifySwitchingStart(Time) override {}
    void NotifySleep() override {}
    void NotifyWakeup() override {}
    void NotifyOn() override {}

    // clang-format on

  private:
    static void CancelRequest(StaWifiMac* mac, Mac48Address /* accessPoint */)
    {
        (mac->*StationRequestTimer()).Cancel();
    }

    const WifiPhy& m_phy;
    bool m_isWatching{false};
};
#endif

#if CODED_OFDM_NS3_MINOR <= 37
/**
 * Taking an acknowledged frame from the queue expires others. The Block Ack manager then erases the
 * frame from its list of those in flight, and goes on to erase it again. This holds the news of
 * such an expiry back until the ACK has been dealt with, as ns-3.38 does with all of them.
 */
struct ExpiryGuard : SimpleRefCount<ExpiryGuard>
{
    void OnDequeue(Ptr<const Mpdu> mpdu)
    {
        dequeued = mpdu;
    }

    void OnExpiry(Ptr<const Mpdu> mpdu)
    {
        if (IsErasing(*mpdu))
        {
            Simulator::ScheduleNow(&BlockAckManager::NotifyDiscardedMpdu, manager, mpdu);
        }
        else
        {
            manager->NotifyDiscardedMpdu(mpdu);
        }
    }

    bool IsErasing(const Mpdu& expired) const
    {
#if CODED_OFDM_NS3_MINOR <= 35
        return expired.IsInFlight();
#else
        const WifiMacHeader& header = expired.GetHeader();
        const auto& agreements = (*manager).*AckAgreements();
        const auto own = header.IsQosData()
                             ? agreements.find({header.GetAddr1(), header.GetQosTid()})
                             : agreements.end();
        return own != agreements.end() && PeekPointer(dequeued) != &expired &&
               std::count(own->second.second.begin(), own->second.second.end(), dequeued) > 0;
#endif
    }

    BlockAckManager* manager{nullptr}; ///< which lives as long as the queue
    Ptr<const Mpdu> dequeued;
};
#endif

} // namespace

void
GuardAgainstExpiryAtAck([[maybe_unused]] Mac& mac)
{
#if CODED_OFDM_NS3_MINOR <= 37
    for (const char* name : {"BE_Txop", "BK_Txop", "VI_Txop", "VO_Txop"})
    {
        PointerValue value;
        mac.GetAttribute(name, value);
        if (const auto txop = value.Get<QosTxop>())
        {
            const auto guard = Create<ExpiryGuard>();
            guard->manager = PeekPointer(txop->GetBaManager());
            const auto queue = txop->GetWifiMacQueue();
            queue->TraceDisconnectWithoutContext(
                "Expired",
                MakeCallback(&BlockAckManager::NotifyDiscardedMpdu, txop->GetBaManager()));
            queue->TraceConnectWithoutContext("Expired",
                                              MakeCallback(&ExpiryGuard::OnExpiry, guard));
            queue->TraceConnectWithoutContext("Dequeue",
                                              MakeCallback(&ExpiryGuard::OnDequeue, guard));
        }
    }
#endif
}

EntityMap&
GetStaticEntities()
{
#if CODED_OFDM_NS3_MINOR <= 35
    return *StaticEntities();
#else
    return StaticEntities()();
#endif
}

std::vector<Ptr<WifiPhy>>
GetPhys(const Ptr<NetDevice>& device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
#if CODED_OFDM_NS3_MINOR <= 35
    return wifi && wifi->GetPhy() ? std::vector{wifi->GetPhy()}
                                  : GetItems<WifiPhy>(*device, "PhyEntities");
#else
    return wifi ? wifi->GetPhys() : std::vector<Ptr<WifiPhy>>();
#endif
}

std::vector<Ptr<Mac>>
GetMacs(const WifiPhy& phy)
{
    const Ptr<NetDevice> device = phy.GetDevice();
    auto macs = device ? GetItems<Mac>(*device, "MacEntities") : std::vector<Ptr<Mac>>();
    if (const auto wifi = DynamicCast<WifiNetDevice>(device);
        macs.empty() && wifi && wifi->GetMac())
    {
        macs.push_back(DynamicCast<Mac>(wifi->GetMac()));
    }
    return macs;
}

Ptr<ErrorRateModel>
GetErrorRateModel(const WifiPhy& phy)
{
    const auto& interference = phy.*PhyInterference();
#if CODED_OFDM_NS3_MINOR <= 35
    return interference.GetErrorRateModel();
#else
    return interference ? interference->GetErrorRateModel() : nullptr;
#endif
}

const Ptr<Event>&
GetReception(const WifiPhy& phy)
{
    return phy.*PhyReception();
}

double
GetNoiseDensity(const WifiPhy& phy)
{
    return 1.3803e-23 * 290 * 1e6 * (GetInterference(phy).*NoiseFigure());
}

void
ListSignals(const WifiPhy& phy, const Event& reception, std::vector<const Event*>& signals)
{
#if CODED_OFDM_NS3_MINOR <= 42
    const auto& bands = reception.GetRxPowerWPerBand();
#else
    const auto& bands = reception.GetRxPowerPerBand();
#endif
    // Each band lists every signal, and keeps its end where it has forgotten its start.
    signals.clear();
    const auto& band = (GetInterference(phy).*PowerSteps()).at(bands.begin()->first);
#if CODED_OFDM_NS3_MINOR <= 48
    for (const auto& [time, step] : band)
#else
    for (const auto& [time, step] : band.niChanges)
#endif
    {
        if (const Event* signal = PeekPointer(step.GetEvent());
            signal != nullptr && time == signal->GetEndTime() && time > signal->GetStartTime())
        {
            signals.push_back(signal);
        }
    }
}

UnitPlace
GetUnitPlace(const WifiTxVector& txVector, uint16_t staId, uint8_t primaryIndex)
{
    auto unit = txVector.GetRu(staId);
    const auto width = txVector.GetChannelWidth();
#if CODED_OFDM_NS3_MINOR <= 37
    unit.SetPhyIndex(width, primaryIndex);
    const auto runs = HeRu::GetSubcarrierGroup(width, unit.GetRuType(), unit.GetPhyIndex());
#elif CODED_OFDM_NS3_MINOR <= 44
    const auto runs =
        HeRu::GetSubcarrierGroup(width, unit.GetRuType(), unit.GetPhyIndex(width, primaryIndex));
#else
    const auto runs = WifiRu::GetSubcarrierGroup(width,
                                                 WifiRu::GetRuType(unit),
                                                 WifiRu::GetPhyIndex(unit, width, primaryIndex),
                                                 WIFI_MOD_CLASS_HE);
#endif
    UnitPlace place{runs.front().first, runs.back().second, 0};
    for (const auto& [first, last] : runs)
    {
        place.tones += last - first + 1;
    }
    return place;
}

WifiModeList&
GetBasicModes(WifiRemoteStationManager& manager)
{
    return manager.*ManagerBasicModes();
}

std::vector<std::pair<double, WifiTxVector>>&
GetIdealThresholds(IdealWifiManager& manager)
{
    return manager.*IdealThresholds();
}

WifiModeList*
FindStationMcsList(WifiRemoteStationManager& manager, Mac48Address station)
{
    auto& states = manager.*ManagerStates();
    const auto state = states.find(station);
    return state == states.end() ? nullptr : &state->second->m_operationalMcsSet;
}

void
SetEifsAckTime([[maybe_unused]] WifiPhy& phy, [[maybe_unused]] const Time& ackTime)
{
#if CODED_OFDM_NS3_MINOR <= 44
    phy.*PhyAckTime() = ackTime;
#endif
}

void
SetEifsAckTime([[maybe_unused]] Mac& mac, [[maybe_unused]] const std::function<Time()>& getAckTime)
{
#if CODED_OFDM_NS3_MINOR >= 45
    (*mac.GetChannelAccessManager()).*AccessEifs() = mac.GetWifiPhy()->GetSifs() + getAckTime();
#endif
}

void
SetTxVector(WifiTxParameters& parameters,
            const WifiTxVector& txVector,
            [[maybe_unused]] Mac48Address receiver,
            [[maybe_unused]] WifiPhyBand band)
{
    parameters.m_txVector = txVector;
#if CODED_OFDM_NS3_MINOR >= 42
    // These releases work out the airtime first.
    if (parameters.m_txDuration)
    {
        parameters.m_txDuration =
            WifiPhy::CalculateTxDuration(parameters.GetSize(receiver), txVector, band);
    }
#endif
}

std::shared_ptr<void>
GuardAgainstLostAccessPoint([[maybe_unused]] WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR >= 37 && CODED_OFDM_NS3_MINOR <= 39
    // Listeners are told in turn, and this one must come before the MAC's.
    auto guard = std::make_shared<LostAccessPointGuard>(phy);
    phy.RegisterListener(guard.get());
    return guard;
#else
    return nullptr;
#endif
}

WifiMode
CreateMcs([[maybe_unused]] const std::string& name,
          WifiMode stock,
          [[maybe_unused]] const std::function<WifiMode()>& getLikeMode,
          [[maybe_unused]] const std::function<uint16_t()>& getConstellationSize,
          [[maybe_unused]] const std::function<double(const WifiTxVector&, uint16_t)>& getDataBps)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return stock;
#else
    using Rate = std::function<uint64_t(const WifiTxVector&, uint16_t)>;
    const Rate getData = [=](const WifiTxVector& txVector, uint16_t staId) {
        return RoundRate(getDataBps(txVector, staId));
    };
    const Rate getCoded = [=](const WifiTxVector& txVector, uint16_t staId) {
        const WifiMode like = getLikeMode();
        return RoundRate(getDataBps(txVector, staId) * static_cast<double>(like.GetPhyRate(40)) /
                         static_cast<double>(like.GetDataRate(40)));
    };
    return WifiModeFactory::CreateWifiMcs(
        name,
        stock.GetMcsValue(),
        stock.GetModulationClass(),
        false,
        ToCallback(std::function([=] { return getLikeMode().GetCodeRate(); })),
        ToCallback(getConstellationSize),
        ToCallback(getCoded),
        ToCallback(getData),
        ToCallback(std::function([=] { return getLikeMode().GetNonHtReferenceRate(); })),
        // Managers tell a valid MCS by its name, and would miss one that this forbade.
        MakeCallback(&OfdmPhy::IsAllowed));
#endif
}

WifiMode
CreateOfdmMode(const std::string& name,
               WifiModulationClass modulationClass,
               bool isMandatory,
               WifiCodeRate codeRate,
               uint16_t constellationSize,
               double codeRatio,
               const std::function<double()>& getDataBps)
{
    const auto getData = [=](auto&&...) { return RoundRate(getDataBps()); };
    const auto getCoded = [=](auto&&...) { return RoundRate(getDataBps() / codeRatio); };
    using Rate = std::function<uint64_t(const WifiTxVector&, uint16_t)>;
#if CODED_OFDM_NS3_MINOR <= 35
    using RateAt = std::function<uint64_t(uint16_t, uint16_t, uint8_t)>;
#endif
    return WifiModeFactory::CreateWifiMode(
        name,
        modulationClass,
        isMandatory,
        ToCallback(std::function([=] { return codeRate; })),
        ToCallback(std::function([=] { return constellationSize; })),
#if CODED_OFDM_NS3_MINOR <= 35
        ToCallback(RateAt(getCoded)),
        ToCallback(Rate(getCoded)),
        ToCallback(RateAt(getData)),
        ToCallback(Rate(getData)),
        MakeCallback(&OfdmPhy::IsModeAllowed));
#else
        ToCallback(Rate(getCoded)),
        ToCallback(Rate(getData)),
        MakeCallback(&OfdmPhy::IsAllowed));
#endif
}

} // namespace ns3::codedofdm::release

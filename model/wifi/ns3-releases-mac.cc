// SPDX-License-Identifier: GPL-2.0-only

// The part of ns3-releases-impl.h that deals with the MAC.

#include "ns3-releases-impl.h"
#include "private-access-impl.h"

#include "ns3/channel-access-manager.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ideal-wifi-manager.h"
#include "ns3/pointer.h"
#include "ns3/qos-txop.h"
#include "ns3/sta-wifi-mac.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-listener.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-parameters.h"

#include <utility>

namespace ns3::codedofdm::release
{

CODED_OFDM_EXPOSE(ManagerBasicModes, WifiRemoteStationManager::m_bssBasicRateSet);
CODED_OFDM_EXPOSE(IdealThresholds, IdealWifiManager::m_thresholds);
CODED_OFDM_EXPOSE(ManagerStates, WifiRemoteStationManager::m_states);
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

std::optional<MacLink>
FindLink(Mac& mac, [[maybe_unused]] const WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR <= 35
    const MacLink link{&mac,
                       PeekPointer(mac.GetWifiRemoteStationManager()),
                       PeekPointer(mac.GetFrameExchangeManager())};
#else
#if CODED_OFDM_NS3_MINOR <= 39
    const auto& phys = mac.GetDevice()->GetPhys();
    const std::optional<uint8_t> id = std::find(phys.begin(), phys.end(), &phy) - phys.begin();
#else
    const std::optional<uint8_t> id = mac.GetLinkForPhy(Ptr<const WifiPhy>(&phy));
#endif
    if (!id)
    {
        return std::nullopt;
    }
    const MacLink link{&mac,
                       PeekPointer(mac.GetWifiRemoteStationManager(*id)),
                       PeekPointer(mac.GetFrameExchangeManager(*id))};
#endif
    return link.manager != nullptr ? std::optional(link) : std::nullopt;
}

WifiPhy*
FindPhy(const MacLink& link)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return PeekPointer(link.mac->GetWifiPhy());
#else
    const auto id = link.mac->GetNLinks() > 1
                        ? link.mac->GetLinkIdByAddress(link.exchange->GetAddress())
                        : std::nullopt;
    return PeekPointer(link.mac->GetWifiPhy(id.value_or(0)));
#endif
}

bool
IsMultiLink([[maybe_unused]] const WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR <= 35
    return false;
#else
    return phy.GetDevice() && phy.GetDevice()->GetNPhys() > 1;
#endif
}

Address
GetAddress(const WifiPhy& phy)
{
#if CODED_OFDM_NS3_MINOR >= 37
    const auto link =
        IsMultiLink(phy)
            ? FindLink(*StaticCast<Mac>(StaticCast<WifiNetDevice>(phy.GetDevice())->GetMac()), phy)
            : std::nullopt;
    if (link)
    {
        return link->exchange->GetAddress();
    }
#endif
    return phy.GetDevice()->GetAddress();
}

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
SetEifsAckTime([[maybe_unused]] Mac& mac,
               [[maybe_unused]] const WifiPhy& phy,
               [[maybe_unused]] const std::function<Time()>& getAckTime)
{
#if CODED_OFDM_NS3_MINOR >= 45
    const uint8_t link = mac.GetLinkForPhy(Ptr<const WifiPhy>(&phy)).value_or(0);
    (*mac.GetChannelAccessManager(link)).*AccessEifs() = phy.GetSifs() + getAckTime();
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

} // namespace ns3::codedofdm::release

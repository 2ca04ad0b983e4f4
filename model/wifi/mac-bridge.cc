// SPDX-License-Identifier: GPL-2.0-only

#include "mac-bridge-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ideal-wifi-manager.h"
#include "ns3/log.h"
#include "ns3/script-error.h"
#include "ns3/wifi-protection-manager.h"
#include "ns3/wifi-protection.h"
#include "ns3/wifi-tx-parameters.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/**
 * The MAC's own protection manager, behind the bridge. It is the one replaceable object that the
 * MAC asks about every frame, after the mode is chosen and before any timer or duration is set.
 */
class BridgedProtection : public WifiProtectionManager
{
  public:
    BridgedProtection(const release::MacLink& link, Ptr<WifiProtectionManager> own)
        : m_link(link),
          m_own(own)
    {
        SetWifiMac(link.mac);
    }

    std::unique_ptr<WifiProtection> TryAddMpdu(Ptr<const release::Mpdu> mpdu,
                                               const WifiTxParameters& parameters) override
    {
        // They are a variable of the caller's.
        GetBridge().OnFrame(m_link, *mpdu, const_cast<WifiTxParameters&>(parameters));
        return Mend(m_own->TryAddMpdu(mpdu, parameters), *mpdu, parameters);
    }

    std::unique_ptr<WifiProtection> TryAggregateMsdu(Ptr<const release::Mpdu> msdu,
                                                     const WifiTxParameters& parameters) override
    {
        return Mend(m_own->TryAggregateMsdu(msdu, parameters), *msdu, parameters);
    }

  private:
    std::unique_ptr<WifiProtection> Mend(std::unique_ptr<WifiProtection> protection,
                                         const release::Mpdu& mpdu,
                                         const WifiTxParameters& parameters) const
    {
        if (protection && !parameters.m_txVector.IsMu())
        {
            GetBridge().OnProtection(m_link, mpdu, parameters.m_txVector, *protection);
        }
        return protection;
    }

    void DoDispose() override
    {
        m_own->Dispose();
        WifiProtectionManager::DoDispose();
    }

    /** The PHYs of a multi-link device may move from link to link. */
    const MacBridge& GetBridge() const
    {
        return dynamic_cast<const BridgedPhy&>(*release::FindPhy(m_link)).GetBridge();
    }

    release::MacLink m_link;
    Ptr<WifiProtectionManager> m_own;
};

void
ForEachModeAttribute(const WifiRemoteStationManager& manager,
                     const std::function<void(const std::string&, WifiMode)>& visit)
{
    for (const char* name : {"DataMode", "ControlMode", "NonUnicastMode"})
    {
        if (WifiModeValue value; manager.GetAttributeFailSafe(name, value) &&
                                 value.Get().GetUid() != WifiMode().GetUid())
        {
            visit(name, value.Get());
        }
    }
}

Time
GetAckTime(WifiMode mode, const WifiPhy& phy)
{
    constexpr uint32_t ACK_BYTES = 14;
    WifiTxVector txVector;
    txVector.SetMode(mode);
    txVector.SetPreambleType(WIFI_PREAMBLE_LONG);
    txVector.SetChannelWidth(phy.GetChannelWidth());
    return WifiPhy::CalculateTxDuration(ACK_BYTES, txVector, phy.GetPhyBand());
}

} // namespace

MacBridge::MacBridge(WifiPhy& phy, const PhyModes& modes)
    : m_phy(phy),
      m_modes(modes)
{
}

void
MacBridge::Connect(bool hasNewModes)
{
    m_macs.clear();
    // Only on 802.11p does ns-3 need help with its own modes.
    const bool isNeeded =
        m_modes.GetSetting().scheme != STOCK_SCHEME || m_phy.GetChannelWidth() < 20;
    if (FindScheme(m_phy.GetDefaultMode()))
    {
        release::SetEifsAckTime(m_phy, GetAckTime(m_phy.GetDefaultMode(), m_phy));
    }
    for (const auto& mac : release::GetMacs(m_phy))
    {
        const auto link = release::FindLink(*mac, m_phy);
        if (!link)
        {
            continue;
        }
        WifiRemoteStationManager& manager = *link->manager;
        ForEachModeAttribute(manager, [](const std::string& name, WifiMode mode) {
            Require(release::SENDS_EHT || mode.GetModulationClass() != release::CLASS_EHT,
                    name,
                    "=",
                    mode,
                    ": this release of ns-3 cannot send EHT frames; allowed: an HE MCS, or ns-3.38 "
                    "or later");
        });
        if (!isNeeded)
        {
            continue;
        }
        m_macs.push_back(PeekPointer(mac));
        if (const auto own = link->exchange ? link->exchange->GetProtectionManager() : nullptr;
            own && !DynamicCast<BridgedProtection>(own))
        {
            link->exchange->SetProtectionManager(CreateObject<BridgedProtection>(*link, own));
        }
        if (hasNewModes)
        {
            const WifiModeList basic = release::GetBasicModes(manager);
            manager.SetupPhy(&m_phy);
            release::GetBasicModes(manager) = basic;
        }
        MapAttributes(manager);
        MapBasicModes(*link);
    }
}

void
MacBridge::MapAttributes(WifiRemoteStationManager& manager) const
{
    ForEachModeAttribute(manager, [&](const std::string& name, WifiMode mode) {
        manager.SetAttribute(name,
                             WifiModeValue(m_modes.Map(mode, name + "=", name == "ControlMode")));
    });
}

void
MacBridge::MapBasicModes(const release::MacLink& link) const
{
    WifiModeList& basic = release::GetBasicModes(*link.manager);
    // Only these learn basic rates from their peers.
    const bool learns = link.mac->GetTypeOfStation() == STA || m_modes.GetSetting().isInMesh;
    for (auto mode = basic.begin(); mode != basic.end();)
    {
        if (!m_modes.Owns(*mode))
        {
            *mode = m_modes.Map(*mode, "the basic mode ", true);
        }
        const bool goes =
            std::count(basic.begin(), mode, *mode) > 0 || (learns && m_modes.LooksBasic(*mode));
        mode = goes ? basic.erase(mode) : mode + 1;
    }
}

void
MacBridge::MapMcsList(WifiRemoteStationManager& manager, Mac48Address station) const
{
    // ns-3 starts each station's list with its own HtMcs0. The list keeps its length, even where
    // the scheme's then stands twice, since Minstrel-HT holds places in it.
    WifiModeList* list = release::FindStationMcsList(manager, station);
    const auto* own = m_modes.FindList(WIFI_MOD_CLASS_HT);
    if (list && own && !list->empty() && list->front().GetModulationClass() == WIFI_MOD_CLASS_HT &&
        !FindScheme(list->front()))
    {

        list->front() = own->front();
    }
}

bool
MacBridge::MapVector(WifiTxVector& txVector, bool isControl) const
{
    const WifiMode given = txVector.GetMode();
    // The Ideal manager takes 802.11p's RTS for 20 MHz wide.
    const bool isTooWide =
        m_phy.GetChannelWidth() < 20 && txVector.GetChannelWidth() != m_phy.GetChannelWidth();
    if (!isTooWide && m_modes.Owns(given))
    {
        return false;
    }
    if (isTooWide)
    {
        txVector.SetChannelWidth(m_phy.GetChannelWidth());
    }
    const WifiMode mode = m_modes.Map(given, "mode ", isControl);
    NS_LOG_STATIC_TEMPLATE_DEFINE("CodedOfdmPhy");
    NS_LOG_DEBUG(mode << " takes the place of " << given);
    txVector.SetMode(mode);
    if (mode.GetModulationClass() != given.GetModulationClass())
    {
        txVector.SetPreambleType(GetPreambleForTransmission(mode.GetModulationClass(), false));
    }
    return true;
}

void
MacBridge::OnFrame(const release::MacLink& link,
                   const release::Mpdu& mpdu,
                   WifiTxParameters& parameters) const
{
    if (parameters.m_txVector.IsMu())
    {
        return;
    }
    InScriptTerms(Surface::HELPER, &m_phy, [&] {
        MapBasicModes(link);
        const WifiMacHeader& header = mpdu.GetHeader();
        // The ACK names no sender, and Minstrel-HT may first read the list when that comes.
        if (m_modes.HasSchemeMcs())
        {
            MapMcsList(*link.manager, header.GetAddr1());
        }
        if (!m_modes.Owns(parameters.m_txVector.GetMode()))
        {
            MapAttributes(*link.manager);
        }
        if (WifiTxVector txVector = parameters.m_txVector; MapVector(txVector, !header.IsData()))
        {
            release::SetTxVector(parameters, txVector, header.GetAddr1(), m_phy.GetPhyBand());
        }
        if (header.IsData() && m_modes.HasSchemeMcs())
        {
            WarnOfUnfitFrame(mpdu, parameters.m_txVector);
        }
    });
}

void
MacBridge::WarnOfUnfitFrame(const release::Mpdu& mpdu, const WifiTxVector& txVector) const
{
    constexpr double LONGEST_DATA_S = 5.484e-3 - 44e-6; // aPPDUMaxTime, less the preamble
    constexpr uint32_t ARP_BYTES = 100;
    const std::string& scheme = m_modes.GetSetting().scheme;
    const LinkSpec* spec = FindSchemeLink(txVector.GetMode(), txVector);
    if (!spec && (!mpdu.GetHeader().GetAddr1().IsGroup() || mpdu.GetSize() > ARP_BYTES))
    {
        Warn("data frames go in non-HT modes, without scheme " + scheme +
             ", which rides in this standard's MCSs; give DataMode and NonUnicastMode an MCS, or "
             "use a standard without MCSs");
    }
    if (spec && 8.0 * mpdu.GetSize() > LONGEST_DATA_S * spec->GetDataRateBps())
    {
        Warn("in mode " + txVector.GetMode().GetUniqueName() +
             " a frame outlasts the standard's 5.484 ms, so ns-3 does not send it; use shorter "
             "packets, a wider channel or a faster mode");
    }
}

void
MacBridge::OnProtection(const release::MacLink& link,
                        const release::Mpdu& mpdu,
                        const WifiTxVector& data,
                        WifiProtection& protection) const
{
    InScriptTerms(Surface::HELPER, &m_phy, [&] {
        if (protection.method == WifiProtection::CTS_TO_SELF)
        {
            MapVector(static_cast<WifiCtsToSelfProtection&>(protection).ctsTxVector, true);
        }
        if (protection.method != WifiProtection::RTS_CTS)
        {
            return;
        }
        auto& handshake = static_cast<WifiRtsCtsProtection&>(protection);
        WifiRemoteStationManager* manager = link.manager;
        const Mac48Address receiver = mpdu.GetHeader().GetAddr1();
        if (!MapVector(handshake.rtsTxVector, true))
        {
            return;
        }
        if (m_phy.GetChannelWidth() < 20 && dynamic_cast<IdealWifiManager*>(manager) != nullptr)
        {
            // Its thresholds are lowered to match the SNR that it takes for data, and not the one
            // for RTS. The fastest basic mode that the true SNR allows is the data's ACK's.
            handshake.rtsTxVector.SetMode(manager->GetAckTxVector(receiver, data).GetMode());
        }
        handshake.ctsTxVector = manager->GetCtsTxVector(receiver, handshake.rtsTxVector.GetMode());
    });
}

void
MacBridge::OnReception(const WifiPpdu& ppdu) const
{
    if (!m_modes.HasScheme())
    {
        return;
    }
    InScriptTerms(Surface::HELPER, &m_phy, [&] {
        const WifiMacHeader& header = ppdu.GetPsdu()->GetHeader(0);
        for (release::Mac* mac : m_macs)
        {
            const auto link = release::FindLink(*mac, m_phy);
            if (!link)
            {
                continue;
            }
            WifiRemoteStationManager* manager = link->manager;
            MapBasicModes(*link);
            if (m_modes.HasSchemeMcs())
            {
                MapMcsList(*manager, header.GetAddr2());
            }
            else if (m_modes.FindList(WIFI_MOD_CLASS_OFDM))
            {
                release::SetEifsAckTime(*mac, m_phy, [&] {
                    const Mac48Address anyone = mac->GetAddress();
                    return GetAckTime(manager->GetAckTxVector(anyone, ppdu.GetTxVector()).GetMode(),
                                      m_phy);
                });
            }
        }
    });
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../fading/shared-air-impl.h"
#include "../ns3-releases-impl.h"
#include "frame-users-impl.h"
#include "mode-registry-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/he-ppdu.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

namespace ns3::codedofdm
{
namespace
{

/** Unset for a PHY without that standard. */
std::optional<WifiMode>
FindOwnMcs(const WifiPhy& phy, WifiMode mcs)
{
    return phy.IsMcsSupported(mcs.GetModulationClass(), mcs.GetMcsValue())
               ? std::optional(phy.GetMcs(mcs.GetModulationClass(), mcs.GetMcsValue()))
               : std::nullopt;
}

} // namespace

std::vector<uint16_t>
ListUsers(const WifiTxVector& txVector)
{
    if (!txVector.IsMu())
    {
        return {SU_STA_ID};
    }
    std::vector<uint16_t> users;
    for (const auto& [staId, user] : txVector.GetHeMuUserInfoMap())
    {
        users.push_back(staId);
    }
    return users;
}

WifiMode
GetUserMode(const WifiPhy& sender, const WifiTxVector& txVector, uint16_t staId)
{
    const WifiMode given = txVector.GetMode(staId);
    return txVector.IsMu() ? FindOwnMcs(sender, given).value_or(given) : given;
}

WifiMode
GuessUserMode(const WifiTxVector& txVector, uint16_t staId)
{
    const WifiMode given = txVector.GetMode(staId);
    if (!txVector.IsMu() || FindScheme(given))
    {
        return given;
    }
    if (const uint32_t context = Simulator::GetContext(); context < NodeList::GetNNodes())
    {
        const Ptr<Node> node = NodeList::GetNode(context);
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            for (const auto& phy : release::GetPhys(node->GetDevice(i)))
            {
                if (const auto own = FindOwnMcs(*phy, given))
                {
                    return *own;
                }
            }
        }
    }
    std::optional<WifiMode> agreed;
    for (const auto& phy : ListAllPhys())
    {
        const auto own = FindOwnMcs(*phy, given);
        if (own && agreed && own->GetUid() != agreed->GetUid())
        {
            return given;
        }
        agreed = own ? own : agreed;
    }
    return agreed.value_or(given);
}

double
GetUnitOffsetHz(const WifiPhy& phy, const WifiTxVector& txVector, uint16_t staId)
{
    if (!txVector.IsMu())
    {
        return 0;
    }
    // GetResourceUnitNumerology() puts the upper of a unit's two middle tones at zero.
    constexpr double SPACING_HZ = 78125;
    const auto place = release::GetUnitPlace(txVector,
                                             staId,
                                             phy.GetOperatingChannel().GetPrimaryChannelIndex(20));
    return SPACING_HZ * std::ceil((place.first + place.last) / 2.0);
}

const WifiPsdu*
GetUserPsdu(const WifiPpdu& ppdu, uint16_t staId)
{
    return PeekPointer(ppdu.GetType() == WIFI_PPDU_TYPE_DL_MU && staId != SU_STA_ID
                           ? static_cast<const HePpdu&>(ppdu).GetPsdu(0, staId)
                           : ppdu.GetPsdu());
}

void
RefuseMultiUserMimo()
{
    Fail("multi-user MIMO has no model here, since it needs beamforming; allowed: single-user "
         "frames, and OFDMA with one user on each resource unit");
}

void
CheckMultiUserFrame(const WifiPhy& sender,
                    const WifiConstPsduMap& psdus,
                    const WifiTxVector& txVector)
{
    std::set<int> firstTones;
    for (const uint16_t staId : ListUsers(txVector))
    {
        if (!firstTones.insert(release::GetUnitPlace(txVector, staId).first).second)
        {
            RefuseMultiUserMimo();
        }
    }
    const auto air = SharedAir::Of(sender.GetChannel());
    for (const auto& [staId, psdu] : psdus)
    {
        const WifiMode mode = GetUserMode(sender, txVector, staId);
        Require(GuessUserMode(txVector, staId) == mode,
                "a multi-user frame takes its airtime from the node whose event sends it, and "
                "that node has another scheme; allowed: one scheme on a node's OFDMA devices, "
                "and Simulator::ScheduleWithContext() for a script's own frames");
        // ns-3's own PHY would take the scheme's frame for the standard's.
        const auto& radios = air->FindHtRadios();
        const bool isMixed =
            FindScheme(mode) && std::any_of(radios.begin(), radios.end(), [](const Radio* radio) {
                return !radio->judge;
            });
        const Radio* receiver = isMixed ? air->FindRadio(psdu->GetAddr1()) : nullptr;
        Require(!receiver || receiver->judge,
                "mode ",
                mode,
                ": a multi-user frame goes to a device from ns-3's own helper; allowed: OFDMA "
                "among devices of one scheme");
    }
}

} // namespace ns3::codedofdm

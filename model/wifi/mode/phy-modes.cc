// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/value-checks-impl.h"
#include "../ns3-releases-impl.h"
#include "phy-modes-impl.h"

#include "ns3/erp-ofdm-phy.h"
#include "ns3/script-error.h"
#include "ns3/spatial-mapping.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

bool
IsLegacyOfdm(WifiModulationClass modulationClass)
{
    return modulationClass == WIFI_MOD_CLASS_OFDM || modulationClass == WIFI_MOD_CLASS_ERP_OFDM;
}

/** The mode's byte in a Supported Rates element. */
uint64_t
GetRateByte(WifiMode mode)
{
    return mode.GetDataRate(20) / 500000;
}

template <typename Modes>
std::optional<WifiMode>
FindAlike(const Modes& modes, const LinkOptions& wanted)
{
    for (const WifiMode mode : modes)
    {
        const LinkOptions link = DescribeMode(mode, 40);
        if (link.modulation == wanted.modulation && link.fec == wanted.fec)
        {
            return mode;
        }
    }
    return std::nullopt;
}

} // namespace

bool
IsStandardScheme(const std::string& scheme)
{
    if (scheme == STOCK_SCHEME)
    {
        return true;
    }
    const LinkOptions options = ParseScheme(scheme);
    return options.scheme == "ofdm" && !options.guard && !options.tones;
}

PhyModes::PhyModes(PhySetting setting)
    : m_setting(std::move(setting))
{
    const std::string& scheme = m_setting.scheme;
    const WifiModulationClass top = *m_setting.classes.rbegin();
    Require(m_setting.streams <= MAX_ANTENNAS,
            "MaxSupportedTxSpatialStreams=",
            m_setting.streams,
            ": has no model here; allowed: up to ",
            MAX_ANTENNAS);
    RequireSetting(scheme != STOCK_SCHEME || m_setting.ladder.empty(),
                   "ladder",
                   m_setting.ladder,
                   "the scheme stock keeps ns-3's modes",
                   "allowed: any other scheme, such as ofdm");
    if (scheme == STOCK_SCHEME)
    {
        return;
    }
    RequireThat(ParseScheme(scheme).radio.empty(),
                "scheme {}: names a setting of the radio; allowed: that setting with {radio}",
                scheme);
    RequireSetting(top >= WIFI_MOD_CLASS_ERP_OFDM,
                   "standard",
                   std::nullopt,
                   "802.11b is not OFDM, so it cannot carry scheme {}",
                   "allowed: 802.11a, g, p, n, ac, ax or be",
                   scheme);
    if (top >= WIFI_MOD_CLASS_HT)
    {
        RequireSetting(m_setting.ladder.empty(),
                       "ladder",
                       m_setting.ladder,
                       "802.11n, ac, ax and be have their own MCSs",
                       "allowed: a ladder on 802.11a, g or p");
        AddMcsLists();
    }
    else if (!m_setting.isAmongHt &&
             (top == WIFI_MOD_CLASS_OFDM || !m_setting.ladder.empty() || !IsStandardScheme(scheme)))
    {
        AddLadder(top);
    }
}

void
PhyModes::AddLadder(WifiModulationClass modulationClass)
{
    auto& ladder = m_lists[modulationClass] =
        GetLadder(m_setting.scheme, modulationClass, m_setting.widthMhz, m_setting.ladder);
    // 802.11g lists its four DSSS rates too.
    const size_t room = modulationClass == WIFI_MOD_CLASS_OFDM ? 8 : 4;
    if (release::MESH_HAS_EIGHT_RATES && m_setting.isInMesh && ladder.size() > room)
    {
        RequireSetting(m_setting.ladder.empty(),
                       "ladder",
                       m_setting.ladder,
                       "has {} modes, and this release's mesh crashes on more than eight rates",
                       "allowed: up to {}",
                       ladder.size(),
                       room);
        ladder.resize(room);
        Warn(Concat("this release's mesh crashes on more than eight rates, so the ladder of ",
                    m_setting.scheme,
                    " ends at ",
                    ladder.back(),
                    "; SetLadder() chooses others"));
    }
}

void
PhyModes::AddMcsLists()
{
    const std::string& scheme = m_setting.scheme;
    if (IsStandardScheme(scheme))
    {
        const LinkSpec checked(ParseScheme(scheme));
        return;
    }
    const WifiModulationClass top = *m_setting.classes.rbegin();
    GetSchemeMcs(scheme, GetStockMcsList(top).front());
    for (const WifiModulationClass modulationClass : m_setting.classes)
    {
        // A scheme that only the newest kind of frame has, as dcm, leaves the others as they are.
        auto list = GetStockMcsList(modulationClass, m_setting.streams);
        if (list.empty() || FindModeObstacle(RegisterMcs(scheme, list.front())))
        {
            continue;
        }
        for (WifiMode& mode : list)
        {
            mode = RegisterMcs(scheme, mode);
        }
        // What a wider channel or more streams cannot have is refused here, and not from within a
        // rate manager.
        for (uint32_t widthMhz = 20; widthMhz <= m_setting.widthMhz; widthMhz *= 2)
        {
            DescribeFrame(list.front(), {widthMhz, 800, false, m_setting.streams});
        }
        m_lists[modulationClass] = list;
    }
}

const std::vector<WifiMode>*
PhyModes::FindList(WifiModulationClass modulationClass) const
{
    const auto list = m_lists.find(modulationClass);
    return list == m_lists.end() ? nullptr : &list->second;
}

bool
PhyModes::Owns(WifiMode mode) const
{
    const uint32_t uid = mode.GetUid();
    m_isOwned.resize(std::max<size_t>(m_isOwned.size(), uid + 1));
    if (const auto known = m_isOwned[uid])
    {
        return *known;
    }
    const WifiModulationClass modulationClass = mode.GetModulationClass();
    bool isOwned = false;
    if (const std::string* scheme = FindScheme(mode))
    {
        isOwned = *scheme == m_setting.scheme && FindList(modulationClass) &&
                  (modulationClass >= WIFI_MOD_CLASS_HT ||
                   FindSchemeLink(mode)->GetOptions().width == m_setting.widthMhz);
    }
    else
    {
        // Where non-HT frames carry the scheme, only 802.11g's DSSS is left of ns-3's modes.
        isOwned = HasScheme() && !HasSchemeMcs() ? modulationClass < WIFI_MOD_CLASS_ERP_OFDM &&
                                                       m_setting.classes.count(modulationClass) > 0
                                                 : !FindList(modulationClass);
    }
    m_isOwned[uid] = isOwned;
    return isOwned;
}

WifiMode
PhyModes::FindLike(WifiMode mode, bool isControl) const
{
    const std::string& scheme = m_setting.scheme;
    const std::string* ownScheme = FindScheme(mode);
    const WifiModulationClass given = mode.GetModulationClass();
    const WifiModulationClass top =
        std::min(*m_setting.classes.rbegin(),
                 release::SENDS_EHT ? release::CLASS_EHT : WIFI_MOD_CLASS_HE);
    Require((ownScheme == nullptr || *ownScheme == scheme) &&
                (IsLegacyOfdm(given) ||
                 (given >= WIFI_MOD_CLASS_HT && m_setting.classes.count(given) > 0)),
            "scheme ",
            scheme,
            " has no such mode on this standard; allowed: the standard's OFDM modes, or one from "
            "CodedOfdmHelper::GetMode()");
    if (given >= WIFI_MOD_CLASS_HT)
    {
        Require(m_setting.widthMhz > 20 || mode.IsAllowed(20, 1) || m_setting.streams >= 3,
                "the standard has no such MCS at 20 MHz; allowed: a lower one, or a wider channel");
        const WifiMode stock =
            ownScheme ? GetStockMcsList(given, MAX_ANTENNAS).at(mode.GetMcsValue()) : mode;
        return FindList(given) ? GetSchemeMcs(scheme, stock) : stock;
    }

    const LinkOptions link = DescribeMode(mode);
    if (const auto* ladder = HasSchemeMcs() ? nullptr : FindList(top))
    {
        const bool isSlowest = !ownScheme && link.modulation == "bpsk" && link.fec == "bcc-1/2";
        const WifiMode like =
            isSlowest ? ladder->front()
                      : RegisterMode({scheme, link.modulation, link.fec}, top, m_setting.widthMhz);
        FindSchemeLink(like);
        return like;
    }
    const bool wantsMcs = top >= WIFI_MOD_CLASS_HT && !isControl;
    const auto stock = wantsMcs ? FindAlike(GetStockMcsList(top), link)
                       : m_setting.classes.count(WIFI_MOD_CLASS_ERP_OFDM) > 0
                           ? FindAlike(ErpOfdmPhy(), link)
                           : FindAlike(OfdmPhy(), link);
    Require(stock.has_value(),
            "the standard has no mode with ",
            link.modulation,
            " and ",
            link.fec,
            "; allowed: its own modulations and bcc codes, which HtConfiguration::LdpcSupported "
            "turns into ldpc");
    return wantsMcs && FindList(top) ? GetSchemeMcs(scheme, *stock) : *stock;
}

WifiMode
PhyModes::Map(WifiMode mode, const std::string& source, bool isControl) const
{
    if (Owns(mode))
    {
        return mode;
    }
    WifiMode like;
    try
    {
        like = FindLike(mode, isControl);
    }
    catch (const Error& error)
    {
        Fail(source, mode, ": ", error.GetMessage());
    }
    // The slowest mode is a manager's default, which the script may never have named.
    const bool isSlowest =
        mode.GetConstellationSize() == 2 && mode.GetCodeRate() == WIFI_CODE_RATE_1_2;
    const uint32_t widthMhz = std::min(m_setting.widthMhz, 20U);
    if (!isSlowest && IsLegacyOfdm(like.GetModulationClass()) &&
        like.GetDataRate(widthMhz) != mode.GetDataRate(widthMhz))
    {
        Warn(Concat(source,
                    mode,
                    " is sent as ",
                    like,
                    ", at ",
                    static_cast<double>(like.GetDataRate(widthMhz)) / 1e6,
                    " Mb/s"));
    }
    return like;
}

bool
PhyModes::LooksBasic(WifiMode mode) const
{
    const auto* ladder = FindList(mode.GetModulationClass());
    // An access point makes its mandatory modes basic, and a mesh point none.
    if (!ladder || (mode.IsMandatory() && !m_setting.isInMesh))
    {
        return false;
    }
    constexpr uint64_t BASIC_FLAG = 0x80;
    const uint64_t byte = GetRateByte(mode);
    // 802.11g's basic rates of 1 and 2 Mb/s
    const bool isLikeDsss =
        mode.GetModulationClass() == WIFI_MOD_CLASS_ERP_OFDM && (byte == 2 || byte == 4);
    return byte >= BASIC_FLAG || isLikeDsss ||
           std::any_of(ladder->begin(), ladder->end(), [&](WifiMode other) {
               return other.GetUid() != mode.GetUid() && GetRateByte(other) % BASIC_FLAG == byte;
           });
}

} // namespace ns3::codedofdm

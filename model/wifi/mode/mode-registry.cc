// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "mode-registry-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/he-phy.h"
#include "ns3/plain-text.h"
#include "ns3/scheme-registry.h"
#include "ns3/spatial-mapping.h"
#include "ns3/table-store.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

struct CodeRateName
{
    WifiCodeRate codeRate;
    double value;
    const char* bcc;
    const char* ldpc;
};

constexpr std::array<CodeRateName, 4> CODE_RATES{
    {{WIFI_CODE_RATE_1_2, 1. / 2, "bcc-1/2", "ldpc-1/2"},
     {WIFI_CODE_RATE_2_3, 2. / 3, "bcc-2/3", "ldpc-2/3"},
     {WIFI_CODE_RATE_3_4, 3. / 4, "bcc-3/4", "ldpc-3/4"},
     {WIFI_CODE_RATE_5_6, 5. / 6, "bcc-5/6", "ldpc-5/6"}}};

/** ns-3 only orders modes by their code rate, so the next of 802.11's stands for any other. */
WifiCodeRate
GetWifiCodeRate(const FecInfo& fec)
{
    for (const CodeRateName& rate : CODE_RATES)
    {
        if (fec.GetRate() <= rate.value)
        {
            return rate.codeRate;
        }
    }
    return WIFI_CODE_RATE_5_6;
}

LinkOptions
DescribeStockFrame(WifiMode mode, const FrameKind& kind)
{
    const auto format = FindFrameFormat(mode.GetModulationClass());
    Require(format.has_value(),
            "mode ",
            mode,
            ": has no model here; allowed: the OFDM modes of ",
            NameStandards(FrameFormat::NON_HT));
    LinkOptions options;
    const OfdmStandard& standard =
        GetOfdmStandard(format.value_or(FrameFormat::NON_HT), kind.widthMhz);
    options.numerology = standard.name;
    if (standard.HasMcs())
    {
        options.width = std::clamp(kind.widthMhz, 20U, standard.plans.back().widthMhz);
        if (kind.unitTones > 0)
        {
            options.ru = kind.unitTones;
            options.width = static_cast<uint32_t>(
                GetResourceUnitNumerology(kind.unitTones, standard.name).sampleRateHz / 1e6);
        }
        options.guard = kind.guardNs * *options.width / 1000;
        if (kind.streams > 1)
        {
            const std::string count = Concat(kind.streams);
            options.radio = {{"txAntennas", count}, {"rxAntennas", count}, {"streams", count}};
        }
    }
    else
    {
        // On a wider channel a non-HT frame is received on 20 MHz of it.
        options.width = std::min(kind.widthMhz, 20U);
    }
    for (const std::string& name : Constellation::GetNames())
    {
        if (1U << Constellation::Get(name).GetBits() == mode.GetConstellationSize())
        {
            options.modulation = name;
        }
    }
    for (const CodeRateName& rate : CODE_RATES)
    {
        if (rate.codeRate == mode.GetCodeRate())
        {
            options.fec = kind.isLdpc ? rate.ldpc : rate.bcc;
        }
    }
    return options;
}

bool
Carries(const std::string& scheme, const std::string& modulation)
{
    const auto& allowed = GetSchemeInfo(std::string(Split(scheme, ':').front())).modulations;
    return allowed.empty() || std::count(allowed.begin(), allowed.end(), modulation) > 0;
}

/** A scheme of constant envelope has 8PSK for its top steps. */
std::string
GetStandIn(const std::string& scheme, const std::string& modulation)
{
    return modulation == "16qam" && !Carries(scheme, modulation) ? "8psk" : modulation;
}

/** One mode. Its links are made on first use, since a script can name far more than it uses. */
struct ModeEntry
{
    /** Throws what the scheme refuses. \param like the MCS to take the modulation and code from */
    LinkSpec MakeLink(WifiMode like, const FrameKind& kind, bool mayStandIn) const
    {
        LinkOptions options = ParseScheme(name.scheme);
        if (!stock)
        {
            options.modulation = name.modulation;
            options.fec = name.fec;
            options.numerology = GetOfdmStandard(FrameFormat::NON_HT, widthMhz).name;
            options.width = widthMhz;
            return LinkSpec(options);
        }
        const LinkOptions standard = DescribeStockFrame(like, kind);
        options.modulation =
            mayStandIn ? GetStandIn(name.scheme, standard.modulation) : standard.modulation;
        options.fec = standard.fec;
        options.numerology = standard.numerology;
        options.width = standard.width;
        options.ru = standard.ru;
        options.radio = standard.radio;
        if (!options.guard && GetSchemeInfo(options.scheme).hasPrefix)
        {
            options.guard = standard.guard;
        }
        return LinkSpec(options);
    }

    /** A scheme's constructor is the only judge of its settings, and it refuses by throwing. */
    std::optional<Error> FindObstacle(WifiMode like, bool mayStandIn) const
    {
        try
        {
            MakeLink(like, {}, mayStandIn);
        }
        catch (const Error& error)
        {
            return error;
        }
        return std::nullopt;
    }

    /**
     * Capabilities and Minstrel-HT need every MCS index up to the highest, so one that the scheme
     * lacks repeats the next lower that it has.
     */
    WifiMode GetLikeMode()
    {
        if (!likeMode)
        {
            const auto list = GetStockMcsList(stock->GetModulationClass());
            size_t index = stock->GetMcsValue() % list.size();
            while (index > 0 && FindObstacle(list[index], true))
            {
                --index;
            }
            likeMode = list[index];
        }
        return *likeMode;
    }

    const LinkSpec& GetLink(const FrameKind& kind = {})
    {
        const uint64_t key = stock ? kind.GetKey() : 0;
        auto link = links.find(key);
        if (link == links.end())
        {
            WifiMode like = stock ? GetLikeMode() : WifiMode();
            // 802.11ac lacks a few, such as MCS 9 at 20 MHz, and no scheme gains one.
            if (stock && !like.IsAllowed(std::max(kind.widthMhz, 20U), kind.streams))
            {
                like = GetStockMcsList(like.GetModulationClass()).at(like.GetMcsValue() - 1);
            }
            link = links.emplace(key, MakeLink(like, kind, true)).first;
        }
        return link->second;
    }

    const LinkSpec& GetLink(const WifiTxVector& txVector, uint16_t staId)
    {
        return stock ? GetLink(FrameKind::Of(txVector, staId)) : GetLink();
    }

    ModeName name;                   ///< of an MCS, only the scheme
    uint32_t widthMhz{0};            ///< of a non-HT mode
    std::optional<WifiMode> stock{}; ///< whose place an MCS takes
    std::optional<WifiMode> likeMode{};
    std::optional<std::optional<Error>> obstacle{};
    std::optional<bool> reachesOnePercent{};
    std::map<uint64_t, LinkSpec> links{};
};

struct ModeRegistry
{
    static ModeRegistry& Get()
    {
        static ModeRegistry registry;
        return registry;
    }

    /** \param create makes ns-3's mode for a new entry */
    WifiMode Add(const std::string& text,
                 ModeEntry facts,
                 const std::function<WifiMode(ModeEntry*)>& create)
    {
        if (const auto known = byText.find(text); known != byText.end())
        {
            return known->second;
        }
        auto entry = std::make_unique<ModeEntry>(std::move(facts));
        const WifiMode mode = create(entry.get());
        byUid.resize(std::max<size_t>(byUid.size(), mode.GetUid() + 1));
        byUid[mode.GetUid()] = std::move(entry);
        return byText[text] = mode;
    }

    std::map<std::string, WifiMode> byText;
    std::vector<std::unique_ptr<ModeEntry>> byUid;
};

ModeEntry*
FindEntry(WifiMode mode)
{
    const auto& entries = ModeRegistry::Get().byUid;
    return mode.GetUid() < entries.size() ? entries[mode.GetUid()].get() : nullptr;
}

void
RegisterAtEachWidth(const std::vector<ModeName>& names)
{
    for (const uint32_t widthMhz : {20, 10, 5})
    {
        for (const ModeName& name : names)
        {
            RegisterMode(name, WIFI_MOD_CLASS_OFDM, widthMhz);
        }
    }
}

void
RegisterEachMcs(const std::string& scheme)
{
    for (const auto modulationClass :
         {WIFI_MOD_CLASS_HT, WIFI_MOD_CLASS_VHT, WIFI_MOD_CLASS_HE, release::CLASS_EHT})
    {
        for (const WifiMode stock : GetStockMcsList(modulationClass, MAX_ANTENNAS))
        {
            if (release::HAS_SCHEME_MCS)
            {
                RegisterMcs(scheme, stock);
            }
        }
    }
}

// A script may give a mode as text before it makes a helper.
[[maybe_unused]] const bool USUAL_MODES_ARE_REGISTERED =
    WatchSchemes([](const std::string& scheme) {
        RegisterAtEachWidth(GetUsualModes(scheme));
        RegisterEachMcs(scheme);
    });

} // namespace

FrameKind
FrameKind::Of(const WifiTxVector& txVector, uint16_t staId)
{
    FrameKind kind{release::GetWidthMhz(txVector),
                   release::GetGuardNs(txVector),
                   txVector.IsLdpc(),
                   std::max<uint32_t>(txVector.GetNss(staId), 1)};
    if (kind.streams > MAX_ANTENNAS)
    {
        Fail("a frame of ",
             kind.streams,
             " spatial streams has no model here; allowed: up to ",
             MAX_ANTENNAS);
    }
    if (txVector.IsMu())
    {
        // A unit that fills its frame has over 12 tones for each MHz.
        const uint32_t tones = release::GetUnitPlace(txVector, staId).tones;
        kind.unitTones = tones > 12 * kind.widthMhz ? 0 : tones;
    }
    return kind;
}

WifiMode
RegisterMode(const ModeName& name, WifiModulationClass modulationClass, uint32_t widthMhz)
{
    const std::string text = name.scheme + "-" + name.modulation + "-" + name.fec +
                             (widthMhz == 20 ? "" : "-" + std::to_string(widthMhz) + "MHz") +
                             (modulationClass == WIFI_MOD_CLASS_ERP_OFDM ? "-erp" : "");
    return ModeRegistry::Get().Add(text, {name, widthMhz}, [&](ModeEntry* entry) {
        const FecInfo& fec = GetFec(name.fec);
        const uint32_t bits = Constellation::Get(name.modulation).GetBits();
        // As in 802.11a, control frames go up to 16QAM, and are never punctured.
        const bool isWifiCode = fec.family == FecFamily::BCC || fec.family == FecFamily::LDPC;
        return release::CreateOfdmMode(text,
                                       modulationClass,
                                       bits <= 4 && (!isWifiCode || fec.GetRate() <= 0.5),
                                       GetWifiCodeRate(fec),
                                       static_cast<uint16_t>(1U << bits),
                                       fec.GetRate(),
                                       [entry] { return entry->GetLink().GetDataRateBps(); });
    });
}

WifiMode
RegisterMcs(const std::string& scheme, WifiMode stock)
{
    const std::string text = scheme + "-" + stock.GetUniqueName();
    return ModeRegistry::Get().Add(text, {{scheme, "", ""}, 0, stock}, [&](ModeEntry* entry) {
        return release::CreateMcs(
            text,
            stock,
            [entry] { return entry->GetLikeMode(); },
            [entry] {
                return static_cast<uint16_t>(1U << entry->GetLink().GetConstellation().GetBits());
            },
            [entry](const WifiTxVector& txVector, uint16_t staId) {
                return entry->GetLink(txVector, staId).GetDataRateBps();
            });
    });
}

void
RegisterModes(const std::string& scheme)
{
    std::vector<ModeName> names;
    for (const std::string& modulation : Constellation::GetNames())
    {
        for (const FecInfo& fec : GetFecs())
        {
            names.push_back({scheme, modulation, fec.name});
        }
    }
    RegisterAtEachWidth(names);
    RegisterEachMcs(scheme);
}

const std::string*
FindScheme(WifiMode mode)
{
    const ModeEntry* entry = FindEntry(mode);
    return entry ? &entry->name.scheme : nullptr;
}

const LinkSpec*
FindSchemeLink(WifiMode mode)
{
    ModeEntry* entry = FindEntry(mode);
    return entry ? &entry->GetLink() : nullptr;
}

const LinkSpec*
FindSchemeLink(WifiMode mode, const WifiTxVector& txVector, uint16_t staId)
{
    ModeEntry* entry = FindEntry(mode);
    return entry ? &entry->GetLink(txVector, staId) : nullptr;
}

LinkOptions
DescribeFrame(WifiMode mode, const FrameKind& kind)
{
    ModeEntry* entry = FindEntry(mode);
    return entry ? entry->GetLink(kind).GetOptions() : DescribeStockFrame(mode, kind);
}

std::optional<Error>
FindModeObstacle(WifiMode mode)
{
    ModeEntry* entry = FindEntry(mode);
    NS_ASSERT_MSG(entry, "not a scheme's mode: " << mode);
    if (!entry->obstacle)
    {
        entry->obstacle = entry->FindObstacle(entry->stock.value_or(WifiMode()), false);
    }
    return *entry->obstacle;
}

bool
ReachesOnePercent(WifiMode mode)
{
    ModeEntry* entry = FindEntry(mode);
    NS_ASSERT_MSG(entry, "not a scheme's mode: " << mode);
    if (!entry->reachesOnePercent)
    {
        // A hundred frames without noise stand in for a table that would have to be measured.
        const LinkSpec& spec = entry->GetLink();
        MeasureOptions probe;
        probe.minErrors = 2;
        probe.maxFrames = 100;
        entry->reachesOnePercent =
            FindStoredTable(spec)
                ? GetMeasuredTable(spec)->FindSnrDb(0.01, 8 * probe.frameBytes).has_value()
                : MeasureWaveformPoint(spec, 100, probe).per.value_or(1) <= 0.01;
    }
    return *entry->reachesOnePercent;
}

std::vector<WifiMode>
GetStockMcsList(WifiModulationClass modulationClass, uint32_t streams)
{
    const auto list = [](uint8_t count, WifiMode (*getMcs)(uint8_t)) {
        std::vector<WifiMode> modes;
        for (uint8_t index = 0; index < count; ++index)
        {
            modes.push_back(getMcs(index));
        }
        return modes;
    };
    switch (modulationClass)
    {
    case WIFI_MOD_CLASS_HT:
        return list(8 * std::min(streams, MAX_ANTENNAS), HtPhy::GetHtMcs);
    case WIFI_MOD_CLASS_VHT:
        return list(10, VhtPhy::GetVhtMcs);
    case WIFI_MOD_CLASS_HE:
        return list(12, HePhy::GetHeMcs);
    default:
        return list(release::HAS_SCHEME_MCS && modulationClass == release::CLASS_EHT ? 14 : 0,
                    release::GET_EHT_MCS);
    }
}

std::vector<ModeName>
GetUsualModes(const std::string& scheme)
{
    std::vector<ModeName> names;
    for (const auto& [wanted, fec] : {std::pair{"bpsk", "bcc-1/2"},
                                      {"bpsk", "bcc-3/4"},
                                      {"qpsk", "bcc-1/2"},
                                      {"qpsk", "bcc-3/4"},
                                      {"16qam", "bcc-1/2"},
                                      {"16qam", "bcc-3/4"},
                                      {"64qam", "bcc-2/3"},
                                      {"64qam", "bcc-3/4"},
                                      {"256qam", "bcc-3/4"},
                                      {"256qam", "bcc-5/6"}})
    {
        if (const std::string modulation = GetStandIn(scheme, wanted); Carries(scheme, modulation))
        {
            names.push_back({scheme, modulation, fec});
        }
    }
    return names;
}

std::optional<FrameFormat>
FindFrameFormat(WifiModulationClass modulationClass)
{
    static const std::map<WifiModulationClass, FrameFormat> formats{
        {WIFI_MOD_CLASS_ERP_OFDM, FrameFormat::NON_HT},
        {WIFI_MOD_CLASS_OFDM, FrameFormat::NON_HT},
        {WIFI_MOD_CLASS_HT, FrameFormat::HT},
        {WIFI_MOD_CLASS_VHT, FrameFormat::VHT},
        {WIFI_MOD_CLASS_HE, FrameFormat::HE},
        {release::CLASS_EHT, FrameFormat::EHT}};
    const auto found = formats.find(modulationClass);
    return found != formats.end() ? std::optional(found->second) : std::nullopt;
}

} // namespace ns3::codedofdm

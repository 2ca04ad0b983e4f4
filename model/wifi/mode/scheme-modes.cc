// SPDX-License-Identifier: GPL-2.0-only

#include "scheme-modes.h"

#include "../coded-phy-entity-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"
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
    const char* fec;
};

const std::array<CodeRateName, 4> CODE_RATES{{{WIFI_CODE_RATE_1_2, 1. / 2, "bcc-1/2"},
                                              {WIFI_CODE_RATE_2_3, 2. / 3, "bcc-2/3"},
                                              {WIFI_CODE_RATE_3_4, 3. / 4, "bcc-3/4"},
                                              {WIFI_CODE_RATE_5_6, 5. / 6, "bcc-5/6"}}};

/** Indexed by the mode's UID. */
std::vector<std::unique_ptr<const LinkSpec>>&
GetModeLinks()
{
    static std::vector<std::unique_ptr<const LinkSpec>> links;
    return links;
}

void
SetOption(LinkOptions& options, const std::string& name, const std::string& text)
{
    const auto count = [&](std::optional<uint32_t>& target) {
        const auto value = ParseCount(text);
        Require(value && *value <= UINT32_MAX, name, "=", text, ": not a whole number");
        target = static_cast<uint32_t>(value.value_or(0));
    };
    const auto number = [&](std::optional<double>& target) {
        target = ParseNumber(text);
        Require(target.has_value(), name, "=", text, ": not a number");
    };

    struct Setter
    {
        std::string name;
        std::function<void()> set;
    };

    const std::vector<Setter> setters{{"receiver", [&] { options.receiver = text; }},
                                      {"rotation", [&] { options.rotation = text; }},
                                      {"spreading", [&] { options.spreading = text; }},
                                      {"cfoCorrection", [&] { options.cfoCorrection = text; }},
                                      {"upsampling", [&] { count(options.upsampling); }},
                                      {"wordLength", [&] { count(options.wordLength); }},
                                      {"guard", [&] { count(options.guard); }},
                                      {"maxPar", [&] { number(options.maxPar); }},
                                      {"maxPicr", [&] { number(options.maxPicr); }},
                                      {"designCfo", [&] { number(options.designCfo); }}};
    FindByName(setters, name, "scheme option").set();
}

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

/** As in 802.11a, control frames go up to 16QAM, and are never punctured. */
bool
IsMandatory(const LinkSpec& spec)
{
    const FecInfo& fec = spec.GetFec();
    return spec.GetConstellation().GetBits() <= 4 &&
           (!StartsWith(fec.name, "bcc") || fec.name == "bcc-1/2");
}

/** To 8 b/s, since ns-3 takes a rate that ends in the bits of 121 to 127 for a BSS selector. */
uint64_t
RoundRate(double bps)
{
    return 8 * static_cast<uint64_t>(std::llround(bps / 8));
}

/** On AWGN. A hundred frames without noise stand in for a table that would have to be measured. */
bool
ReachesOnePercent(const LinkSpec& spec)
{
    MeasureOptions probe;
    if (FindStoredTable(spec))
    {
        return GetMeasuredTable(spec)->FindSnrDb(0.01, 8 * probe.frameBytes).has_value();
    }
    probe.minErrors = 2;
    probe.maxFrames = 100;
    return MeasureWaveformPoint(spec, 100, probe).per.value_or(1) <= 0.01;
}

/** Unset for a mode that the scheme or its receiver refuses. */
std::optional<WifiMode>
FindSchemeMode(const std::string& scheme,
               const std::string& modulation,
               const std::string& fec,
               uint32_t widthMhz)
{
    try
    {
        return GetSchemeMode(scheme, modulation, fec, widthMhz);
    }
    catch (const Error&)
    {
        return std::nullopt;
    }
}

std::vector<WifiMode>
GetDefaultModes(const std::string& scheme, uint32_t widthMhz)
{
    const double topBps = 54e6 * widthMhz / 20;
    const auto& allowed = GetSchemeInfo(ParseScheme(scheme).scheme).modulations;
    static const std::vector<std::pair<std::string, std::string>> pairs{{"bpsk", "bcc-1/2"},
                                                                        {"bpsk", "bcc-3/4"},
                                                                        {"qpsk", "bcc-1/2"},
                                                                        {"qpsk", "bcc-3/4"},
                                                                        {"16qam", "bcc-1/2"},
                                                                        {"16qam", "bcc-3/4"},
                                                                        {"64qam", "bcc-2/3"},
                                                                        {"64qam", "bcc-3/4"},
                                                                        {"256qam", "bcc-3/4"},
                                                                        {"256qam", "bcc-5/6"}};
    const auto carries = [&allowed](const std::string& modulation) {
        return allowed.empty() || std::count(allowed.begin(), allowed.end(), modulation) > 0;
    };
    std::vector<WifiMode> modes;
    for (const auto& [wanted, fec] : pairs)
    {
        // A scheme of constant envelope has 8PSK for its top steps.
        const std::string modulation = wanted == "16qam" && !carries(wanted) ? "8psk" : wanted;
        if (!carries(modulation))
        {
            continue;
        }
        // What stops the slowest mode stops them all, and is the user's to know.
        const auto mode = modes.empty() ? GetSchemeMode(scheme, modulation, fec, widthMhz)
                                        : FindSchemeMode(scheme, modulation, fec, widthMhz);
        if (mode && (modulation != "256qam" || FindSchemeLink(*mode)->GetDataRateBps() <= topBps) &&
            ReachesOnePercent(*FindSchemeLink(*mode)))
        {
            modes.push_back(*mode);
        }
    }
    return modes;
}

std::vector<WifiMode>
ParseModes(const std::string& scheme, uint32_t widthMhz, const std::string& pairs)
{
    // The Supported Rates elements of ns-3 3.37 hold no more.
    constexpr size_t MAX_MODES = 32;
    std::vector<WifiMode> modes;
    for (const auto pair : Split(pairs, ','))
    {
        const auto parts = Split(Trim(pair), ':');
        Require(parts.size() == 2,
                "--ladder=",
                pairs,
                ": cannot be read; allowed: MODULATION:FEC pairs between commas, as in "
                "bpsk:bcc-1/2,qpsk:bcc-3/4");
        const WifiMode mode =
            GetSchemeMode(scheme, std::string(parts[0]), std::string(parts[1]), widthMhz);
        if (std::count(modes.begin(), modes.end(), mode) == 0)
        {
            modes.push_back(mode);
        }
    }
    Require(modes.size() <= MAX_MODES,
            "--ladder: has ",
            modes.size(),
            " modes; allowed: up to ",
            MAX_MODES);
    return modes;
}

const char*
GetNumerologyName(WifiModulationClass modulationClass)
{
    switch (modulationClass)
    {
    case WIFI_MOD_CLASS_ERP_OFDM:
    case WIFI_MOD_CLASS_OFDM:
        return "802.11a";
    case WIFI_MOD_CLASS_HT:
        return "802.11n";
    case WIFI_MOD_CLASS_VHT:
        return "802.11ac";
    case WIFI_MOD_CLASS_HE:
        return "802.11ax";
    default:
        return nullptr;
    }
}

} // namespace

LinkOptions
ParseScheme(const std::string& scheme)
{
    const auto parts = Split(scheme, ':');
    LinkOptions options;
    options.scheme = GetSchemeInfo(std::string(parts.front())).name;
    for (size_t i = 1; i < parts.size(); ++i)
    {
        const auto sides = Split(parts[i], '=');
        Require(sides.size() == 2,
                "scheme ",
                scheme,
                ": cannot be read; allowed: NAME:OPTION=VALUE, as in hc:rotation=best:receiver=ml");
        SetOption(options, std::string(sides[0]), std::string(sides[1]));
    }
    return options;
}

WifiMode
GetSchemeMode(const std::string& scheme,
              const std::string& modulation,
              const std::string& fec,
              uint32_t widthMhz)
{
    static std::map<std::string, WifiMode> modes;
    const std::string name = scheme + "-" + modulation + "-" + fec +
                             (widthMhz == 20 ? "" : Concat("-", widthMhz, "MHz"));
    if (const auto known = modes.find(name); known != modes.end())
    {
        return known->second;
    }
    LinkOptions options = ParseScheme(scheme);
    options.modulation = modulation;
    options.fec = fec;
    options.numerology = "802.11a";
    options.width = widthMhz;
    auto spec = std::make_unique<const LinkSpec>(options);
    const WifiMode mode =
        release::CreateOfdmMode(name,
                                IsMandatory(*spec),
                                GetWifiCodeRate(spec->GetFec()),
                                static_cast<uint16_t>(1U << spec->GetConstellation().GetBits()),
                                RoundRate(spec->GetDataRateBps() / spec->GetFec().GetRate()),
                                RoundRate(spec->GetDataRateBps()));
    auto& links = GetModeLinks();
    links.resize(std::max<size_t>(links.size(), mode.GetUid() + 1));
    links[mode.GetUid()] = std::move(spec);
    InstallSchemeAirtime();
    return modes[name] = mode;
}

std::vector<WifiMode>
GetLadder(const std::string& scheme, uint32_t widthMhz, const std::string& modes)
{
    static std::map<std::tuple<std::string, uint32_t, std::string>, std::vector<WifiMode>> ladders;
    const auto key = std::make_tuple(scheme, widthMhz, modes);
    if (const auto known = ladders.find(key); known != ladders.end())
    {
        return known->second;
    }
    auto ladder =
        modes.empty() ? GetDefaultModes(scheme, widthMhz) : ParseModes(scheme, widthMhz, modes);
    std::stable_sort(ladder.begin(), ladder.end(), [](WifiMode a, WifiMode b) {
        return FindSchemeLink(a)->GetDataRateBps() < FindSchemeLink(b)->GetDataRateBps();
    });
    Require(!ladder.empty() && ladder.front().IsMandatory(),
            "--ladder=",
            modes,
            ": scheme ",
            scheme,
            " has no slowest mode for control frames; allowed: bpsk to 16qam with a code that is "
            "not punctured");
    return ladders[key] = ladder;
}

const LinkSpec*
FindSchemeLink(WifiMode mode)
{
    const auto& links = GetModeLinks();
    return mode.GetUid() < links.size() ? links[mode.GetUid()].get() : nullptr;
}

LinkOptions
DescribeMode(WifiMode mode, uint32_t widthMhz, uint32_t guardNs)
{
    if (const LinkSpec* spec = FindSchemeLink(mode))
    {
        return spec->GetOptions();
    }
    const char* numerology = GetNumerologyName(mode.GetModulationClass());
    Require(numerology != nullptr,
            "mode ",
            mode,
            ": has no model here; allowed: the OFDM modes of 802.11a, g, p, n, ac and ax");
    LinkOptions options;
    options.numerology = numerology;
    if (mode.GetModulationClass() >= WIFI_MOD_CLASS_HT)
    {
        options.width =
            std::clamp(widthMhz, 20U, mode.GetModulationClass() == WIFI_MOD_CLASS_HT ? 40U : 160U);
        options.guard = guardNs * *options.width / 1000;
    }
    else
    {
        // On a wider channel a non-HT frame is received on 20 MHz of it.
        options.width = std::min(widthMhz, 20U);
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
            options.fec = rate.fec;
        }
    }
    return options;
}

} // namespace ns3::codedofdm

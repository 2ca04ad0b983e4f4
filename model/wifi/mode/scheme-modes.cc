// SPDX-License-Identifier: GPL-2.0-only

#include "scheme-modes.h"

#include "../coded-phy-entity-impl.h"
#include "mode-registry-impl.h"

#include "ns3/plain-text.h"
#include "ns3/script-error.h"
#include "ns3/spatial-mapping.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

WifiMode
GetCheckedMode(const ModeName& name, WifiModulationClass modulationClass, uint32_t widthMhz)
{
    InstallSchemeAirtime();
    const WifiMode mode = RegisterMode(name, modulationClass, widthMhz);
    FindSchemeLink(mode);
    return mode;
}

std::vector<WifiMode>
GetDefaultModes(const std::string& scheme, WifiModulationClass modulationClass, uint32_t widthMhz)
{
    const double topBps = 54e6 * widthMhz / 20;
    const auto names = GetUsualModes(scheme);
    std::vector<WifiMode> modes;
    for (const ModeName& name : names)
    {
        // What stops the slowest mode stops them all, and is the user's to know.
        const WifiMode mode = &name == &names.front()
                                  ? GetCheckedMode(name, modulationClass, widthMhz)
                                  : RegisterMode(name, modulationClass, widthMhz);
        if (!FindModeObstacle(mode) &&
            (name.modulation != "256qam" || FindSchemeLink(mode)->GetDataRateBps() <= topBps) &&
            ReachesOnePercent(mode))
        {
            modes.push_back(mode);
        }
    }
    return modes;
}

std::vector<WifiMode>
ParseModes(const std::string& scheme,
           WifiModulationClass modulationClass,
           uint32_t widthMhz,
           const std::string& pairs)
{
    // The Supported Rates elements of ns-3 3.37 hold no more.
    constexpr size_t MAX_MODES = 32;
    std::vector<WifiMode> modes;
    for (const auto pair : Split(pairs, ','))
    {
        const auto parts = Split(Trim(pair), ':');
        RequireSetting(
            parts.size() == 2,
            "ladder",
            pairs,
            "cannot be read",
            "allowed: MODULATION:FEC pairs between commas, as in bpsk:bcc-1/2,qpsk:bcc-3/4");
        const WifiMode mode = GetCheckedMode({scheme, std::string(parts[0]), std::string(parts[1])},
                                             modulationClass,
                                             widthMhz);
        if (std::count(modes.begin(), modes.end(), mode) == 0)
        {
            modes.push_back(mode);
        }
    }
    RequireSetting(modes.size() <= MAX_MODES,
                   "ladder",
                   std::nullopt,
                   "has {} modes",
                   "allowed: up to {}",
                   modes.size(),
                   MAX_MODES);
    return modes;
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
        options.Set(std::string(sides[0]), std::string(sides[1]));
    }
    return options;
}

WifiMode
GetSchemeMode(const std::string& scheme,
              const std::string& modulation,
              const std::string& fec,
              uint32_t widthMhz)
{
    return InScriptTerms(Surface::HELPER, nullptr, [&] {
        return GetCheckedMode({scheme, modulation, fec}, WIFI_MOD_CLASS_OFDM, widthMhz);
    });
}

WifiMode
GetSchemeMcs(const std::string& scheme, WifiMode stock)
{
    return InScriptTerms(Surface::HELPER, nullptr, [&] {
        RequireSetting(release::HAS_SCHEME_MCS,
                       "standard",
                       std::nullopt,
                       "scheme {} needs ns-3.37 or later for {}",
                       "allowed here: older standards, or the schemes ofdm and stock",
                       scheme,
                       NameStandards(FrameFormat::HT));
        const auto list = GetStockMcsList(stock.GetModulationClass(), MAX_ANTENNAS);
        Require(std::count(list.begin(), list.end(), stock) > 0,
                "mode ",
                stock,
                ": scheme ",
                scheme,
                " has no such mode; allowed: an MCS of ",
                NameStandards(FrameFormat::HT));
        InstallSchemeAirtime();
        const WifiMode mode = RegisterMcs(scheme, stock);
        if (const auto obstacle = FindModeObstacle(mode))
        {
            Fail("mode ", stock, ": ", obstacle->GetMessage());
        }
        return mode;
    });
}

std::vector<WifiMode>
GetLadder(const std::string& scheme,
          WifiModulationClass modulationClass,
          uint32_t widthMhz,
          const std::string& modes)
{
    auto ladder = modes.empty() ? GetDefaultModes(scheme, modulationClass, widthMhz)
                                : ParseModes(scheme, modulationClass, widthMhz, modes);
    std::stable_sort(ladder.begin(), ladder.end(), [](WifiMode a, WifiMode b) {
        return FindSchemeLink(a)->GetDataRateBps() < FindSchemeLink(b)->GetDataRateBps();
    });
    RequireSetting(!ladder.empty() && ladder.front().IsMandatory(),
                   "ladder",
                   modes,
                   "scheme {} has no slowest mode for control frames",
                   "allowed: bpsk to 16qam with a code that is not punctured",
                   scheme);
    return ladder;
}

std::vector<WifiMode>
GetLadder(const std::string& scheme, uint32_t widthMhz, const std::string& modes)
{
    return InScriptTerms(Surface::HELPER, nullptr, [&] {
        return GetLadder(scheme, WIFI_MOD_CLASS_OFDM, widthMhz, modes);
    });
}

LinkOptions
DescribeMode(WifiMode mode, uint32_t widthMhz, uint32_t guardNs)
{
    return DescribeFrame(mode, {widthMhz, guardNs});
}

} // namespace ns3::codedofdm

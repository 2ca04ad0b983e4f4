// SPDX-License-Identifier: GPL-2.0-only

#include "script-error.h"

#include "ns3/node.h"
#include "ns3/plain-text.h"
#include "ns3/simulator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <algorithm>
#include <array>
#include <iostream>

namespace ns3::codedofdm
{

namespace
{

struct SettingNames
{
    std::string_view flag;
    std::string_view call;
    std::string_view attribute;
};

/** Any other flag is an option of a scheme or a part of a mode, which keeps its name. */
constexpr std::array<SettingNames, 16> SETTINGS{{
    {"channel", "SetFading", "Channel"},
    {"kFactor", "", "KFactor"},
    {"correlation", "SetAntennaCorrelation", "Correlation"},
    {"interference", "SetInterference", "Interference"},
    {"errorModel", "SetErrorModel", "Method"},
    {"method", "SetErrorModel", "Method"},
    {"table", "SetTable", "Table"},
    {"ladder", "SetLadder", "Ladder"},
    {"speed", "SetEnvironmentSpeed", "MinSpeed"},
    {"cfoPpm", "SetOscillatorError", "OscillatorError"},
    {"cfoResidual", "SetCfoResidual", "CfoResidual"},
    {"cfo", "", "Cfo"},
    {"radio", "SetRadio", "Radio"},
    {"spectrum", "SetSpectrum", "Spectrum"},
    {"pathLoss", "SetPathLoss", "Model"},
    {"standard", "WifiHelper::SetStandard", "WifiHelper::SetStandard"},
}};

/** Turns --channel=tgn-z into SetFading("tgn-z") or Channel=tgn-z. */
std::string
Reword(std::string text, Surface surface)
{
    for (size_t at = text.find("--"); at != std::string::npos; at = text.find("--", at + 1))
    {
        const auto isLetter = [](char c) { return std::isalpha(static_cast<uint8_t>(c)) != 0; };
        const size_t nameEnd =
            std::find_if_not(text.begin() + at + 2, text.end(), isLetter) - text.begin();
        if (nameEnd == at + 2 || (at > 0 && text[at - 1] != ' ' && text[at - 1] != '('))
        {
            continue;
        }
        std::string name = text.substr(at + 2, nameEnd - at - 2);
        size_t end = nameEnd;
        const auto setting = std::find_if(SETTINGS.begin(), SETTINGS.end(), [&](const auto& names) {
            return names.flag == name;
        });
        if (setting != SETTINGS.end() && (surface != Surface::HELPER || setting->call.empty()))
        {
            name = setting->attribute;
        }
        else if (setting != SETTINGS.end() && text[nameEnd] == '=')
        {
            // The setting at fault comes first, and the user's value may hold blanks.
            end = at == 0 ? text.find(": ") : text.find_first_of(" ,;", nameEnd);
            end = std::min(end, text.size());
            const std::string value = text.substr(nameEnd + 1, end - nameEnd - 1);
            const char* quote = ParseNumber(value) ? "" : "\"";
            name = Concat(setting->call, "(", quote, value, quote, ")");
        }
        else if (setting != SETTINGS.end())
        {
            name = Concat(setting->call, "()");
        }
        text.replace(at, end - at, name);
        at += name.size() - 1;
    }
    return text;
}

} // namespace

void
ThrowForScript(const Error& error, Surface surface, const WifiPhy* running)
{
    const std::string flagMessage = GetFlagMessage(error);
    const bool isReworded = dynamic_cast<const ScriptError*>(&error) != nullptr;
    std::string place;
    if (running && running->GetDevice() && running->GetDevice()->GetNode() &&
        !StartsWith(flagMessage, "node "))
    {
        place = Concat("node ",
                       running->GetDevice()->GetNode()->GetId(),
                       " at ",
                       Simulator::Now().GetSeconds(),
                       " s: ");
    }
    throw ScriptError(place + (isReworded ? error.what() : Reword(flagMessage, surface)),
                      place + flagMessage);
}

void
ExitOnUncaughtScriptError()
{
    static const std::terminate_handler earlier = std::set_terminate([] {
        try
        {
            if (const auto exception = std::current_exception())
            {
                std::rethrow_exception(exception);
            }
        }
        catch (const ScriptError& error)
        {
            std::cout.flush();
            std::cerr << "coded-ofdm: " << error.what() << '\n';
            std::_Exit(1);
        }
        catch (...) // NOLINT(bugprone-empty-catch): the earlier handler reports it
        {
        }
        earlier();
    });
}

} // namespace ns3::codedofdm

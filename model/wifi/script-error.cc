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
    std::string_view name;
    std::string_view call;
    std::string_view attribute;
};

/** Any other setting is an option of a scheme or a part of a mode, which keeps its name. */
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

/** Such as SetFading("tgn-z") or Channel=tgn-z. */
std::string
NameInScript(const Setting& setting, Surface surface)
{
    const auto known = std::find_if(SETTINGS.begin(), SETTINGS.end(), [&](const auto& names) {
        return names.name == setting.name;
    });
    const std::string value = setting.value.value_or("");
    if (known != SETTINGS.end() && surface == Surface::HELPER && !known->call.empty())
    {
        const char* quote = !setting.value || ParseNumber(value) ? "" : "\"";
        return Concat(known->call, "(", quote, value, quote, ")");
    }
    return Concat(known != SETTINGS.end() ? known->attribute : setting.name,
                  setting.value ? "=" : "",
                  value);
}

} // namespace

void
ThrowForScript(const Error& error, Surface surface, const WifiPhy* running)
{
    Error::Details details = error.GetDetails();
    if (running && running->GetDevice() && running->GetDevice()->GetNode() && details.place.empty())
    {
        details.place = Concat("node ",
                               running->GetDevice()->GetNode()->GetId(),
                               " at ",
                               Simulator::Now().GetSeconds(),
                               " s: ");
    }
    const auto* worded = dynamic_cast<const ScriptError*>(&error);
    throw ScriptError(
        std::move(details),
        worded ? worded->GetNamer()
               : [surface](const Setting& setting) { return NameInScript(setting, surface); });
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

// SPDX-License-Identifier: GPL-2.0-only

#include "channel-catalogue.h"

#include "../base/root-finder-impl.h"
#include "../base/value-checks-impl.h"
#include "profile-families-impl.h"
#include "trace/channel-trace-impl.h"

#include "ns3/delay-profile-file.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm
{
namespace
{

std::string
GetArgument(const std::string& name)
{
    const size_t colon = name.find(':');
    return colon == std::string_view::npos ? "" : name.substr(colon + 1);
}

DelayProfile
MakeTwoPath(const std::string& name, double /* sampleRateHz */)
{
    const std::string argument = GetArgument(name);
    const auto parts = Split(argument, ',');
    const auto delayS = ParseTimeS(parts.front());
    const double amplitude = ParseNumber(parts.back()).value_or(-1);
    RequireSetting(delayS && amplitude >= 0 && parts.size() == 2,
                   "channel",
                   name,
                   "needs the echo's delay with a unit (ns, us, ms, s) and its amplitude, neither "
                   "negative, as in two-path:1500ns,0.866",
                   "");
    return {name, {{0, 0, 1}, {delayS.value_or(0), 0, amplitude * amplitude}}};
}

/** Rayleigh taps a sample apart, down to -40 dB, with the decay that gives exactly this spread. */
DelayProfile
MakeExponential(const std::string& name, double sampleRateHz)
{
    constexpr double MAX_RMS_SAMPLES = 400;
    const double rmsS = GetSpreadS(name);
    const double rms = rmsS * sampleRateHz;
    RequireSetting(rms <= MAX_RMS_SAMPLES,
                   "channel",
                   name,
                   "the spread is too long",
                   "allowed at this sample rate: up to {}ns",
                   MAX_RMS_SAMPLES / sampleRateHz * 1e9);
    if (rms < 1e-6)
    {
        return {name, {{0, 1, 0}}};
    }
    // An endless profile with powers a^k has an rms spread of sqrt(a) / (1 - a).
    const double endless = std::pow(2 * rms / (1 + std::sqrt(1 + 4 * rms * rms)), 2);
    const auto taps = static_cast<size_t>(std::ceil(std::log(1e-4) / std::log(endless))) + 1;
    const auto make = [&](double decay) {
        std::vector<ChannelPath> paths;
        for (size_t k = 0; k < taps; ++k)
        {
            paths.push_back({static_cast<double>(k) / sampleRateHz, std::pow(decay, k)});
        }
        return DelayProfile(name, std::move(paths));
    };
    return make(FindCrossing(endless, std::sqrt(endless), 1e-13, [&](double decay) {
        return make(decay).GetRmsDelaySpreadS() >= rmsS;
    }));
}

std::vector<ChannelFamily>
ListOwnFamilies()
{
    const auto onePath = [](ChannelPath path) {
        return [path](const std::string& name, double) { return DelayProfile(name, {path}); };
    };
    std::vector<ChannelFamily> families{{"awgn", "", onePath({0, 0, 1})},
                                        {"rayleigh", "", onePath({0, 1, 0})},
                                        {"two-path", "DELAY,AMPLITUDE", MakeTwoPath},
                                        {"exponential", "RMS", MakeExponential}};
    for (const auto& published : {GetTgnFamilies(), GetStandardFamilies(), GetUwbFamilies()})
    {
        families.insert(families.end(), published.begin(), published.end());
    }
    families.push_back({"file", "PATH", [](const std::string& name, double rateHz) {
                            return ReadDelayProfile(GetArgument(name), rateHz);
                        }});
    families.push_back({"trace", "PATH", [](const std::string& name, double rateHz) {
                            return ChannelTrace::Read(GetArgument(name), rateHz);
                        }});
    return families;
}

std::vector<ChannelFamily>&
GetFamilies()
{
    static std::vector<ChannelFamily> families = ListOwnFamilies();
    return families;
}

} // namespace

std::optional<double>
ParseTimeS(std::string_view text)
{
    for (const auto& [unit, seconds] :
         {std::pair{"ns", 1e-9}, {"us", 1e-6}, {"\xc2\xb5s", 1e-6}, {"ms", 1e-3}, {"s", 1.0}})
    {
        const size_t at = text.rfind(unit);
        const double value = ParseNumber(text.substr(0, at)).value_or(-1);
        if (EndsWith(text, unit) && value >= 0)
        {
            return value * seconds;
        }
    }
    return std::nullopt;
}

double
GetSpreadS(const std::string& name)
{
    const auto spreadS = ParseTimeS(GetArgument(name));
    RequireSetting(
        spreadS.has_value(),
        "channel",
        name,
        "needs an rms delay spread with a unit (ns, us, ms, s), not negative, as in {}:50ns",
        "",
        name.substr(0, name.find(':')));
    return spreadS.value_or(0);
}

bool
RegisterChannel(ChannelFamily family)
{
    const std::vector<std::string> names = ListNames(GetFamilies());
    Require(!family.name.empty() && family.make &&
                std::count(names.begin(), names.end(), family.name) == 0,
            "channel ",
            family.name,
            ": needs a name that is not taken, and a way to make it");
    GetFamilies().push_back(std::move(family));
    return true;
}

DelayProfile
GetDelayProfile(const std::string& name, double sampleRateHz)
{
    for (const ChannelFamily& family : GetFamilies())
    {
        if (name == family.name ||
            (!family.argument.empty() && StartsWith(name, family.name + ":")))
        {
            return family.make(name, sampleRateHz);
        }
    }
    Refuse("channel", name, "unknown name", "allowed: {}", Join(GetChannelNames()));
}

std::vector<std::string>
GetChannelNames()
{
    return MapEach(GetFamilies(), [](const ChannelFamily& family) {
        return family.name + (family.argument.empty() ? "" : ":") + family.argument;
    });
}

} // namespace ns3::codedofdm

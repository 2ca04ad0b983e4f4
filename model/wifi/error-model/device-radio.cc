// SPDX-License-Identifier: GPL-2.0-only

#include "device-radio-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/link-spec.h"
#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"
#include "ns3/scheme-modes.h"

namespace ns3::codedofdm
{

DeviceRadio::DeviceRadio(const std::string& text, const OfdmStandard& standard)
{
    // A value may hold a colon itself, as in amplifier=rapp:3.
    std::vector<std::pair<std::string, std::string>> settings;
    for (const auto part : Split(text, ':'))
    {
        const size_t equals = part.find('=');
        if (equals != std::string_view::npos)
        {
            settings.emplace_back(part.substr(0, equals), part.substr(equals + 1));
        }
        else if (settings.empty())
        {
            settings.emplace_back("radio", part);
        }
        else
        {
            settings.back().second += Concat(":", part);
        }
    }
    LinkOptions options;
    options.numerology = standard.name;
    for (const auto& [name, value] : settings)
    {
        RequireSetting(name != "offsetPpm" && name != "clockPpm" && name != "carrier",
                       name,
                       value,
                       "in a network it follows from the devices",
                       "allowed: {cfoPpm} or {tolerancePpm}");
        RequireSetting(
            GetImpairments().count(name) > 0,
            "radio",
            text,
            "a radio has no setting {}",
            "allowed: estimator, amplifier, backoff, transmitFilter, phaseNoise, tolerancePpm",
            name);
        options.Set(name, value);
    }
    const RadioSetup setup = LinkSpec(options).GetRadio();
    tolerancePpm = setup.tolerancePpm;
    hasStandardTolerance = tolerancePpm > 0 && options.radio.count("tolerancePpm") == 0;
    findsFrame = setup.estimator->findsFrame;
    keepsEstimate = setup.estimator->readsPreamble && !setup.estimator->followsChannel;
    for (const auto& [name, value] : setup.values)
    {
        if (name == "amplifier" || name == "backoff" || name == "transmitFilter")
        {
            transmitter[name] = value;
        }
        else if (name != "tolerancePpm")
        {
            receiver[name] = value;
        }
    }
}

std::string
GetDefaultRadio(bool describesIdeal, const std::string& scheme)
{
    if (describesIdeal)
    {
        return "ideal";
    }
    // A bound and the blind estimate are defined on a receiver that is told the channel.
    const LinkOptions options = scheme == STOCK_SCHEME ? LinkOptions() : ParseScheme(scheme);
    const bool isTold = options.receiver == "ideal" || options.CorrectsCfo();
    return isTold ? "typical:estimator=perfect" : "typical";
}

} // namespace ns3::codedofdm

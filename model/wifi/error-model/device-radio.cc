// SPDX-License-Identifier: GPL-2.0-only

#include "device-radio-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/link-spec.h"
#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{

DeviceRadio::DeviceRadio(const std::string& text)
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
    for (const auto& [name, value] : settings)
    {
        Require(name != "offsetPpm" && name != "clockPpm" && name != "carrier",
                "--",
                name,
                "=",
                value,
                ": in a network it follows from the devices; allowed: --cfoPpm or --tolerancePpm");
        Require(
            GetImpairments().count(name) > 0,
            "--radio=",
            text,
            ": a radio has no setting ",
            name,
            "; allowed: estimator, amplifier, backoff, transmitFilter, phaseNoise, tolerancePpm");
        options.Set(name, value);
    }
    const RadioSetup setup = LinkSpec(options).GetRadio();
    tolerancePpm = setup.tolerancePpm;
    findsFrame = setup.estimator->findsFrame;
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

} // namespace ns3::codedofdm

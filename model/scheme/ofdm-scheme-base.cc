// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-scheme-base.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm
{

std::optional<std::string>
SchemeOptions::GetText(const std::string& name) const
{
    const auto found = named.find(name);
    return found == named.end() ? std::nullopt : std::optional(found->second);
}

std::optional<double>
SchemeOptions::GetNumber(const std::string& name) const
{
    return ParseNumber(GetText(name).value_or(""));
}

double
Scheme::EstimateCfo(const Complex* /* tones */, size_t /* symbols */)
{
    Refuse("cfoCorrection", "blind", "this scheme has no blind estimator", "allowed: none");
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "option-table.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <cmath>

namespace ns3::codedofdm
{

double
ReadNumberInRange(const std::string& text, double min, double max, bool whole)
{
    const auto allowed =
        Concat("; allowed: ", whole ? "a whole number" : "a number", " from ", min, " to ", max);
    const auto value = ParseNumber(text);
    Require(value.has_value(), "not a number", allowed);
    Require(!whole || *value == std::floor(*value), "not a whole number", allowed);
    Require(*value >= min && *value <= max, "out of range", allowed);
    return *value;
}

std::string
OptionInfo::Read(const std::string& text) const
{
    return form == Form::TEXT ? text
                              : Concat(ReadNumberInRange(text, min, max, form == Form::COUNT));
}

} // namespace ns3::codedofdm

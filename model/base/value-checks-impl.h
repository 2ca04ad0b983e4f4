// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VALUE_CHECKS_IMPL_H
#define CODED_OFDM_VALUE_CHECKS_IMPL_H

#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-ofdm-types.h"

namespace ns3::codedofdm
{

/** Require(), with a message that Phrase::Fill() makes only if it is needed. */
template <typename... Values>
void
RequireThat(bool condition, const char* pattern, const Values&... values)
{
    if (!condition)
    {
        Fail(Phrase::Fill(pattern, {Phrase(values)...}));
    }
}

/** Refuses NaN, and a setting's value outside min to max. */
template <typename Value>
void
RequireInRange(std::string_view setting,
               Value value,
               std::common_type_t<Value> min,
               std::common_type_t<Value> max,
               std::string_view unit = "")
{
    RequireSetting(value >= min && value <= max,
                   setting,
                   value,
                   "out of range",
                   "allowed: {} to {}{}",
                   min,
                   max,
                   unit);
}

/** The `name` of each entry of a table that FindByName() reads. */
template <typename Entries>
std::vector<std::string>
ListNames(const Entries& entries)
{
    return MapEach(entries, [](const auto& entry) { return std::string(entry.name); });
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VALUE_CHECKS_IMPL_H

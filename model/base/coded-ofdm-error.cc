// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-error.h"

#include <boost/algorithm/string/join.hpp>
#include <iostream>
#include <mutex>
#include <set>

namespace ns3::codedofdm
{

namespace
{

Phrase
Compose(const Error::Details& details)
{
    return Phrase(details.place,
                  details.setting ? Phrase(*details.setting, ": ") : Phrase(),
                  details.cause,
                  details.allowed.IsEmpty() ? "" : "; ",
                  details.allowed);
}

} // namespace

std::string
Setting::AsFlag(const Setting& setting)
{
    return "--" + setting.name + (setting.value ? "=" + *setting.value : "");
}

Phrase
Phrase::Fill(std::string_view pattern, const std::vector<Phrase>& values)
{
    Phrase phrase;
    size_t next = 0;
    for (size_t open = 0; (open = pattern.find('{')) != std::string_view::npos;)
    {
        const std::string slot(pattern.substr(open + 1, pattern.find('}', open) - open - 1));
        const size_t equals = slot.find('=');
        Setting setting{slot.substr(0, equals)};
        if (equals != std::string::npos)
        {
            setting.value =
                equals + 1 < slot.size() ? slot.substr(equals + 1) : values.at(next++).Word();
        }
        phrase.Add(pattern.substr(0, open));
        phrase.Add(slot.empty() ? values.at(next++) : Phrase(setting));
        pattern.remove_prefix(open + slot.size() + 2);
    }
    return pattern.empty() ? phrase : Phrase(phrase, pattern);
}

std::string
Phrase::Word(const Namer& name) const
{
    std::string text;
    for (const auto& part : m_parts)
    {
        const auto* setting = std::get_if<Setting>(&part);
        text += setting != nullptr ? name(*setting) : std::get<std::string>(part);
    }
    return text;
}

Error::Error(const std::string& cause)
    : Error(Details{std::nullopt, Phrase(cause)})
{
}

Error::Error(Details details)
    : std::runtime_error(Compose(details).Word()),
      m_details(std::move(details))
{
}

Phrase
Error::GetMessage() const
{
    return Compose(m_details);
}

std::string
Error::GetReason() const
{
    return Compose({m_details.setting, m_details.cause}).Word();
}

void
ThrowRefusal(Setting setting,
             std::string_view cause,
             std::string_view allowed,
             const std::vector<Phrase>& values)
{
    ptrdiff_t taken = 0;
    for (size_t i = 1; i < cause.size(); ++i)
    {
        taken += cause[i] == '}' && (cause[i - 1] == '{' || cause[i - 1] == '=') ? 1 : 0;
    }
    throw Error({std::move(setting),
                 Phrase::Fill(cause, values),
                 Phrase::Fill(allowed, {values.begin() + taken, values.end()})});
}

void
Warn(const std::string& message)
{
    static std::mutex mutex;
    static std::set<std::string> given;
    const std::lock_guard lock(mutex);
    if (given.insert(message).second)
    {
        std::cerr << "coded-ofdm: warning: " << message << '\n';
    }
}

std::string
Join(const std::vector<std::string>& items, const std::string& separator)
{
    return boost::algorithm::join(items, separator);
}

} // namespace ns3::codedofdm

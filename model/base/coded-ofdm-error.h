// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_H
#define CODED_OFDM_ERROR_H

#include <functional>
#include <locale>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

namespace ns3::codedofdm
{

/** Prints the parts into one string, the same in every locale. */
template <typename... Parts>
std::string
Concat(const Parts&... parts)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(10);
    (text << ... << parts);
    return text.str();
}

/** Something that a user sets: a flag in a program, and a call or an attribute in a script. */
struct Setting
{
    std::string name;
    std::optional<std::string> value{};

    /** As it is typed on a command line. */
    static std::string AsFlag(const Setting& setting);
};

/** Text in which settings stay apart, so that each kind of user reads them as they typed them. */
class Phrase
{
  public:
    using Namer = std::function<std::string(const Setting&)>;

    Phrase() = default;

    Phrase(const char* text)
        : Phrase(std::string(text))
    {
    }

    Phrase(const std::string& text)
        : m_parts{text}
    {
    }

    /** Of settings, other phrases, and anything that Concat() prints. */
    template <typename... Parts>
    explicit Phrase(const Parts&... parts)
    {
        (Add(parts), ...);
    }

    /**
     * The pattern with the next value in the place of each {}. The settings that it mentions are
     * written {name} or {name=value}, and {name=} takes the next value.
     */
    static Phrase Fill(std::string_view pattern, const std::vector<Phrase>& values);

    bool IsEmpty() const
    {
        return m_parts.empty();
    }

    std::string Word(const Namer& name = Setting::AsFlag) const;

  private:
    template <typename Part>
    void Add(const Part& part)
    {
        if constexpr (std::is_same_v<Part, Phrase>)
        {
            m_parts.insert(m_parts.end(), part.m_parts.begin(), part.m_parts.end());
        }
        else if constexpr (std::is_same_v<Part, Setting>)
        {
            m_parts.emplace_back(part);
        }
        else
        {
            m_parts.emplace_back(Concat(part));
        }
    }

    std::vector<std::variant<std::string, Setting>> m_parts;
};

/** In place of std::format, which C++17 lacks. A user's text is a value, and never the pattern. */
template <typename... Values>
std::string
Format(const char* pattern, const Values&... values)
{
    return Phrase::Fill(pattern, {Phrase(values)...}).Word();
}

/** A request that cannot be met. what() names its settings as flags. */
class Error : public std::runtime_error
{
  public:
    struct Details
    {
        std::optional<Setting> setting; ///< that is at fault; unset where the cause names a file
        Phrase cause;
        Phrase allowed{};
        std::string place{}; ///< the node and the time, in a simulation that runs
    };

    explicit Error(const std::string& cause);
    explicit Error(Details details);

    const Details& GetDetails() const
    {
        return m_details;
    }

    Phrase GetMessage() const;

    /** The message without what is allowed, for a note on something that was left out. */
    std::string GetReason() const;

  private:
    Details m_details;
};

template <typename... Parts>
[[noreturn]] void
Fail(const Parts&... parts)
{
    throw Error({std::nullopt, Phrase(parts...)});
}

/** Refuse() with its values in a list. */
[[noreturn]] void ThrowRefusal(Setting setting,
                               std::string_view cause,
                               std::string_view allowed,
                               const std::vector<Phrase>& values);

/**
 * Refuses a setting's value. The cause and what is allowed are patterns of Phrase::Fill(), which
 * take the values in turn.
 * \param value std::nullopt where the setting is at fault whatever its value
 */
template <typename Value, typename... Values>
[[noreturn]] void
Refuse(std::string_view name,
       const Value& value,
       const char* cause,
       const char* allowed,
       const Values&... values)
{
    Setting setting{std::string(name)};
    if constexpr (!std::is_same_v<Value, std::nullopt_t>)
    {
        setting.value = Concat(value);
    }
    ThrowRefusal(std::move(setting), cause, allowed, {Phrase(values)...});
}

/** Refuse(), unless the condition holds. */
template <typename... Arguments>
void
RequireSetting(bool condition, const Arguments&... arguments)
{
    if (!condition)
    {
        Refuse(arguments...);
    }
}

/** Throws an Error made of the parts unless the condition holds, in every build profile. */
template <typename... Parts>
void
Require(bool condition, const Parts&... parts)
{
    if (!condition)
    {
        Fail(parts...);
    }
}

/** Writes a warning to standard error, once for each distinct message. */
void Warn(const std::string& message);

std::string Join(const std::vector<std::string>& items, const std::string& separator = ", ");

/** The entry whose `name` member matches, or an Error that lists the names. */
template <typename Entries>
const auto&
FindByName(const Entries& entries, const std::string& name, const char* setting)
{
    std::vector<std::string> names;
    for (const auto& entry : entries)
    {
        if (entry.name == name)
        {
            return entry;
        }
        names.emplace_back(entry.name);
    }
    Refuse(setting, name, "unknown name", "allowed: {}", Join(names));
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_H

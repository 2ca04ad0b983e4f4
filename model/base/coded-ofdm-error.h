// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ERROR_H
#define CODED_OFDM_ERROR_H

#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

/** A request that cannot be met. The message names the setting or file, the cause and what is
 * allowed. */
class Error : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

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

template <typename... Parts>
[[noreturn]] void
Fail(const Parts&... parts)
{
    throw Error(Concat(parts...));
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
FindByName(const Entries& entries, const std::string& name, const std::string& flag)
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
    Fail(flag, "=", name, ": unknown name; allowed: ", Join(names));
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ERROR_H

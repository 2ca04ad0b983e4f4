// SPDX-License-Identifier: GPL-2.0-only

#include "file-access.h"
#include "input-file-impl.h"

#include <algorithm>
#include <unistd.h>

namespace ns3::codedofdm
{

InputFile::InputFile(std::string flag,
                     const std::string& source,
                     const std::vector<std::string>& optionNames,
                     std::optional<std::string_view> bytes)
    : m_flag(std::move(flag)),
      m_source(source),
      m_path(source)
{
    // A name may itself hold commas, so options come off its end only until a file is found.
    std::vector<std::string> unknown;
    std::string rest = source;
    const auto exists = [&] { return !bytes && access(rest.c_str(), F_OK) == 0; };
    for (size_t comma = 0; !exists() && (comma = rest.rfind(',')) != std::string::npos;)
    {
        const std::string option = rest.substr(comma + 1);
        rest.resize(comma);
        const size_t equals = option.find('=');
        const std::string name = option.substr(0, equals);
        if (equals == std::string::npos ||
            std::count(optionNames.begin(), optionNames.end(), name) == 0)
        {
            unknown.push_back(option);
        }
        else if (unknown.empty())
        {
            m_options.emplace(name, option.substr(equals + 1));
            m_path = rest;
        }
    }
    if (!unknown.empty() && exists())
    {
        Fail(m_flag,
             source,
             ": unknown option ",
             QuoteExcerpt(unknown.front()),
             "; allowed after the path: ,",
             Join(optionNames, "=... ,"),
             "=...");
    }
    Require(!m_path.empty(), m_flag, source, ": the path is empty; name a file");
    const std::string contents = bytes ? std::string(*bytes) : ReadFileBytes(m_path);
    try
    {
        m_text = DecodeText(contents);
    }
    catch (const Error& error)
    {
        FailAt(0, error.what());
    }
    if (Trim(m_text).empty())
    {
        FailAt(0, "the file is empty");
    }
}

std::optional<std::string>
InputFile::GetOption(const std::string& name) const
{
    const auto found = m_options.find(name);
    return found == m_options.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::string>
InputFile::GetChoice(const std::string& name, const std::vector<std::string>& choices) const
{
    const auto text = GetOption(name);
    if (!text)
    {
        return std::nullopt;
    }
    Require(std::count(choices.begin(), choices.end(), ToLower(*text)) != 0,
            m_flag,
            m_source,
            ": unknown value of ",
            name,
            "; allowed: ",
            Join(choices));
    return ToLower(*text);
}

std::optional<double>
InputFile::GetNumber(const std::string& name, double min, double max) const
{
    const auto text = GetOption(name);
    const auto value = text ? ParseNumber(*text) : std::nullopt;
    Require(!text || (value && *value >= min && *value <= max),
            m_flag,
            m_source,
            ": ",
            name,
            " must be a number from ",
            min,
            " to ",
            max);
    return value;
}

std::string
InputFile::Suggest(const std::string& options) const
{
    return QuoteForShell(Concat(m_flag, m_source, ",", options));
}

size_t
InputFile::GetLineAt(size_t offset) const
{
    const auto before = std::string_view(m_text).substr(0, offset);
    return 1 + static_cast<size_t>(std::count(before.begin(), before.end(), '\n'));
}

} // namespace ns3::codedofdm

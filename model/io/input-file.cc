// SPDX-License-Identifier: GPL-2.0-only

#include "file-access.h"
#include "input-file-impl.h"

#include <algorithm>
#include <boost/algorithm/cxx11/any_of.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <unistd.h>

namespace ns3::codedofdm
{

InputFile::InputFile(const Setting& setting,
                     const std::string& source,
                     const std::vector<std::string>& optionNames)
    : m_argument{setting.name, setting.value.value_or("") + source},
      m_path(source)
{
    // A name may itself hold commas, so options come off its end only until a file is found.
    for (size_t comma = 0, equals = 0;
         access(m_path.c_str(), F_OK) != 0 && (comma = m_path.rfind(',')) != std::string::npos &&
         (equals = m_path.find('=', comma)) != std::string::npos;
         m_path.resize(comma))
    {
        const std::string name = m_path.substr(comma + 1, equals - comma - 1);
        RequireThat(boost::algorithm::any_of_equal(optionNames, name),
                    "{}: no such file, or unknown option {}; allowed after the path: ,{}=...",
                    m_argument,
                    QuoteExcerpt(m_path.substr(comma + 1)),
                    Join(optionNames, "=... ,"));
        m_options.emplace(name, m_path.substr(equals + 1));
    }
    RequireThat(!m_path.empty(), "{}: the path is empty; name a file", m_argument);
}

std::string
InputFile::ReadText(std::optional<std::string_view> bytes) const
{
    std::string text = Decode(bytes ? std::string(*bytes) : ReadFileBytes(m_path), 1);
    Require(!Trim(text).empty(), "the file is empty");
    return text;
}

std::string
InputFile::Decode(std::string_view bytes, size_t line) const
{
    constexpr std::string_view MARK = "\xef\xbb\xbf";
    bytes.remove_prefix(StartsWith(bytes, MARK) ? MARK.size() : 0);
    // The call leaves out what is not UTF-8. UTF-16 and binary files also hold zeros.
    auto text = boost::locale::conv::utf_to_utf<char>(bytes.data(), bytes.data() + bytes.size());
    const size_t same = std::mismatch(text.begin(), text.end(), bytes.begin()).first - text.begin();
    if (const size_t sound = std::min(same, text.find('\0')); sound < bytes.size())
    {
        FailAt(line - 1 + GetLineAt(bytes, sound),
               "this is not UTF-8 text, but another encoding, a workbook or binary data; save the "
               "file as text or CSV in UTF-8");
    }
    return text;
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
    RequireThat(!text || boost::algorithm::any_of_equal(choices, ToLower(*text)),
                "{}: unknown value of {}; allowed: {}",
                m_argument,
                name,
                Join(choices));
    return text ? std::optional(ToLower(*text)) : std::nullopt;
}

std::optional<double>
InputFile::GetNumber(const std::string& name, double min, double max) const
{
    const auto text = GetOption(name);
    const auto value = text ? ParseNumber(*text) : std::nullopt;
    RequireThat(!text || (value && *value >= min && *value <= max),
                "{}: {} must be a number from {} to {}",
                m_argument,
                name,
                min,
                max);
    return value;
}

Setting
InputFile::Suggest(const std::string& options) const
{
    return {m_argument.name, QuoteForShell(m_argument.value.value_or("") + "," + options)};
}

bool
IsJson(std::string_view text)
{
    return StartsWith(Trim(text), "{") ||
           EndsWith(text.substr(0, text.find_last_not_of(" \t\r\n`") + 1), "}");
}

size_t
GetLineAt(std::string_view text, size_t offset)
{
    text = text.substr(0, offset);
    return 1 + std::count(text.begin(), text.end(), '\n');
}

} // namespace ns3::codedofdm

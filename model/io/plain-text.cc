// SPDX-License-Identifier: GPL-2.0-only

#include "plain-text.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <cmath>
#include <iomanip>

namespace ns3::codedofdm
{

std::string_view
Trim(std::string_view text)
{
    constexpr std::string_view BLANKS = " \t\r\n";
    const size_t first = text.find_first_not_of(BLANKS);
    if (first == std::string_view::npos)
    {
        return {};
    }
    return text.substr(first, text.find_last_not_of(BLANKS) - first + 1);
}

std::string
ToLower(std::string_view text)
{
    return boost::to_lower_copy(std::string(text), std::locale::classic());
}

bool
StartsWith(std::string_view text, std::string_view start)
{
    return text.substr(0, start.size()) == start;
}

bool
EndsWith(std::string_view text, std::string_view end)
{
    return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

std::vector<std::string_view>
Split(std::string_view text, char separator)
{
    std::vector<std::string_view> parts;
    for (size_t end = 0; (end = text.find(separator)) != std::string_view::npos;)
    {
        parts.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string
ReplaceAll(std::string_view text, std::string_view from, std::string_view to)
{
    return boost::replace_all_copy(std::string(text), from, to);
}

std::optional<double>
ParseNumber(std::string_view text)
{
    if (StartsWith(text, "+") && !StartsWith(text, "+-"))
    {
        text.remove_prefix(1);
    }
    double value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value);
    if (error != std::errc() || end != last || !std::isfinite(value))
    {
        return std::nullopt;
    }
    return value;
}

std::optional<uint64_t>
ParseCount(std::string_view text)
{
    uint64_t count = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, count);
    if (error == std::errc() && end == last)
    {
        return count;
    }
    const auto value = ParseNumber(text);
    if (value && *value >= 0 && *value < 0x1p64 && *value == std::floor(*value))
    {
        return static_cast<uint64_t>(*value);
    }
    return std::nullopt;
}

std::string
FormatNumber(double value, int significantDigits)
{
    std::array<char, 64> buffer{};
    const auto result = std::to_chars(buffer.data(),
                                      buffer.data() + buffer.size(),
                                      value == 0 ? 0.0 : value, // no "-0"
                                      std::chars_format::general,
                                      significantDigits);
    return {buffer.data(), result.ptr};
}

std::string
MakePrintable(std::string_view text)
{
    namespace utf = boost::locale::utf;
    std::string printable;
    for (auto next = text.begin(); next != text.end();)
    {
        const auto first = next;
        const utf::code_point code = utf::utf_traits<char>::decode(next, text.end());
        if (code >= 0x20 && code != 0x7f && utf::is_valid_codepoint(code))
        {
            printable.append(first, next);
            continue;
        }
        const auto byte = static_cast<uint8_t>(*first);
        printable += byte == '\n' ? "\\n" : Concat("\\x", std::hex, byte / 16, byte % 16);
        next = first + 1;
    }
    return printable;
}

std::string
QuoteExcerpt(std::string_view text)
{
    constexpr size_t LENGTH = 60;
    return '"' + MakePrintable(text.substr(0, LENGTH)) + (text.size() > LENGTH ? "...\"" : "\"");
}

std::string
QuoteForCsv(std::string_view text)
{
    if (text.find_first_of(",\"\r\n#") == std::string_view::npos && Trim(text) == text)
    {
        return std::string(text);
    }
    return '"' + ReplaceAll(text, "\"", "\"\"") + '"';
}

std::string
QuoteForShell(std::string_view text)
{
    constexpr std::string_view SAFE =
        "abcdefghijklmnopqrstuvwxyz0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-+_=.,:/@%";
    if (!text.empty() && text.find_first_not_of(SAFE) == std::string_view::npos)
    {
        return std::string(text);
    }
    if (MakePrintable(text) == text)
    {
        return '\'' + ReplaceAll(text, "'", "'\\''") + '\'';
    }
    return "$'" + MakePrintable(ReplaceAll(ReplaceAll(text, "\\", "\\\\"), "'", "\\'")) + '\'';
}

std::string
GetDigest(std::string_view bytes)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (const char c : bytes)
    {
        hash = (hash ^ static_cast<uint8_t>(c)) * 0x100000001b3;
    }
    return Concat(std::hex, std::setfill('0'), std::setw(16), hash);
}

std::string
WrapLines(std::string text, size_t width)
{
    for (size_t i = 0, lineStart = 0; i < text.size(); ++i)
    {
        const size_t wordEnd = std::min(text.find_first_of(" \n", i + 1), text.size());
        if (text[i] == '\n' || (text[i] == ' ' && wordEnd - lineStart > width))
        {
            text[i] = '\n';
            lineStart = i + 1;
        }
    }
    return text;
}

} // namespace ns3::codedofdm

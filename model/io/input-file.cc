// SPDX-License-Identifier: GPL-2.0-only

#include "file-access.h"
#include "input-file-impl.h"

#include <algorithm>
#include <array>
#include <iconv.h>
#include <unistd.h>

namespace ns3::codedofdm
{

namespace
{

using namespace std::string_view_literals;

std::string
Convert(std::string bytes, const char* encoding)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    Require(reinterpret_cast<intptr_t>(converter) != -1,
            "this system cannot read ",
            encoding,
            "; save the file as UTF-8");
    std::string text(3 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    size_t inLeft = bytes.size();
    size_t outLeft = text.size();
    iconv(converter, &in, &inLeft, &out, &outLeft);
    iconv_close(converter);
    RequireThat(
        inLeft == 0,
        "byte {} is not valid {}, so the file is truncated, damaged or not text; save it as UTF-8",
        bytes.size() - inLeft + 1,
        encoding);
    text.resize(text.size() - outLeft);
    return text;
}

bool
IsUtf8(std::string_view text)
{
    for (size_t length = 0; (length = GetUtf8Length(text)) != 0;)
    {
        text.remove_prefix(length);
    }
    return text.empty();
}

std::string
ToUtf8(std::string_view bytes)
{
    for (const auto& [magic, kind] : {std::pair{"PK\x03\x04"sv, "a workbook or zip archive"},
                                      {"\xd0\xcf\x11\xe0"sv, "an Excel workbook"},
                                      {"\x1f\x8b"sv, "compressed with gzip"},
                                      {"\x93NUMPY"sv, "a numpy array"},
                                      {"MATLAB 5.0 MAT"sv, "a MAT-file"},
                                      {"MATLAB 7.3 MAT"sv, "a MAT-file"}})
    {
        Require(!StartsWith(bytes, magic), "the file is ", kind, "; save it as plain text or CSV");
    }
    for (const auto& [mark, encoding] : {std::pair{"\xff\xfe\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xfe\xff"sv, "UTF-32BE"},
                                         {"\xff\xfe"sv, "UTF-16LE"},
                                         {"\xfe\xff"sv, "UTF-16BE"}})
    {
        if (StartsWith(bytes, mark))
        {
            return Convert(std::string(bytes), encoding);
        }
    }
    if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) &&
        (bytes[2] == 0) != (bytes[3] == 0))
    {
        return Convert(std::string(bytes), bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE");
    }
    return IsUtf8(bytes) ? std::string(bytes) : Convert(std::string(bytes), "WINDOWS-1252");
}

/**
 * Text as UTF-8 with \n line ends and an ASCII minus, space and quote, from UTF-8, UTF-16, UTF-32
 * or Windows-1252. Throws an Error, without the file's name, for bytes that are not text.
 */
std::string
DecodeText(std::string_view bytes)
{
    static constexpr std::array<std::pair<std::string_view, std::string_view>, 15> PLAIN{{
        {"\r\r\n", "\n"},
        {"\r\n", "\n"},
        {"\r", "\n"},
        {"\x1a", ""},   // DOS's end of file
        {"\ufeff", ""}, // a byte-order mark, also where files were joined
        {"\u200b", ""},
        {"\u2212", "-"},
        {"\u2013", "-"},
        {"\u00a0", " "},
        {"\u202f", " "},
        {"\u2009", " "},
        {"\u201c", "\""},
        {"\u201d", "\""},
        {"\u03bc", "\u00b5"}, // Greek mu, for the micro sign
        {"\u039c", "\u00b5"}, // which is what upper case makes of it
    }};
    std::string text = ToUtf8(bytes);
    Require(
        text.find('\0') == std::string::npos,
        "the file holds zero bytes, so it is damaged or not text; save it as plain text or CSV");
    for (const auto& [from, to] : PLAIN)
    {
        if (text.find(from) != std::string::npos)
        {
            text = ReplaceAll(text, from, to);
        }
    }
    return text;
}

} // namespace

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
        Fail(Format("{}{}: unknown option {}; allowed after the path: ,{}=...",
                    m_flag,
                    source,
                    QuoteExcerpt(unknown.front()),
                    Join(optionNames, "=... ,")));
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
    RequireThat(std::count(choices.begin(), choices.end(), ToLower(*text)) != 0,
                "{}{}: unknown value of {}; allowed: {}",
                m_flag,
                m_source,
                name,
                Join(choices));
    return ToLower(*text);
}

std::optional<double>
InputFile::GetNumber(const std::string& name, double min, double max) const
{
    const auto text = GetOption(name);
    const auto value = text ? ParseNumber(*text) : std::nullopt;
    RequireThat(!text || (value && *value >= min && *value <= max),
                "{}{}: {} must be a number from {} to {}",
                m_flag,
                m_source,
                name,
                min,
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

// SPDX-License-Identifier: GPL-2.0-only

#include "input-file-impl.h"

#include <algorithm>
#include <array>
#include <iconv.h>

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
    Require(inLeft == 0,
            "byte ",
            bytes.size() - inLeft + 1,
            " is not valid ",
            encoding,
            ", so the file is truncated, damaged or not text; save it as UTF-8");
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

} // namespace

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

} // namespace ns3::codedofdm

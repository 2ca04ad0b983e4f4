// SPDX-License-Identifier: GPL-2.0-only

#include "sample-files.h"

#include "ns3/plain-text.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace ns3::codedofdm::test
{
namespace
{

/** \param text in which each byte is a code point, as in Latin-1 */
std::string
Widen(const std::string& text, size_t width, bool bigEndian)
{
    std::string wide;
    for (const char c : text)
    {
        std::string unit(width, '\0');
        (bigEndian ? unit.back() : unit.front()) = c;
        wide += unit;
    }
    return wide;
}

std::string
WrapLines(const std::string& csv, const std::string& before, const std::string& after)
{
    return before + ReplaceAll(Trim(csv), "\n", after + "\n" + before) + after + "\n";
}

} // namespace

SampleFolder::SampleFolder()
    : m_path((std::filesystem::temp_directory_path() / "coded-ofdm-test-XXXXXX").string())
{
    Require(mkdtemp(m_path.data()) != nullptr, m_path, ": cannot be made");
}

SampleFolder::~SampleFolder()
{
    std::error_code error;
    std::filesystem::remove_all(m_path, error);
}

std::string
SampleFolder::Write(const std::string& bytes, const std::string& name) const
{
    std::string path = m_path + "/" + name;
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
}

std::vector<Spelling>
Respell(const std::string& csv)
{
    const std::string encoding = "sample.csv, line 1: this is not UTF-8 text";
    const std::string latin1 = ReplaceAll(csv, "\u00b5", "\xb5");
    const std::string semicolons = ReplaceAll(ReplaceAll(csv, ",", ";"), ".", ",");
    const std::string header = csv.substr(0, csv.find('\n') + 1);
    const std::string rows = csv.substr(header.size());
    const std::string bare = ReplaceAll(ReplaceAll(header, " ", "_"), ",", " ");
    std::string upper = ReplaceAll(csv, "\u00b5", "\u039c");
    std::transform(upper.begin(), upper.end(), upper.begin(), [](char c) {
        return c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
    });
    std::string reversed;
    for (const std::string_view row : Split(Trim(rows), '\n'))
    {
        reversed.insert(0, std::string(row) + '\n');
    }
    const std::string quoted = WrapLines(ReplaceAll(csv, ",", "\",\""), "\"", "\"");
    return {
        {"as it is", csv},
        {"byte-order mark", "\xef\xbb\xbf" + csv},
        {"UTF-16LE", "\xff\xfe" + Widen(latin1, 2, false), encoding},
        {"UTF-16BE", "\xfe\xff" + Widen(latin1, 2, true), encoding},
        {"UTF-16 without a mark", Widen(latin1, 2, false), encoding},
        {"UTF-32", std::string("\xff\xfe\0\0", 4) + Widen(latin1, 4, false), encoding},
        {"Windows-1252", "Messung \x96 B\xfcro\r\n" + ReplaceAll(latin1, "\n", "\r\n"), encoding},
        {"CRLF", ReplaceAll(csv, "\n", "\r\n")},
        {"CR", ReplaceAll(csv, "\n", "\r")},
        {"no last line end", std::string(Trim(csv))},
        {"semicolons and decimal commas", "sep=;\n" + semicolons},
        {"tabs and decimal commas", ReplaceAll(semicolons, ";", "\t")},
        {"spaces and decimal commas",
         bare + ReplaceAll(semicolons.substr(header.size()), ";", " ")},
        {"quoted decimal commas", WrapLines(ReplaceAll(semicolons, ";", "\",\""), "\"", "\"")},
        {"tabs that align", header + ReplaceAll(rows, ",", "\t\t"), "line 2: the row has 1 cells"},
        {"aligned", WrapLines(bare + ReplaceAll(rows, ",", " \t  "), "   ", " ")},
        {"blanks after commas", ReplaceAll(csv, ",", ", ")},
        {"bars", WrapLines(ReplaceAll(csv, ",", " | "), "| ", " |")},
        {"quotes", quoted},
        {"title", "Run 3 of 5, SNR and delay as measured in 2024\n,,\nSeed,7\n" + csv},
        {"empty rows", "\n" + ReplaceAll(csv, "\n", "\n,\n\n")},
        {"remarks",
         "% by hand\n" + header + "# snr, delay\n" + ReplaceAll(rows, "\n", " # seen\n")},
        {"numpy", "# " + bare + ReplaceAll(rows, ",", " ")},
        {"upper case", upper},
        {"extra columns",
         WrapLines(header, "site,", ",\"a note\"") +
             WrapLines(rows, "Lab 2,", ",\"x, \"\"y\"\"\"")},
        {"a line break in a cell",
         WrapLines(header, "", ",note") + WrapLines(rows, "", ",\"a\nb\""),
         "line 2: a quote is not closed"},
        {"a row of units", header + "a,b\n" + rows, "line 2: column"},
        {"empty columns", WrapLines(csv, ",", ",,")},
        {"Unicode minus", ReplaceAll(csv, "-", "\u2212"), "not a finite number in plain digits"},
        {"another order", header + reversed},
        {"fence", "```\n" + csv + "```\n"},
    };
}

} // namespace ns3::codedofdm::test

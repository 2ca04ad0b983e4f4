// SPDX-License-Identifier: GPL-2.0-only

#include "plain-text.h"
#include "text-cells-impl.h"

#include <algorithm>
#include <cstdlib>

namespace ns3::codedofdm
{

namespace
{

constexpr std::string_view DIGITS = "0123456789";
constexpr size_t NONE = std::string_view::npos;

bool
IsBlank(char c)
{
    return c == ' ' || c == '\t';
}

/** The length of the delimiter that starts the text, or 0. */
size_t
MatchDelimiter(std::string_view text, char delimiter)
{
    if (delimiter == ' ' || delimiter == WIDE_GAP)
    {
        const size_t blanks = std::min(text.find_first_not_of(" \t"), text.size());
        return delimiter == ' ' || blanks > 1 || text[0] == '\t' ? blanks : 0;
    }
    if (delimiter == '|')
    {
        return std::min(text.find_first_not_of('|'), text.size());
    }
    return text[0] == delimiter ? 1 : 0;
}

/** Takes a quoted text off the front, if one stands there. */
std::optional<std::string>
TakeQuoted(std::string_view& text)
{
    if (text.empty() || (text[0] != '"' && text[0] != '\''))
    {
        return std::nullopt;
    }
    std::string inner;
    for (size_t i = 1; i < text.size(); ++i)
    {
        if (text[i] == text[0] && (++i == text.size() || text[i] != text[0]))
        {
            text.remove_prefix(i);
            return inner;
        }
        inner += text[i];
    }
    return std::nullopt;
}

std::string_view
DropSign(std::string_view cell)
{
    return cell.substr(StartsWith(cell, "-") || StartsWith(cell, "+") ? 1 : 0);
}

/** True for 1,250 and 12'345'678. */
bool
IsGrouped(std::string_view whole)
{
    const size_t first = whole.find_first_not_of(DIGITS);
    if (first == 0 || first > 3 || whole[0] == '0' ||
        std::string_view(",.' ").find(whole[first]) == NONE)
    {
        return false;
    }
    const auto groups = Split(whole.substr(first + 1), whole[first]);
    return std::all_of(groups.begin(), groups.end(), [](std::string_view group) {
        return group.size() == 3 && group.find_first_not_of(DIGITS) == NONE;
    });
}

} // namespace

Cells
SplitCells(std::string_view line, char delimiter)
{
    Cells cells;
    line = delimiter == '\t' ? line : Trim(line);
    for (bool more = true; more;)
    {
        while (!line.empty() && IsBlank(line[0]) && line[0] != delimiter)
        {
            line.remove_prefix(1);
        }
        std::string cell = TakeQuoted(line).value_or("");
        size_t end = 0;
        size_t gap = 0;
        const auto startsRemark = [&] {
            return line[end] == '#' && (end == 0 ? !cells.empty() : IsBlank(line[end - 1])) &&
                   (end + 1 == line.size() || IsBlank(line[end + 1]));
        };
        while (end < line.size() && (gap = MatchDelimiter(line.substr(end), delimiter)) == 0 &&
               !startsRemark())
        {
            ++end;
        }
        cells.emplace_back(Trim(cell.append(line.substr(0, end))));
        line.remove_prefix(end + gap);
        more = gap > 0;
    }
    return cells;
}

bool
IsMarkInDoubt(std::string_view cell)
{
    cell = DropSign(cell);
    return cell.size() <= 7 && IsGrouped(cell) && cell.find_first_of(",.") != NONE;
}

std::optional<double>
ParseCell(std::string_view cell, char mark)
{
    if (cell.empty() || cell.size() > 400 || cell.find_first_not_of("0123456789+-.,' eEdD") != NONE)
    {
        return std::nullopt;
    }
    const std::string_view body = DropSign(cell);
    const bool isWhole = IsGrouped(body) && !(IsMarkInDoubt(body) && body.find(mark) != NONE);
    const size_t decimal = isWhole ? NONE : body.find_last_of(".,");
    std::string whole(body.substr(0, decimal));
    if (IsGrouped(whole) && (decimal == NONE || whole.find(body[decimal]) == NONE))
    {
        whole.erase(std::remove_if(whole.begin(), whole.end(), [](char c) { return c < '0'; }),
                    whole.end());
    }
    std::string plain = std::string(cell.substr(0, cell.size() - body.size())) + whole;
    if (decimal != NONE)
    {
        plain.append(".").append(body.substr(decimal + 1));
    }
    std::replace_if(
        plain.begin(),
        plain.end(),
        [](char c) { return c == 'd' || c == 'D'; },
        'e'); // Fortran
    // A formula's far tail may lie below the least double, and is then zero.
    const size_t exponent = ToLower(plain).find("e-");
    const bool underflows = exponent != NONE && ParseNumber(plain.substr(0, exponent)) &&
                            ParseCount(plain.substr(exponent + 2)) >= 300U;
    const auto value = ParseNumber(plain);
    return !value && underflows ? 0 : value;
}

bool
LooksNumeric(std::string_view cell)
{
    if (EndsWith(cell, "%"))
    {
        cell = Trim(cell.substr(0, cell.size() - 1));
    }
    const std::string_view body = DropSign(cell);
    return ParseCell(cell, '.') ||
           (body.size() == 3 && (ToLower(body) == "nan" || ToLower(body) == "inf"));
}

std::optional<char>
GetProvenMark(std::string_view cell)
{
    const size_t last = cell.find_last_of(".,");
    // A spreadsheet that writes commas leaves 2.5e-05 as it is, having taken it for text.
    if (last == NONE || (cell[last] == '.' && cell.find_first_of("eE") != NONE) ||
        IsGrouped(DropSign(cell)) || !LooksNumeric(cell))
    {
        return std::nullopt;
    }
    return cell[last];
}

ColumnName::ColumnName(std::string_view text)
{
    const std::string lower =
        ToLower(ReplaceAll(ReplaceAll(text, "\u00b5", "u"), "%", " percent "));
    bool inWord = false;
    for (const char c : lower)
    {
        const bool belongs = (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9');
        if (belongs)
        {
            (inWord ? m_words.back() : m_words.emplace_back()) += c;
            m_compact += c;
        }
        inWord = belongs;
    }
}

bool
ColumnName::HasWord(std::initializer_list<std::string_view> words) const
{
    return std::find_first_of(m_words.begin(), m_words.end(), words.begin(), words.end()) !=
           m_words.end();
}

bool
ColumnName::Contains(std::initializer_list<std::string_view> parts) const
{
    return std::any_of(parts.begin(), parts.end(), [this](std::string_view part) {
        return m_compact.find(part) != NONE;
    });
}

} // namespace ns3::codedofdm

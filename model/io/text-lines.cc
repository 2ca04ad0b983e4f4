// SPDX-License-Identifier: GPL-2.0-only

#include "text-lines-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** The end of the first line, or of a later one where a quoted cell holds line breaks. */
size_t
FindRecordEnd(std::string_view text)
{
    constexpr int MAX_BREAKS = 4;
    constexpr size_t MAX_QUOTED_BYTES = 256;
    size_t end = std::min(text.find('\n'), text.size());
    for (int breaks = 0; breaks < MAX_BREAKS && text[0] != '#' && text[0] != '%'; ++breaks)
    {
        const std::string_view line = text.substr(0, end);
        const size_t open = line.rfind('"');
        if (std::count(line.begin(), line.end(), '"') % 2 == 0 ||
            (open > 0 && line.find_first_of(",;\t", open - 1) != open - 1))
        {
            break;
        }
        // A stray quote must not swallow rows: the one that closes a cell stands at its end.
        const size_t close = text.substr(0, end + MAX_QUOTED_BYTES).find('"', end);
        if (close == std::string_view::npos || text.find_first_of(",;\t\n", close) != close + 1)
        {
            break;
        }
        end = std::min(text.find('\n', close), text.size());
    }
    return end;
}

/** As many cells as any one delimiter could make, or more. */
size_t
CountPossibleCells(std::string_view text)
{
    size_t marks = 0;
    size_t commas = 0;
    size_t words = 0;
    char previous = ' ';
    for (const char c : text)
    {
        marks += c == ';' || c == '|' || c == '\t' ? 1 : 0;
        commas += c == ',' ? 1 : 0;
        words += c != ' ' && previous == ' ' ? 1 : 0;
        previous = c;
    }
    return std::max({marks, commas, words});
}

bool
HoldsSeveralNumbers(const std::string& cell)
{
    if (cell.find_first_of(" \t") == std::string::npos)
    {
        return false;
    }
    const Cells parts = SplitCells(cell, ' ');
    return CountNumbers(parts) == parts.size();
}

} // namespace

std::vector<TextLine>
SplitLines(const InputFile& file)
{
    std::string_view rest = file.GetText();
    if (file.GetLineAt(rest.size() - 1) > MAX_FILE_LINES)
    {
        file.FailAt(0, "too many lines; the limit is ", MAX_FILE_LINES);
    }
    if (CountPossibleCells(rest) > MAX_FILE_CELLS)
    {
        file.FailAt(0, "too many cells; the limit is ", MAX_FILE_CELLS);
    }
    std::vector<TextLine> lines;
    for (size_t number = 1; !rest.empty(); ++number)
    {
        const std::string_view text = rest.substr(0, FindRecordEnd(rest));
        if (text.size() > MAX_LINE_BYTES)
        {
            file.FailAt(number, "the line is too long; the limit is ", MAX_LINE_BYTES, " bytes");
        }
        rest.remove_prefix(std::min(text.size() + 1, rest.size()));
        if (text.find_first_not_of(" \t,;\"|-=+:_`") != std::string_view::npos)
        {
            const size_t first = text.find_first_not_of(" \t\"");
            const bool isErrorValue =
                StartsWith(text.substr(first), "#N/A") ||
                (text[first] == '#' && text.find('!') < text.find_first_of(" ,;\t", first));
            const bool isRemark = (text[first] == '#' || text[first] == '%') && !isErrorValue;
            lines.push_back({number, isRemark ? Trim(text.substr(first + 1)) : text, isRemark});
        }
        number += static_cast<size_t>(std::count(text.begin(), text.end(), '\n'));
    }
    return lines;
}

std::optional<char>
FindDelimiter(std::string_view text)
{
    // The least likely to occur inside a cell first.
    for (const char delimiter : {';', '|', '\t', ',', ' '})
    {
        if (delimiter != ' ' && text.find(delimiter) == std::string_view::npos)
        {
            continue;
        }
        // "1 500" is one number, except in "0,1 500,2", whose commas may be decimal ones.
        const bool mayGroup = delimiter != ',' || text.find('.') != std::string_view::npos;
        const auto isSplitWrongly = [mayGroup](const std::string& cell) {
            return HoldsSeveralNumbers(cell) && !(mayGroup && LooksNumeric(cell));
        };
        const Cells cells = SplitCells(text, delimiter);
        if (CountNumbers(cells) >= 2 && std::none_of(cells.begin(), cells.end(), isSplitWrongly))
        {
            return delimiter;
        }
    }
    return std::nullopt;
}

Cells
SplitNames(std::string_view text, char delimiter)
{
    Cells names;
    for (std::string& word : SplitCells(text, delimiter))
    {
        const ColumnName name(delimiter == ' ' ? word : "");
        const bool isUnit =
            StartsWith(word, "(") || StartsWith(word, "[") || word == "/" ||
            (name.GetWords().size() == 1 &&
             name.HasWord(
                 {"in", "db", "dbm", "s", "ms", "us", "ns", "hz", "samples", "linear", "percent"}));
        if (delimiter == ' ' && isUnit && !names.empty())
        {
            names.back() += ' ' + word;
        }
        else
        {
            names.push_back(std::move(word));
        }
    }
    return names;
}

Cells
SplitRow(std::string_view text, char delimiter, size_t width)
{
    Cells cells = SplitCells(text, delimiter);
    if (delimiter == '\t' && GetExtent(cells) > width && CountFilled(cells) >= 2)
    {
        cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end()); // tabs that align
    }
    const bool isMixed =
        delimiter == '\t' ? FindDelimiter(text) == ' ' : delimiter == ' ' && cells.size() != width;
    for (const char other : {'\t', WIDE_GAP, ' '})
    {
        // Only a reading that fills the row exactly, and loses no number, takes the usual one's
        // place.
        Cells again = isMixed ? SplitCells(text, other) : Cells();
        if (isMixed && again.size() == width && CountNumbers(again) >= CountNumbers(cells) &&
            std::none_of(again.begin(), again.end(), HoldsSeveralNumbers))
        {
            return again;
        }
    }
    return cells;
}

size_t
CountNumbers(const Cells& cells)
{
    return static_cast<size_t>(std::count_if(cells.begin(), cells.end(), LooksNumeric));
}

size_t
CountFilled(const Cells& cells)
{
    return cells.size() - static_cast<size_t>(std::count(cells.begin(), cells.end(), ""));
}

size_t
GetExtent(const Cells& cells)
{
    const auto last =
        std::find_if(cells.rbegin(), cells.rend(), [](const auto& cell) { return !cell.empty(); });
    return static_cast<size_t>(cells.rend() - last);
}

} // namespace ns3::codedofdm

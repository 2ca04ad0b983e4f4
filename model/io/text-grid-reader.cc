// SPDX-License-Identifier: GPL-2.0-only

#include "text-grid-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

/** The least likely to occur inside a cell first. */
constexpr std::array<char, 6> DELIMITERS{';', '|', '\t', ',', WIDE_GAP, ' '};
/** A header is looked for this far above the first row. */
constexpr size_t HEADER_REACH = 32;

struct Line
{
    size_t number;
    std::string_view text; ///< without a remark's mark
    bool isRemark;
};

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

/** The number of cells up to the last that is not empty. */
size_t
GetExtent(const Cells& cells)
{
    return static_cast<size_t>(
        cells.rend() -
        std::find_if(cells.rbegin(), cells.rend(), [](const auto& cell) { return !cell.empty(); }));
}

/** The delimiter that makes this line a row of at least two numbers, if one does. */
std::optional<char>
FindDelimiter(std::string_view text)
{
    const auto holdsSeveral = [](const std::string& cell) {
        if (cell.find_first_of(" \t") == std::string::npos)
        {
            return false;
        }
        const Cells parts = SplitCells(cell, ' ');
        return CountNumbers(parts) == parts.size();
    };
    for (const char delimiter : DELIMITERS)
    {
        if (delimiter == WIDE_GAP ||
            (delimiter != ' ' && text.find(delimiter) == std::string_view::npos))
        {
            continue;
        }
        const Cells cells = SplitCells(text, delimiter);
        if (CountNumbers(cells) >= 2 && std::none_of(cells.begin(), cells.end(), holdsSeveral))
        {
            return delimiter;
        }
    }
    return std::nullopt;
}

/** Puts "SNR (dB)" together again after a split at blanks. */
Cells
JoinUnits(const Cells& words)
{
    Cells names;
    for (const std::string& word : words)
    {
        const bool isUnit =
            StartsWith(word, "(") || StartsWith(word, "[") || word == "/" || word == "in" ||
            ColumnName(word).HasWord(
                {"db", "dbm", "s", "ms", "us", "ns", "hz", "samples", "linear", "percent"});
        if (!names.empty() && isUnit && ColumnName(word).GetWords().size() <= 1)
        {
            names.back() += ' ' + word;
        }
        else
        {
            names.push_back(word);
        }
    }
    return names;
}

/** A remark as it was before a spreadsheet quoted it and padded it with empty cells. */
std::string
Tidy(std::string_view text)
{
    return std::string(Trim(text.substr(0, text.find_last_not_of(",;\t \"") + 1)));
}

class GridReader
{
  public:
    GridReader(const InputFile& file, const std::function<bool(const ColumnName&)>& isKeyColumn)
        : m_file(file),
          m_isKeyColumn(isKeyColumn)
    {
    }

    std::vector<TextGrid> Read()
    {
        for (const Line& line : SplitLines())
        {
            Take(line);
        }
        if (m_grids.empty())
        {
            const auto stray = std::find_if(m_pending.rbegin(),
                                            m_pending.rend(),
                                            [](const Line& line) { return !line.isRemark; });
            m_file.FailAt(stray == m_pending.rend() ? 0 : stray->number,
                          "the file ends with no row of at least two numbers; it is truncated, or "
                          "not a table");
        }
        AddPendingRows(0);
        for (TextGrid& grid : m_grids)
        {
            Finish(grid);
        }
        return std::move(m_grids);
    }

  private:
    std::vector<Line> SplitLines() const
    {
        std::vector<Line> lines;
        std::string_view rest = m_file.GetText();
        if (m_file.GetLineAt(rest.size() - 1) > MAX_FILE_LINES)
        {
            m_file.FailAt(0, "too many lines; the limit is ", MAX_FILE_LINES);
        }
        for (size_t number = 1; !rest.empty(); ++number)
        {
            size_t end = std::min(rest.find('\n'), rest.size());
            end = FindRecordEnd(rest, end);
            if (end > MAX_LINE_BYTES)
            {
                m_file.FailAt(number,
                              "the line is too long; the limit is ",
                              MAX_LINE_BYTES,
                              " bytes");
            }
            const std::string_view text = rest.substr(0, end);
            rest.remove_prefix(std::min(end + 1, rest.size()));
            const size_t first = text.find_first_not_of(" \t,;\"");
            const bool isRule = text.find_first_not_of(" \t,;\"|-=+:_") == std::string_view::npos;
            if (!isRule)
            {
                const bool isRemark = (text[first] == '#' || text[first] == '%') &&
                                      text.find_first_of(",;") > first &&
                                      !StartsWith(text.substr(first), "#N/A") &&
                                      !StartsWith(text.substr(first), "#DIV");
                lines.push_back({number, isRemark ? Trim(text.substr(first + 1)) : text, isRemark});
            }
            number += static_cast<size_t>(std::count(text.begin(), text.end(), '\n'));
        }
        return lines;
    }

    /** A spreadsheet keeps a line break inside a quoted cell. \param end of the first line */
    static size_t FindRecordEnd(std::string_view text, size_t end)
    {
        const std::string_view line = text.substr(0, end);
        const size_t open = line.rfind('"');
        if (std::count(line.begin(), line.end(), '"') % 2 == 0 || StartsWith(line, "#") ||
            StartsWith(line, "%") ||
            (open > 0 && std::string_view(",;\t").find(line[open - 1]) == std::string_view::npos))
        {
            return end;
        }
        const size_t close = text.substr(0, end + 256).find('"', end);
        return close == std::string_view::npos
                   ? end
                   : FindRecordEnd(text, std::min(text.find('\n', close), text.size()));
    }

    bool NamesKeyColumn(const Cells& cells) const
    {
        return std::any_of(cells.begin(), cells.end(), [this](const std::string& cell) {
            return !LooksNumeric(cell) && m_isKeyColumn(ColumnName(cell));
        });
    }

    /** The line's column names, if it can head this row. */
    std::optional<Cells> ReadHeader(const Line& line, const Cells& row, char rowDelimiter) const
    {
        const size_t colon = line.text.find(": ");
        if (line.isRemark && colon < line.text.find_first_of(",;\t |") &&
            ToLower(line.text.substr(0, colon)) != "columns")
        {
            return std::nullopt; // a field, such as the command
        }
        const std::string_view text = line.isRemark && StartsWith(ToLower(line.text), "columns: ")
                                          ? line.text.substr(colon + 2)
                                          : line.text;
        const bool blankRow = rowDelimiter == ' ' || rowDelimiter == '\t';
        for (const char delimiter : {rowDelimiter, ';', '\t', ',', WIDE_GAP, ' '})
        {
            Cells names = SplitCells(text, delimiter);
            names = delimiter == ' ' ? JoinUnits(names) : names;
            const bool alike = delimiter == rowDelimiter && delimiter != ' ' &&
                               (!line.isRemark || names.size() == row.size());
            const bool fits =
                alike || names.size() == row.size() ||
                (blankRow && names.size() == CountFilled(row)) ||
                (!line.isRemark && delimiter == ' ' && rowDelimiter == ' ' &&
                 names.size() == row.size() + 1 && m_isKeyColumn(ColumnName(names[0])));
            if (fits && CountFilled(names) >= 2 && NamesKeyColumn(names))
            {
                return names;
            }
        }
        return std::nullopt;
    }

    void Take(const Line& line)
    {
        const auto delimiter = line.isRemark ? std::nullopt : FindDelimiter(line.text);
        const Cells cells = delimiter ? Split(line, *delimiter) : Cells();
        const bool allNumbers = delimiter && CountNumbers(cells) == CountFilled(cells);
        if (!delimiter || (!allNumbers && NamesKeyColumn({cells.front()})))
        {
            m_pending.push_back(line);
            return;
        }
        for (size_t back = 1; back <= std::min(m_pending.size(), HEADER_REACH); ++back)
        {
            const size_t at = m_pending.size() - back;
            if (auto names = ReadHeader(m_pending[at], cells, *delimiter))
            {
                Start(at, std::move(*names), *delimiter);
                AddRow(line, cells);
                return;
            }
        }
        if (!m_grids.empty())
        {
            AddPendingRows(0);
            AddRow(line, *delimiter == m_delimiter ? cells : Split(line, m_delimiter));
        }
        else if (allNumbers || (*delimiter != ' ' && LooksNumeric(cells.front())))
        {
            StartWithoutKnownHeader(cells.size(), *delimiter);
            AddRow(line, cells);
        }
        else
        {
            m_pending.push_back(line);
        }
    }

    Cells Split(const Line& line, char delimiter)
    {
        Cells cells = SplitCells(line.text, delimiter);
        if ((m_cellCount += cells.size()) > MAX_FILE_CELLS)
        {
            m_file.FailAt(line.number, "too many cells; the limit is ", MAX_FILE_CELLS);
        }
        return cells;
    }

    /** \param at the header's place among the pending lines, or their end when there is none */
    void Start(size_t at, Cells names, char delimiter)
    {
        if (m_grids.size() == MAX_FILE_CURVES)
        {
            m_file.FailAt(m_pending[at].number, "too many tables; the limit is ", MAX_FILE_CURVES);
        }
        TextGrid grid;
        size_t next = at;
        if (!names.empty())
        {
            grid.header = {m_pending[next++].number, std::move(names)};
            next +=
                next < m_pending.size() && TakeUnits(m_pending[next], delimiter, grid.header.cells)
                    ? 1
                    : 0;
        }
        for (size_t i = 0; i < m_pending.size(); ++i)
        {
            const Line& line = m_pending[i];
            if (i < at && !line.isRemark && !m_grids.empty() && StartsLikeRow(line, m_delimiter))
            {
                AddRow(line, Split(line, m_delimiter));
            }
            else if (i < at || line.isRemark)
            {
                grid.preamble.emplace_back(line.number, Tidy(line.text));
            }
        }
        m_grids.push_back(std::move(grid));
        m_delimiter = delimiter;
        AddPendingRows(next);
    }

    static bool StartsLikeRow(const Line& line, char delimiter)
    {
        return LooksNumeric(SplitCells(line.text, delimiter).front());
    }

    /** Adds a second header line, such as "dB,%", to the names. */
    static bool TakeUnits(const Line& line, char delimiter, Cells& names)
    {
        const Cells units = SplitCells(line.text, delimiter);
        const auto isUnit = [](const std::string& cell) {
            return cell.size() <= 12 && !LooksNumeric(cell);
        };
        if (units.size() != names.size() || !std::all_of(units.begin(), units.end(), isUnit))
        {
            return false;
        }
        for (size_t i = 0; i < names.size(); ++i)
        {
            names[i] += units[i].empty() ? "" : ' ' + units[i];
        }
        return true;
    }

    void StartWithoutKnownHeader(size_t width, char delimiter)
    {
        // A first row with a bad value must not pass for a title.
        size_t at = m_pending.size();
        for (size_t i = at;
             i > 0 && (m_pending[i - 1].isRemark || StartsLikeRow(m_pending[i - 1], delimiter));
             --i)
        {
            at = m_pending[i - 1].isRemark ? at : i - 1;
        }
        Cells names = at > 0 && !m_pending[at - 1].isRemark
                          ? SplitCells(m_pending[at - 1].text, delimiter)
                          : Cells();
        if (names.size() != width || CountFilled(names) < 2)
        {
            Start(at, {}, delimiter);
        }
        else if (CountNumbers(names) > 0 && !m_file.GetOption("columns"))
        {
            Start(at - 1, {}, delimiter);
        }
        else
        {
            Start(at - 1, std::move(names), delimiter);
        }
    }

    void AddPendingRows(size_t first)
    {
        for (size_t i = first; i < m_pending.size(); ++i)
        {
            if (!m_pending[i].isRemark)
            {
                AddRow(m_pending[i], Split(m_pending[i], m_delimiter));
            }
        }
        m_pending.clear();
    }

    void AddRow(const Line& line, Cells cells)
    {
        TextGrid& grid = m_grids.back();
        const size_t width = grid.header.cells.size();
        if (m_delimiter == '\t' && cells.size() > width && (width == 0 || GetExtent(cells) > width))
        {
            cells.erase(std::remove(cells.begin(), cells.end(), ""),
                        cells.end()); // tabs that align
        }
        if (line.text.data() + line.text.size() ==
                m_file.GetText().data() + m_file.GetText().size() &&
            !grid.rows.empty() &&
            std::all_of(grid.rows.begin(),
                        grid.rows.end(),
                        [&](const GridRow& row) { return GetExtent(row.cells) > cells.size(); }) &&
            (grid.rows.size() > 1 || cells.size() < 2))
        {
            m_file.FailAt(line.number,
                          "the last row is shorter than the others and has no line end; the file "
                          "is truncated");
        }
        grid.rows.push_back({line.number, std::move(cells)});
    }

    void Finish(TextGrid& grid) const
    {
        Cells& names = grid.header.cells;
        if (names.empty())
        {
            grid.header = {grid.rows.front().line, Cells(GetExtent(grid.rows.front().cells))};
        }
        if (names.size() * grid.rows.size() > MAX_FILE_CELLS)
        {
            m_file.FailAt(grid.header.line, "too many cells; the limit is ", MAX_FILE_CELLS);
        }
        std::set<char> marks;
        for (GridRow& row : grid.rows)
        {
            if (GetExtent(row.cells) > names.size())
            {
                m_file.FailAt(row.line,
                              "the row has ",
                              GetExtent(row.cells),
                              " cells, and line ",
                              grid.header.line,
                              " has ",
                              names.size(),
                              "; with decimal commas, set the cells apart by semicolons or tabs");
            }
            row.cells.resize(names.size());
            for (const std::string& cell : row.cells)
            {
                marks.insert(GetProvenMark(cell).value_or(
                    IsMarkInDoubt(cell) && cell.find(',') != std::string::npos ? '?' : ' '));
            }
        }
        if (const auto chosen = m_file.GetChoice("decimal", {"comma", "point"}))
        {
            grid.mark = chosen == "comma" ? ',' : '.';
        }
        else if (marks.count(',') + marks.count('?') == 0 ||
                 (marks.count('.') != 0 && marks.count(',') == 0))
        {
            grid.mark = '.';
        }
        else if (marks.count(',') != 0 && marks.count('.') == 0)
        {
            grid.mark = ',';
        }
        if (const auto chosen = m_file.GetOption("columns"))
        {
            const auto given = codedofdm::Split(*chosen, ':');
            if (given.size() > names.size())
            {
                m_file.FailAt(grid.header.line,
                              "columns= names ",
                              given.size(),
                              " columns, and the table has ",
                              names.size());
            }
            std::fill(std::copy(given.begin(), given.end(), names.begin()), names.end(), "-");
        }
        const auto promised = grid.FindField("rows");
        if (promised && ParseCount(promised->second).value_or(0) > grid.rows.size())
        {
            m_file.FailAt(promised->first,
                          promised->second,
                          " rows are promised, and ",
                          grid.rows.size(),
                          " follow; the file is truncated, or if rows were taken out on purpose, "
                          "take this line out too");
        }
    }

    const InputFile& m_file;
    const std::function<bool(const ColumnName&)>& m_isKeyColumn;
    std::vector<TextGrid> m_grids;
    char m_delimiter{','};       ///< of the last grid
    std::vector<Line> m_pending; ///< since the last row
    size_t m_cellCount{0};
};

} // namespace

std::vector<TextGrid>
ReadGrids(const InputFile& file, const std::function<bool(const ColumnName&)>& isKeyColumn)
{
    return GridReader(file, isKeyColumn).Read();
}

} // namespace ns3::codedofdm

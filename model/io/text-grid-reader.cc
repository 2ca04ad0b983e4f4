// SPDX-License-Identifier: GPL-2.0-only

#include "text-grid-impl.h"
#include "text-lines-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** A header is looked for this far above the first row. */
constexpr size_t HEADER_REACH = 32;
constexpr size_t MAX_NAME_BYTES = 200;

/** A remark as it was before a spreadsheet quoted it and padded it with empty cells. */
std::string
Tidy(std::string_view text)
{
    return std::string(Trim(text.substr(0, text.find_last_not_of(",;\t \"") + 1)));
}

/** The decimal mark that the table's cells agree on. A lone 1.250 is taken at face value. */
std::optional<char>
FindMark(const std::vector<GridRow>& rows)
{
    bool hasPoint = false;
    bool hasComma = false;
    bool hasDoubtfulComma = false;
    for (const GridRow& row : rows)
    {
        for (const std::string& cell : row.cells)
        {
            const auto mark = GetProvenMark(cell);
            hasPoint = hasPoint || mark == '.';
            hasComma = hasComma || mark == ',';
            hasDoubtfulComma =
                hasDoubtfulComma || (cell.find(',') != std::string::npos && IsMarkInDoubt(cell));
        }
    }
    if (hasPoint == hasComma && (hasComma || hasDoubtfulComma))
    {
        return std::nullopt;
    }
    return hasComma ? ',' : '.';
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
        for (const TextLine& line : SplitLines(m_file))
        {
            Take(line);
        }
        if (m_grids.empty())
        {
            FailForLackOfRows();
        }
        AddPendingRows(0);
        for (TextGrid& grid : m_grids)
        {
            Finish(grid);
        }
        return std::move(m_grids);
    }

  private:
    [[noreturn]] void FailForLackOfRows() const
    {
        const auto last = std::find_if(m_pending.rbegin(),
                                       m_pending.rend(),
                                       [](const TextLine& line) { return !line.isRemark; });
        if (last == m_pending.rend())
        {
            m_file.FailAt(0, "the file has no rows; it is truncated, or not a table");
        }
        m_file.FailAt(
            last->number,
            "no row of two numbers or more comes up to here, ",
            QuoteExcerpt(last->text),
            "; a column is missing or not numeric, or the file is truncated or not a table");
    }

    bool NamesKeyColumn(const Cells& cells) const
    {
        return std::any_of(cells.begin(), cells.end(), [this](const std::string& cell) {
            return cell.size() <= MAX_NAME_BYTES && !LooksNumeric(cell) &&
                   m_isKeyColumn(ColumnName(cell));
        });
    }

    /** The line's column names, if it can head this row. */
    std::optional<Cells> ReadHeader(const TextLine& line, const Cells& row, char rowDelimiter) const
    {
        std::string_view text = line.text;
        if (const size_t colon = text.find(": ");
            line.isRemark && colon < text.find_first_of(",;\t |"))
        {
            if (ToLower(text.substr(0, colon)) != "columns")
            {
                return std::nullopt; // a field, such as the command
            }
            text.remove_prefix(colon + 2);
        }
        const bool isAligned = rowDelimiter == ' ' || rowDelimiter == '\t';
        // Tabs may align the names, or mix with spaces, so a reading that fits the row comes first.
        const char first =
            rowDelimiter == '\t' && !StartsWith(text, "\t") ? WIDE_GAP : rowDelimiter;
        for (const char delimiter : {first, WIDE_GAP, ' ', rowDelimiter, isAligned ? ',' : ' '})
        {
            Cells names = SplitNames(text, delimiter);
            const bool mayBeRagged =
                delimiter == rowDelimiter && delimiter != ' ' && !line.isRemark;
            const bool fits = mayBeRagged || names.size() == row.size() ||
                              (isAligned && names.size() == CountFilled(row));
            if (fits && CountFilled(names) >= 2 && NamesKeyColumn(names))
            {
                return names;
            }
        }
        return std::nullopt;
    }

    /** Starts a table under the nearest header among the pending lines, if there is one. */
    bool StartAtHeader(const Cells& row, char delimiter)
    {
        // numpy and AFF3CT put the header in a remark. Where a file does not, a remark is a remark.
        for (const bool inRemark : {false, true})
        {
            for (size_t back = 1; back <= std::min(m_pending.size(), HEADER_REACH); ++back)
            {
                const size_t at = m_pending.size() - back;
                const bool isCandidate =
                    m_pending[at].isRemark == inRemark && !(inRemark && m_hasPlainHeader);
                if (auto names =
                        isCandidate ? ReadHeader(m_pending[at], row, delimiter) : std::nullopt)
                {
                    m_hasPlainHeader = !inRemark;
                    Start(at, std::move(*names), delimiter);
                    return true;
                }
            }
        }
        return false;
    }

    void Take(const TextLine& line)
    {
        const auto delimiter = line.isRemark ? std::nullopt : FindDelimiter(line.text);
        const Cells cells = delimiter ? SplitCells(line.text, *delimiter) : Cells();
        if (!delimiter || (m_grids.empty() && NamesKeyColumn({cells.front()})))
        {
            PutAside(line);
        }
        else if (StartAtHeader(cells, *delimiter))
        {
            AddRow(line);
        }
        else if (!m_grids.empty())
        {
            AddPendingRows(0);
            AddRow(line);
        }
        else if (CountNumbers(cells) == CountFilled(cells) ||
                 (*delimiter != ' ' &&
                  (LooksNumeric(cells.front()) || m_file.GetOption("columns"))))
        {
            StartWithoutKnownHeader(cells.size(), *delimiter);
            AddRow(line);
        }
        else
        {
            ++m_rowLikeTitles;
            PutAside(line);
        }
    }

    void PutAside(const TextLine& line)
    {
        m_pending.push_back(line);
        if ((m_proseBytes += line.text.size()) > MAX_PROSE_BYTES || m_rowLikeTitles > HEADER_REACH)
        {
            m_file.FailAt(line.number,
                          "too much text that is not a row under a known header; the limit is ",
                          MAX_PROSE_BYTES >> 20,
                          " MiB; if these are rows, name their columns, as in ",
                          m_file.Suggest("columns=-:NAME:NAME"));
        }
    }

    /** \param at the header's place among the pending lines, or their end when there is none */
    void Start(size_t at, Cells names, char delimiter)
    {
        if (m_grids.size() == MAX_FILE_CURVES)
        {
            m_file.FailAt(m_pending[at].number, "too many tables; the limit is ", MAX_FILE_CURVES);
        }
        TextGrid grid{m_file};
        size_t next = at;
        if (!names.empty())
        {
            grid.header = {m_pending[next++].number, std::move(names)};
            if (next < m_pending.size() && TakeUnits(m_pending[next], delimiter, grid.header.cells))
            {
                ++next;
            }
        }
        for (size_t i = 0; i < m_pending.size(); ++i)
        {
            const TextLine& line = m_pending[i];
            if (i < at && !line.isRemark && !m_grids.empty() && StartsLikeRow(line, m_delimiter))
            {
                AddRow(line);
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

    static bool StartsLikeRow(const TextLine& line, char delimiter)
    {
        return LooksNumeric(SplitCells(line.text, delimiter).front());
    }

    /** Adds a second header line, such as "dB,%", to the names. */
    static bool TakeUnits(const TextLine& line, char delimiter, Cells& names)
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
                AddRow(m_pending[i]);
            }
        }
        m_pending.clear();
    }

    void AddRow(const TextLine& line)
    {
        TextGrid& grid = m_grids.back();
        const size_t width = grid.header.cells.size();
        Cells cells = SplitRow(line.text, m_delimiter, width);
        if ((m_cellCount += std::max(cells.size(), width)) > MAX_FILE_CELLS)
        {
            m_file.FailAt(line.number, "too many cells; the limit is ", MAX_FILE_CELLS);
        }
        if (width == 0 && grid.rows.empty())
        {
            grid.header = {line.number, Cells(std::max<size_t>(GetExtent(cells), 2))};
        }
        grid.rows.push_back({line.number, std::move(cells)});
    }

    void Finish(TextGrid& grid) const
    {
        Cells& names = grid.header.cells;
        const GridRow& last = grid.rows.back();
        const auto isLonger = [&last](const GridRow& row) {
            return GetExtent(row.cells) > last.cells.size();
        };
        if (grid.rows.size() > 2 && std::all_of(grid.rows.begin(), grid.rows.end() - 1, isLonger))
        {
            m_file.FailAt(last.line,
                          QuoteExcerpt(Join(last.cells, " ")),
                          " has fewer cells than the rows above; the file is truncated, or this is "
                          "no row and needs a # before it");
        }
        for (GridRow& row : grid.rows)
        {
            if (GetExtent(row.cells) > names.size())
            {
                m_file.FailAt(row.line,
                              Format("the row has {} cells, and line {} has {}; with decimal "
                                     "commas, set the cells apart by semicolons or tabs",
                                     GetExtent(row.cells),
                                     grid.header.line,
                                     names.size()));
            }
            row.cells.resize(names.size());
        }
        const auto mark = m_file.GetChoice("decimal", {"comma", "point"});
        grid.mark = mark ? (mark == "comma" ? ',' : '.') : FindMark(grid.rows);
        if (const auto chosen = m_file.GetOption("columns"))
        {
            const auto given = Split(*chosen, ':');
            if (given.size() > names.size())
            {
                m_file.FailAt(grid.header.line,
                              Format("columns= names {} columns, and the table has {}",
                                     given.size(),
                                     names.size()));
            }
            std::fill(std::copy(given.begin(), given.end(), names.begin()), names.end(), "-");
        }
        const auto promised = grid.FindField("rows");
        if (promised && ParseCount(promised->second).value_or(0) > grid.rows.size())
        {
            m_file.FailAt(promised->first,
                          Format("{} rows are promised, and {} follow; the file is truncated, or "
                                 "if rows were taken out on purpose, take this line out too",
                                 promised->second,
                                 grid.rows.size()));
        }
    }

    const InputFile& m_file;
    const std::function<bool(const ColumnName&)>& m_isKeyColumn;
    std::vector<TextGrid> m_grids;
    char m_delimiter{','};           ///< of the last grid
    std::vector<TextLine> m_pending; ///< since the last row
    bool m_hasPlainHeader{false};
    size_t m_cellCount{0};
    size_t m_proseBytes{0};
    size_t m_rowLikeTitles{0};
};

} // namespace

std::vector<TextGrid>
ReadGrids(const InputFile& file, const std::function<bool(const ColumnName&)>& isKeyColumn)
{
    return GridReader(file, isKeyColumn).Read();
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "row-reader-impl.h"

#include <algorithm>
#include <boost/algorithm/string.hpp>
#include <boost/tokenizer.hpp>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t MAX_LINE_BYTES = 16384;
constexpr size_t MAX_PROSE_BYTES = 2 << 20;
constexpr size_t MAX_NAME_BYTES = 200;
constexpr size_t NONE = std::string::npos;

/** A space stands for any run of blanks. A comma comes last, since it may be a decimal mark. */
char
GetSeparator(const std::string& header)
{
    const std::string separators = ";\t|,";
    const size_t first = separators.find_first_of(Trim(header));
    return first == NONE ? ' ' : separators[first];
}

Cells
SplitCells(const std::string& text, char separator)
{
    using Splitter = boost::escaped_list_separator<char>;
    const Splitter splitter("", separator == ' ' ? " \t" : std::string(1, separator), "\"");
    Cells cells;
    for (const std::string& cell : boost::tokenizer<Splitter>(text, splitter))
    {
        if (separator != ' ' || !cell.empty())
        {
            cells.emplace_back(Trim(cell));
        }
    }
    return cells;
}

/** The number of cells up to the last that is not empty. */
size_t
GetExtent(const Cells& cells)
{
    const auto isFilled = [](const std::string& cell) { return !cell.empty(); };
    return cells.rend() - std::find_if(cells.rbegin(), cells.rend(), isFilled);
}

bool
StartsWithNumber(const std::string& text)
{
    return text.find_first_of("0123456789+-.") == 0;
}

/** Takes off a remark's # or %. A spreadsheet's #N/A, #DIV/0! or #NAME? is a cell. */
bool
TakeRemarkSign(std::string& text)
{
    const size_t at = text.find_first_not_of(" \t\"");
    const std::string word = text.substr(at, text.find_first_of(" \t,;\"", at) - at);
    if (word == "#N/A" || word.find_first_of("!?") != NONE || word.find_first_of("#%") != 0)
    {
        return false;
    }
    text.erase(at, text.find_first_not_of(" \t", at + 1) - at);
    return true;
}

} // namespace

Cells
GetNameWords(std::string_view text)
{
    std::string name = ToLower(ReplaceAll(text.substr(0, MAX_NAME_BYTES), "%", " percent "));
    for (const char* micro : {"\u00b5", "\u03bc", "\u039c"})
    {
        name = ReplaceAll(name, micro, "u");
    }
    Cells words;
    boost::split(words, name, !boost::is_alnum(std::locale::classic()));
    words.erase(std::remove(words.begin(), words.end(), ""), words.end());
    return words;
}

RowReader::RowReader(const InputFile& file, std::istream& bytes, Layout layout)
    : m_file(file),
      m_bytes(*bytes.rdbuf()),
      m_layout(std::move(layout))
{
    if (const auto mark = file.GetChoice("decimal", {"comma", "point"}))
    {
        m_decimalMark = mark == "comma" ? ',' : '.';
    }
    if (const auto names = file.GetOption("columns"))
    {
        m_layout.implied = SplitCells(*names, ':');
    }
}

bool
RowReader::Next()
{
    for (std::string text; ReadLine(text);)
    {
        if (text.find_first_not_of(" \t,;|\"-=+:`") == NONE)
        {
            continue; // blank, or a rule
        }
        const bool isRemark = TakeRemarkSign(text);
        text = isRemark ? text : text.substr(0, text.find(" # "));
        const bool isHeader = TakeHeader(text, isRemark);
        if (!isRemark && m_names.empty())
        {
            TakeImpliedHeader(text);
        }
        if (!isRemark && !isHeader && !m_names.empty())
        {
            TakeRow(text);
            return true;
        }
        TakeProse(text);
    }
    if (m_names.empty())
    {
        RefuseHeader("no header names the columns that are needed; add one such as " +
                     Join(m_layout.example, ","));
    }
    m_file.RequireAt(m_line,
                     m_rows > 0 && m_nextFields.count("rows") == 0,
                     "no rows follow; the file is truncated");
    EndTable();
    return false;
}

bool
RowReader::ReadLine(std::string& text)
{
    text.clear();
    if (m_bytes.sgetc() == EOF)
    {
        return false;
    }
    int c = 0;
    while ((c = m_bytes.sbumpc()) != EOF && c != '\n' && c != '\r' && text.size() <= MAX_LINE_BYTES)
    {
        text += static_cast<char>(c);
    }
    if (c == '\r' && m_bytes.sgetc() == '\n')
    {
        m_bytes.sbumpc();
    }
    const size_t most = m_layout.maxLines;
    m_file.Require(++m_line <= most, "too many lines; the limit is {}", most);
    m_file.RequireAt(m_line,
                     text.size() <= MAX_LINE_BYTES,
                     "the line is too long; the limit is {} bytes",
                     MAX_LINE_BYTES);
    text = m_file.Decode(text, m_line);
    return true;
}

bool
RowReader::TakeHeader(const std::string& text, bool isRemark)
{
    // numpy, AFF3CT and wmediumd put the header in a remark. Elsewhere a remark is a remark.
    if (isRemark ? m_hasPlainHeader : m_rows > 0 && StartsWithNumber(text))
    {
        return false;
    }
    Cells names = SplitCells(text, GetSeparator(text));
    const bool isRow = m_rows > 0 && std::any_of(names.begin(), names.end(), StartsWithNumber);
    if ((isRow && !isRemark) || m_file.GetOption("columns") || !m_layout.isHeader(names))
    {
        return false;
    }
    EndTable();
    m_names = std::move(names);
    m_separator = GetSeparator(text);
    m_headerLine = m_line;
    m_hasPlainHeader = !isRemark;
    return true;
}

void
RowReader::TakeImpliedHeader(const std::string& text)
{
    m_separator = GetSeparator(text);
    const Cells cells = SplitCells(text, m_separator);
    const bool isRow = std::any_of(cells.begin(), cells.end(), StartsWithNumber);
    if (isRow && !m_layout.implied.empty())
    {
        m_names = m_layout.implied;
        // The option need not name the last columns.
        m_names.resize(std::max(m_names.size(), m_file.GetOption("columns") ? cells.size() : 0));
    }
    m_headerLine = m_headerLine == 0 || !m_names.empty() ? m_line : m_headerLine;
}

void
RowReader::TakeProse(const std::string& text)
{
    m_file.RequireAt(m_line,
                     (m_proseBytes += text.size()) <= MAX_PROSE_BYTES,
                     "too much text that is not a row under a known header; the limit is {} MiB",
                     MAX_PROSE_BYTES >> 20);
    if (const size_t colon = text.find_first_of(":="); colon != NONE)
    {
        // A spreadsheet quotes a remark, and pads it with empty cells.
        m_nextFields[Join(GetNameWords(text.substr(0, colon)), "")] = {
            m_line,
            boost::trim_copy_if(text.substr(colon + 1), boost::is_any_of(" \t,;\""))};
    }
}

void
RowReader::TakeRow(const std::string& text)
{
    m_file.RequireAt(m_line,
                     std::count(text.begin(), text.end(), '"') % 2 == 0,
                     "a quote is not closed; a cell cannot hold a line break");
    m_cells = SplitCells(text, m_separator);
    m_file.RequireAt(m_line,
                     m_cells.size() >= GetExtent(m_names) && GetExtent(m_cells) <= m_names.size(),
                     "the row has {} cells, and line {} has {} columns; the file is truncated, the "
                     "separators differ, or this is no row and needs a # before it",
                     m_cells.size(),
                     m_headerLine,
                     m_names.size());
    m_cells.resize(m_names.size());
    const size_t most = 10 * m_layout.maxLines;
    m_cellCount += m_cells.size();
    m_file.RequireAt(m_line, m_cellCount <= most, "too many cells; the limit is {}", most);
    if (++m_rows == 1)
    {
        m_fields = m_nextFields;
    }
    m_nextFields.clear();
}

void
RowReader::EndTable()
{
    const auto promised = m_rows > 0 ? FindField("rows") : std::nullopt;
    if (promised && ParseCount(promised->value).value_or(0) > m_rows)
    {
        m_file.FailAt(promised->line,
                      Format("{} rows are promised, and {} follow; the file is truncated, or if "
                             "rows were taken out on purpose, take this line out too",
                             promised->value,
                             m_rows));
    }
    m_rows = 0;
}

std::optional<RowReader::Field>
RowReader::FindField(std::string_view key) const
{
    const auto found = m_fields.find(Join(GetNameWords(key), ""));
    return found == m_fields.end() ? std::nullopt : std::optional(found->second);
}

double
RowReader::GetNumber(size_t column, std::string_view suffix)
{
    std::string_view cell = m_cells[column];
    cell = Trim(cell.substr(0, cell.size() - (EndsWith(cell, suffix) ? suffix.size() : 0)));
    std::string plain(cell);
    std::replace(plain.begin(), plain.end(), ',', '.');
    auto value = ParseNumber(plain);
    if (const size_t at = value ? NONE : ToLower(plain).find("e-"); at != NONE)
    {
        // A formula's far tail may lie below the least double, and is then zero.
        const bool underflows =
            ParseNumber(plain.substr(0, at)) && ParseCount(plain.substr(at + 2)) >= 300U;
        value = underflows ? std::optional(0.0) : std::nullopt;
    }
    if (!value)
    {
        RefuseCell(column,
                   cell.empty() ? "empty; the row is incomplete, or the file is truncated"
                                : "not a finite number in plain digits, such as -1.5 or 2e-3");
    }
    if (const size_t at = plain.find('.'); at != NONE && cell[at] != m_decimalMark)
    {
        // 1,500 may be 1500, and so may 1.500 from a spreadsheet that writes semicolons.
        const bool mayGroup = (cell[at] == ',' || m_separator == ';') && std::abs(*value) >= 1 &&
                              cell.size() - at == 4 && cell.find_first_of("eE") == NONE;
        if (m_decimalMark != 0 || mayGroup)
        {
            RefuseCell(
                column,
                Phrase("ambiguous; use one decimal mark, and none between thousands; if this is "
                       "that mark, say so: ",
                       m_file.Suggest(cell[at] == ',' ? "decimal=comma" : "decimal=point")));
        }
        m_decimalMark = cell[at];
    }
    return *value;
}

void
RowReader::RefuseCell(size_t column, const Phrase& fault) const
{
    m_file.FailAt(m_line,
                  "column ",
                  QuoteExcerpt(m_names[column]),
                  " holds ",
                  QuoteExcerpt(m_cells[column]),
                  ", which is ",
                  fault);
}

void
RowReader::RefuseColumn(size_t column, const Phrase& fault) const
{
    RefuseHeader(Phrase("column ", QuoteExcerpt(m_names[column]), " ", fault));
}

void
RowReader::RefuseHeader(const Phrase& cause) const
{
    m_file.FailAt(m_headerLine,
                  cause,
                  "; or name the columns in order, with - for one to pass over, as in ",
                  m_file.Suggest("columns=" + Join(m_layout.example, ":")));
}

} // namespace ns3::codedofdm

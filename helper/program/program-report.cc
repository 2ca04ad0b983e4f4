// SPDX-License-Identifier: GPL-2.0-only

#include "program-report.h"

#include "../../model/base/value-checks-impl.h"
#include "mpi-ranks-impl.h"
#include "sweep-journal-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/file-access.h"

#include <algorithm>
#include <unistd.h>

namespace ns3::codedofdm
{
namespace
{

size_t
CountCharacters(const std::string& text)
{
    return static_cast<size_t>(
        std::count_if(text.begin(), text.end(), [](char c) { return (c & 0xc0) != 0x80; }));
}

} // namespace

Report::Report(const Program& program, std::vector<std::string> columns, const std::string& name)
    : m_name(name.empty() ? program.GetName() : name),
      m_folder(program.GetOutputFolder()),
      m_heading(Concat("# coded-ofdm ", MODULE_VERSION, "\n"))
{
    AddField("command", program.GetCommand());
    AddField("seed", Concat(program.GetSeed()));
    for (const std::string& failure : GetFailedPoints())
    {
        AddField("note", "no result for " + failure);
    }
    m_rows.emplace_back(columns.begin(), columns.end());
}

void
Report::AddNote(const std::string& text)
{
    if (m_heading.find("\n# note: " + MakePrintable(text) + '\n') == std::string::npos)
    {
        AddField("note", text);
    }
}

void
Report::AddField(const std::string& key, const std::string& value)
{
    m_heading += Concat("# ", MakePrintable(key), ": ", MakePrintable(value), "\n");
}

void
Report::AddRow(std::vector<Cell> cells)
{
    RequireThat(cells.size() == m_rows[0].size(),
                "{}: a row of {} cells under {} columns",
                m_name,
                cells.size(),
                m_rows[0].size());
    m_rows.push_back(std::move(cells));
}

std::string
Report::GetCsv() const
{
    std::string csv = m_heading;
    for (const auto& row : m_rows)
    {
        csv +=
            Join(MapEach(row, [](const Cell& cell) { return QuoteForCsv(cell.text); }), ",") + '\n';
    }
    return csv;
}

std::string
Report::GetAlignedTable() const
{
    std::vector<std::string> lines(m_rows.size());
    for (size_t column = 0; column < m_rows[0].size(); ++column)
    {
        size_t width = 0;
        bool numeric = true;
        for (size_t row = 0; row < m_rows.size(); ++row)
        {
            width = std::max(width, CountCharacters(MakePrintable(m_rows[row][column].text)));
            numeric = numeric && (row == 0 || m_rows[row][column].isNumber);
        }
        for (size_t row = 0; row < m_rows.size(); ++row)
        {
            const auto text = MakePrintable(m_rows[row][column].text);
            const std::string padding(width - CountCharacters(text), ' ');
            lines[row] += (column == 0 ? "" : "  ") + (numeric ? padding + text : text + padding);
        }
    }
    std::string table = m_heading;
    for (const auto& line : lines)
    {
        table += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
    }
    return table;
}

void
Report::Save() const
{
    if (m_folder.empty())
    {
        return;
    }
    WriteFileAtomically(Concat(m_folder, "/", m_name, ".csv"), GetCsv());
    for (const auto& [name, commands] : m_plots)
    {
        SavePlot(m_folder, name, commands);
    }
}

void
Report::Finish() const
{
    // mpirun gives its ranks a terminal even when its own output is piped.
    const bool onTerminal = isatty(STDOUT_FILENO) != 0 && !ranks::IsUnderMpirun();
    try
    {
        Print(onTerminal ? GetAlignedTable() : GetCsv());
    }
    catch (const Error&)
    {
        Save(); // A reader that stops early, as head does, should not cost the files.
        throw;
    }
    Save();
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PROGRAM_REPORT_H
#define CODED_OFDM_PROGRAM_REPORT_H

#include "ns3/program-plot.h"
#include "ns3/program-run.h"

#include <cmath>

namespace ns3::codedofdm
{

/** A field of a report: text, a count, a number to six digits, or nothing (also for NaN). */
struct Cell
{
    Cell() = default;

    Cell(std::nullopt_t /* nothing */)
    {
    }

    Cell(std::string words)
        : text(std::move(words)),
          isNumber(false)
    {
    }

    Cell(const char* words)
        : Cell(std::string(words))
    {
    }

    template <typename Number, typename = std::enable_if_t<std::is_arithmetic_v<Number>>>
    Cell(Number value)
    {
        if constexpr (std::is_integral_v<Number>)
        {
            text = std::to_string(value);
        }
        else if (!std::isnan(value))
        {
            text = FormatNumber(value);
        }
    }

    template <typename Value>
    Cell(const std::optional<Value>& value)
        : Cell(value ? Cell(*value) : Cell())
    {
    }

    std::string text;
    bool isNumber{true};
};

/** A program's results: a table under `#` lines that say how it was made, and its plots. */
class Report
{
  public:
    /** \param name of the CSV file, without .csv; the program's name by default */
    Report(const Program& program, std::vector<std::string> columns, const std::string& name = "");

    /** Adds the line `# note: text`, once. */
    void AddNote(const std::string& text);
    /** Adds the line `# key: value`. */
    void AddField(const std::string& key, const std::string& value);
    void AddRow(std::vector<Cell> cells);

    /** \param plot a LinePlot or a MapPlot \param name of its files; the report's by default */
    template <typename Plot>
    void AddPlot(const Plot& plot, const std::string& name = "")
    {
        m_plots.emplace_back(name.empty() ? m_name : name, GetGnuplotCommands(plot));
    }

    /** The `#` lines. */
    const std::string& GetHeading() const
    {
        return m_heading;
    }

    std::string GetCsv() const;
    std::string GetAlignedTable() const;

    /** With --output, writes the CSV and the plots. */
    void Save() const;
    /** Prints the table, aligned on a terminal and as CSV otherwise, and saves it. */
    void Finish() const;

  private:
    std::string m_name;
    std::string m_folder;
    std::string m_heading;
    std::vector<std::vector<Cell>> m_rows;                    ///< the column names first
    std::vector<std::pair<std::string, std::string>> m_plots; ///< names and gnuplot commands
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PROGRAM_REPORT_H

// SPDX-License-Identifier: GPL-2.0-only

#include "../../io/row-reader-impl.h"
#include "trace-file-impl.h"

#include <boost/algorithm/cxx11/any_of.hpp>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

enum TraceColumn
{
    TIME_S,
    TX_NODE,
    RX_NODE,
    TX_ANTENNA,
    RX_ANTENNA,
    DELAY_NS,
    FREQUENCY_HZ,
    RE,
    IM,
    POWER_DB,
    TRACE_COLUMNS,
};

// clang-format off
const Cells TRACE_COLUMN_NAMES{"time_s", "tx_node", "rx_node", "tx_antenna", "rx_antenna",
                               "delay_ns", "frequency_hz", "re", "im", "power_db"};

// clang-format on

/** TRACE_COLUMNS for a name that is none of them. */
size_t
FindTraceColumn(const std::string& name)
{
    return std::find(TRACE_COLUMN_NAMES.begin(),
                     TRACE_COLUMN_NAMES.end(),
                     Join(GetNameWords(name), "_")) -
           TRACE_COLUMN_NAMES.begin();
}

bool
IsTraceHeader(const Cells& names)
{
    return std::count_if(names.begin(), names.end(), [](const std::string& name) {
               return FindTraceColumn(name) < TRACE_COLUMNS;
           }) >= 2;
}

/** The present row's values, by what they mean. */
class TraceCells
{
  public:
    explicit TraceCells(RowReader& rows)
        : m_rows(rows)
    {
        for (size_t i = 0; i < rows.GetNames().size(); ++i)
        {
            const size_t column = FindTraceColumn(rows.GetNames()[i]);
            if (column < TRACE_COLUMNS && std::exchange(m_places[column], i))
            {
                rows.RefuseColumn(i, "comes twice");
            }
            // To pass over time_ms or phase_deg would be to misread the file. Words may be labels.
            if (column == TRACE_COLUMNS && !GetNameWords(rows.GetNames()[i]).empty() &&
                ParseNumber(ReplaceAll(rows.GetCells()[i], ",", ".")))
            {
                rows.RefuseColumn(i, "is unknown; allowed: " + Join(TRACE_COLUMN_NAMES));
            }
        }
        if (Has(DELAY_NS) == Has(FREQUENCY_HZ) || Has(RE) != Has(IM) || Has(RE) == Has(POWER_DB) ||
            Has(TX_NODE) != Has(RX_NODE))
        {
            rows.RefuseHeader("a trace needs either delay_ns or frequency_hz, either re and im or "
                              "power_db, and both tx_node and rx_node or neither");
        }
    }

    bool Has(TraceColumn column) const
    {
        return m_places[column].has_value();
    }

    TraceRow Read()
    {
        const double most = std::sqrt(FromDb(MAX_TRACE_GAIN_DB));
        return {{GetIndex(TX_NODE, MAX_TRACE_NODE), GetIndex(RX_NODE, MAX_TRACE_NODE)},
                Get(TIME_S, 1e10),
                {GetIndex(TX_ANTENNA, MAX_TRACE_ANTENNA), GetIndex(RX_ANTENNA, MAX_TRACE_ANTENNA)},
                Has(DELAY_NS) ? 1e-9 * Get(DELAY_NS, 1e9) : Get(FREQUENCY_HZ, 1e12),
                Complex(Has(RE) ? std::complex(Get(RE, most), Get(IM, most))
                                : std::sqrt(FromDb(Get(POWER_DB, MAX_TRACE_GAIN_DB))))};
    }

  private:
    /** Zero for a column that the file lacks. */
    double Get(TraceColumn column, double most)
    {
        const double value = Has(column) ? m_rows.GetNumber(*m_places[column]) : 0;
        if (std::abs(value) > most)
        {
            m_rows.RefuseCell(*m_places[column], Format("outside {} to {}", -most, most));
        }
        return value;
    }

    uint32_t GetIndex(TraceColumn column, uint32_t most)
    {
        const double value = Get(column, HUGE_VAL);
        if (value < 0 || value > most || value != std::floor(value))
        {
            m_rows.RefuseCell(*m_places[column], Concat("no whole number from 0 to ", most));
        }
        return static_cast<uint32_t>(value);
    }

    RowReader& m_rows;
    std::array<std::optional<size_t>, TRACE_COLUMNS> m_places;
};

} // namespace

const std::vector<std::string>&
GetTraceGains()
{
    static const std::vector<std::string> gains{"relative", "absolute", "unscaled", "record"};
    return gains;
}

InputFile
OpenTrace(const std::string& source)
{
    return {{"channel", "trace:"},
            source,
            {"gain", "repeat", "missing", "carrier", "step", "columns", "decimal"}};
}

TraceFile
ParseTraceCsv(const InputFile& file, std::istream& bytes)
{
    file.Require(!file.GetOption("carrier") && !file.GetOption("step"),
                 "carrier= and step= go with Q-D files, which are named as Tx0Rx1.txt or "
                 "qdOutput.json");
    RowReader rows(file, bytes, {IsTraceHeader, {"delay_ns", "re", "im"}, {}, MAX_TRACE_ROWS});
    rows.Next();
    TraceCells cells(rows);
    TraceFile trace{{}, cells.Has(FREQUENCY_HZ), cells.Has(RE), cells.Has(TX_NODE)};
    if (const auto gain = rows.FindField("gain"))
    {
        trace.gain = ToLower(gain->value);
        file.RequireAt(gain->line,
                       boost::algorithm::any_of_equal(GetTraceGains(), trace.gain),
                       "unknown value of gain; allowed: {}",
                       Join(GetTraceGains()));
    }
    do
    {
        file.RequireAt(rows.GetLine(),
                       trace.rows.empty() || !rows.StartsTable(),
                       "a second header is above this row; keep one table in a file");
        trace.rows.push_back(cells.Read());
    } while (rows.Next());
    return trace;
}

} // namespace ns3::codedofdm

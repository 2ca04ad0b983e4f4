// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ROW_READER_IMPL_H
#define CODED_OFDM_ROW_READER_IMPL_H

#include "input-file-impl.h"

#include <functional>

namespace ns3::codedofdm
{

using Cells = std::vector<std::string>;

/** "Mean SNR (dB)" and "mean_snr_db" both give mean, snr and db. % gives percent. */
Cells GetNameWords(std::string_view name);

/**
 * Reads the tables of a text file, and holds one row at a time. A table starts at a header, whose
 * separator its rows must have too. No line below is passed over but a blank one or a remark. Reads
 * the options `columns=` and `decimal=`.
 *
 * ns-3's CsvReader drops the remarks, which hold our tables' labels, and has no limit on a line.
 */
class RowReader
{
  public:
    struct Layout
    {
        std::function<bool(const Cells& names)> isHeader;
        Cells example; ///< of a header, for messages
        Cells implied; ///< the columns of a file without a header, where they are known
        size_t maxLines{MAX_FILE_LINES}; ///< there may be ten times as many cells
    };

    /** A line `key: value` or `key = value` above a table's rows. */
    struct Field
    {
        size_t line;
        std::string value;
    };

    RowReader(const InputFile& file, std::istream& bytes, Layout layout);

    /** Moves to the next row; false at the end. Refuses a file that has none. */
    bool Next();

    bool StartsTable() const
    {
        return m_rows == 1;
    }

    size_t GetLine() const
    {
        return m_line;
    }

    const Cells& GetNames() const
    {
        return m_names;
    }

    /** One for each name, trimmed and without quotes. */
    const Cells& GetCells() const
    {
        return m_cells;
    }

    std::optional<Field> FindField(std::string_view key) const;

    /** Refuses what is not a finite number. \param suffix may follow the number */
    double GetNumber(size_t column, std::string_view suffix = {});

    /** \param fault what the cell's value is, such as "not a count" */
    [[noreturn]] void RefuseCell(size_t column, const Phrase& fault) const;
    /** \param fault what the column does, such as "names no unit" */
    [[noreturn]] void RefuseColumn(size_t column, const Phrase& fault) const;
    [[noreturn]] void RefuseHeader(const Phrase& cause) const;

  private:
    bool ReadLine(std::string& text);
    bool TakeHeader(const std::string& text, bool isRemark);
    void TakeImpliedHeader(const std::string& text);
    void TakeProse(const std::string& text);
    void TakeRow(const std::string& text);
    void EndTable();

    const InputFile& m_file;
    std::streambuf& m_bytes;
    Layout m_layout;
    size_t m_line{0};
    size_t m_cellCount{0};
    size_t m_proseBytes{0};
    char m_decimalMark{0}; ///< 0 until an option or a number shows it
    bool m_hasPlainHeader{false};
    std::map<std::string, Field> m_nextFields; ///< since the last row

    size_t m_headerLine{0};
    char m_separator{','};
    Cells m_names;
    std::map<std::string, Field> m_fields;
    size_t m_rows{0};
    Cells m_cells;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ROW_READER_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEXT_GRID_IMPL_H
#define CODED_OFDM_TEXT_GRID_IMPL_H

#include "input-file-impl.h"
#include "text-cells-impl.h"

#include <functional>
#include <set>

namespace ns3::codedofdm
{

/** Of all the lines that are not rows: titles, remarks and headers. */
constexpr size_t MAX_PROSE_BYTES = 2 << 20;
/** The most tables in a file, and the most curves. */
constexpr size_t MAX_FILE_CURVES = 4096;

struct GridRow
{
    size_t line;
    Cells cells;
};

/** One table of a text file. Every row has a cell, perhaps empty, for each column. */
struct TextGrid
{
    const InputFile& file;
    /** The titles and remarks above the rows, without their # or %. */
    std::vector<std::pair<size_t, std::string>> preamble{};
    /** From the option `columns=`, or else from the file. The names are empty where there are none.
     */
    GridRow header{};
    std::vector<GridRow> rows{};
    /** The decimal mark, unless the table leaves it in doubt. */
    std::optional<char> mark{};

    bool HasHeader() const;
    /** The value of the last line `key: value` or `key = value` in the preamble, and its line. */
    std::optional<std::pair<size_t, std::string>> FindField(std::string_view key) const;

    /** Unset for an empty cell. Refuses what is not a finite number, with or without the sign after
     * it. */
    std::optional<double> FindNumber(const GridRow& row,
                                     size_t column,
                                     std::string_view sign = {}) const;
    double GetNumber(const GridRow& row, size_t column) const;
    /** For a message. */
    std::string DescribeColumn(size_t column) const;
    /** \param fault what the cell's value is, such as "not a count" */
    [[noreturn]] void RefuseCell(const GridRow& row, size_t column, const std::string& fault) const;
};

/**
 * The tables of a file, at least one, whatever sets their cells apart. Reads the options `columns=`
 * and `decimal=`. No line among a table's rows is passed over but a blank one or a remark.
 * \param isKeyColumn true for the name of a column that every header has
 */
std::vector<TextGrid> ReadGrids(const InputFile& file,
                                const std::function<bool(const ColumnName&)>& isKeyColumn);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TEXT_GRID_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#include "text-grid-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

bool
TextGrid::HasHeader() const
{
    return std::any_of(header.cells.begin(), header.cells.end(), [](const auto& name) {
        return !name.empty();
    });
}

std::optional<std::pair<size_t, std::string>>
TextGrid::FindField(std::string_view key) const
{
    const std::string wanted = ColumnName(key).GetCompact();
    for (auto entry = preamble.rbegin(); entry != preamble.rend(); ++entry)
    {
        const std::string_view text = entry->second;
        const size_t colon = text.find_first_of(":=");
        if (colon < 64 && ColumnName(text.substr(0, colon)).GetCompact() == wanted)
        {
            return std::pair(entry->first, std::string(Trim(text.substr(colon + 1))));
        }
    }
    return std::nullopt;
}

std::string
TextGrid::DescribeColumn(size_t column) const
{
    const std::string& name = header.cells[column];
    return Concat("column ", name.empty() ? Concat(column + 1) : QuoteExcerpt(name));
}

void
TextGrid::RefuseCell(const GridRow& row, size_t column, const std::string& fault) const
{
    const std::string& cell = row.cells[column];
    const std::string shown = ParseCell(cell, '.') ? cell : QuoteExcerpt(cell);
    file.FailAt(row.line, DescribeColumn(column), " holds ", shown, ", which is ", fault);
}

std::optional<double>
TextGrid::FindNumber(const GridRow& row, size_t column, std::string_view sign) const
{
    std::string_view cell = row.cells[column];
    if (cell.empty())
    {
        return std::nullopt;
    }
    cell = Trim(cell.substr(0, cell.size() - (EndsWith(cell, sign) ? sign.size() : 0)));
    if (!mark && IsMarkInDoubt(cell))
    {
        file.FailAt(row.line,
                    Format("the mark in {} may set off decimals or thousands; name the decimal "
                           "mark: {}, or decimal=point",
                           cell,
                           file.Suggest("decimal=comma")));
    }
    const auto value = ParseCell(cell, mark.value_or('.'));
    if (!value)
    {
        RefuseCell(row, column, "not a finite number");
    }
    return value;
}

double
TextGrid::GetNumber(const GridRow& row, size_t column) const
{
    const auto value = FindNumber(row, column);
    if (!value)
    {
        file.FailAt(row.line,
                    DescribeColumn(column),
                    " has no value; the row is incomplete, or the file is truncated");
    }
    return *value;
}

} // namespace ns3::codedofdm

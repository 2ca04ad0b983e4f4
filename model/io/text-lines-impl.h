// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEXT_LINES_IMPL_H
#define CODED_OFDM_TEXT_LINES_IMPL_H

#include "input-file-impl.h"
#include "text-cells-impl.h"

// The lines of a table in text, and what sets their cells apart.

namespace ns3::codedofdm
{

constexpr size_t MAX_LINE_BYTES = 16384;

struct TextLine
{
    size_t number;
    std::string_view text; ///< without a remark's # or %
    bool isRemark;
};

/** Without blank lines and rules. Refuses a file that is past the limits on lines and cells. */
std::vector<TextLine> SplitLines(const InputFile& file);

/** The delimiter that makes this line a row of at least two numbers, if one does. */
std::optional<char> FindDelimiter(std::string_view text);

/** SplitCells() for a header: at blanks, it keeps "SNR (dB)" together. */
Cells SplitNames(std::string_view text, char delimiter);

/** SplitCells() for a row of a table this wide, in which tabs and spaces may stand for each other.
 */
Cells SplitRow(std::string_view text, char delimiter, size_t width);

size_t CountNumbers(const Cells& cells);
size_t CountFilled(const Cells& cells);
/** The number of cells up to the last that is not empty. */
size_t GetExtent(const Cells& cells);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TEXT_LINES_IMPL_H

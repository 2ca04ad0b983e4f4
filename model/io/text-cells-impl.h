// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TEXT_CELLS_IMPL_H
#define CODED_OFDM_TEXT_CELLS_IMPL_H

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The cells of one line, as people and spreadsheets write them.

namespace ns3::codedofdm
{

using Cells = std::vector<std::string>;

/** As a delimiter: a run of at least two blanks. A space stands for a run of any length. */
constexpr char WIDE_GAP = '\n';

/** Trimmed, and without their quotes. Stops at a # that starts a remark. */
Cells SplitCells(std::string_view line, char delimiter);

/** True for a number in any of the spellings that ParseCell() takes, and for NaN and Inf. */
bool LooksNumeric(std::string_view cell);

/** The decimal mark that this cell proves, if it does: 0,5 and 1.25 do, and 1,250 does not. */
std::optional<char> GetProvenMark(std::string_view cell);
/** True for 1,250 and 1.250, whose mark may set off thousands. */
bool IsMarkInDoubt(std::string_view cell);

/**
 * A finite number, with a decimal point or comma, and perhaps marks between its thousands.
 * \param mark the decimal mark, for a cell that leaves it in doubt
 */
std::optional<double> ParseCell(std::string_view cell, char mark);

/** A column's name, in a form that letter case and punctuation do not change. */
class ColumnName
{
  public:
    explicit ColumnName(std::string_view text);

    /** Its letters and digits. */
    const std::string& GetCompact() const
    {
        return m_compact;
    }

    /** "Mean SNR (dB)" and "mean_snr_db" both give mean, snr and db. % gives percent. */
    const std::vector<std::string>& GetWords() const
    {
        return m_words;
    }

    bool HasWord(std::initializer_list<std::string_view> words) const;
    bool Contains(std::initializer_list<std::string_view> parts) const;

  private:
    std::string m_compact;
    std::vector<std::string> m_words;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TEXT_CELLS_IMPL_H

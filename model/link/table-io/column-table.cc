// SPDX-License-Identifier: GPL-2.0-only

#include "../../io/text-lines-impl.h"
#include "table-formats-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/link-spec.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

/** The `# key: value` lines that say what a curve is of: the keys of LinkSpec::Describe(). */
Labels
ReadLabels(const TextGrid& grid)
{
    Labels labels;
    std::vector<std::string> keys = LinkSpec::GetLabelNames();
    keys.emplace_back("curve");
    for (const std::string& key : keys)
    {
        if (const auto field = grid.FindField(key))
        {
            labels[key] = field->second;
        }
    }
    return labels;
}

/** Reads one table of a file into curves. */
class ColumnReader
{
  public:
    ColumnReader(const InputFile& file, TextGrid& grid, FoundCurves& found)
        : m_file(file),
          m_grid(grid),
          m_found(found)
    {
        ReadPreamble();
        if (IsWmediumd())
        {
            m_grid.header.cells = {"rssi"};
            for (const LegacyRate& rate : GetLegacyRates())
            {
                m_grid.header.cells.push_back(Concat("per ", rate.name));
            }
        }
        else if (!m_grid.HasHeader())
        {
            NameColumns();
        }
        m_columns =
            std::vector<TableColumn>(m_grid.header.cells.begin(), m_grid.header.cells.end());
        ChooseColumns();
    }

    void Read()
    {
        for (const GridRow& row : m_grid.rows)
        {
            ReadRow(row);
        }
    }

  private:
    void ReadPreamble()
    {
        const auto format = m_grid.FindField("format");
        if (format && StartsWith(ToLower(format->second), TABLE_FORMAT_NAME))
        {
            const auto version =
                ParseCount(Trim(format->second.substr(std::string_view(TABLE_FORMAT_NAME).size())))
                    .value_or(0);
            if (version < 1 || version > TABLE_FORMAT_VERSION)
            {
                m_file.FailAt(format->first,
                              Format("the format is {}, and this release reads versions up to {}; "
                                     "use a later release",
                                     QuoteExcerpt(format->second),
                                     TABLE_FORMAT_VERSION));
            }
            m_labels = ReadLabels(m_grid);
            const auto interpolation = m_grid.FindField("interpolation");
            m_isLinear = interpolation.has_value();
            if (interpolation && ToLower(interpolation->second) != "linear")
            {
                m_file.FailAt(interpolation->first, "unknown interpolation; allowed: linear");
            }
        }
        // The last two are AFF3CT's.
        for (const auto& [key, unitBits] : {std::pair{"frameBytes", 8},
                                            {"frameBits", 1},
                                            {"Info. bits (K_info)", 1},
                                            {"Info. bits (K)", 1}})
        {
            if (const auto field = m_frameBits ? std::nullopt : m_grid.FindField(key))
            {
                m_frameBits =
                    ToFrameBits(ParseNumber(field->second).value_or(0) * unitBits, field->first);
            }
        }
    }

    uint64_t ToFrameBits(double bits, size_t line) const
    {
        if (bits < 1 || bits > 8.0 * MAX_FRAME_BYTES || bits != std::floor(bits))
        {
            m_file.FailAt(line,
                          "the frame length must be a whole number, from 1 bit to ",
                          MAX_FRAME_BYTES,
                          " bytes");
        }
        return static_cast<uint64_t>(bits);
    }

    /** An RSSI, then a column for each rate of 802.11b/g, under its index or under no name. */
    bool IsWmediumd() const
    {
        const Cells& names = m_grid.header.cells;
        if (names.size() != GetLegacyRates().size() + 1)
        {
            return false;
        }
        if (!m_grid.HasHeader())
        {
            return m_grid.GetNumber(m_grid.rows.front(), 0) <= -60;
        }
        return TableColumn(names[0]).role == TableColumn::RSSI && names[1] == "0" &&
               names.back() == "11";
    }

    /** Two columns without names are an SNR and a rate, if something tells which rate. */
    void NameColumns()
    {
        if (m_grid.header.cells.size() != 2)
        {
            m_file.FailAt(m_grid.header.line,
                          Format("no header names the {} columns; add one such as snr_db,per, or "
                                 "{}; if a row holds the SNRs, save the transpose",
                                 m_grid.header.cells.size(),
                                 m_file.SuggestColumns("snr:-:per")));
        }
        const std::string fileName = m_file.GetPath().substr(m_file.GetPath().rfind('/') + 1);
        const ColumnName words(fileName);
        const TableColumn named = ReadRateName(fileName);
        const bool exceedsAnyBer =
            std::any_of(m_grid.rows.begin(), m_grid.rows.end(), [this](const GridRow& row) {
                return m_grid.GetNumber(row, 1) > 0.6;
            });
        const bool isWiLab =
            named.role == TableColumn::PER && named.frameBits && words.Contains({"mcs"});
        if (!isWiLab && (!exceedsAnyBer || words.Contains({"ebn0", "ebno"})))
        {
            m_file.FailAt(m_grid.header.line,
                          "no header says whether the columns are SNR or Eb/N0, and PER or BER; "
                          "add one such as snr_db,per, or name them: ",
                          m_file.Suggest("columns=snr:per"),
                          ", or columns=snr:ber, or columns=ebn0:ber");
        }
        m_grid.header.cells = {"snr", "per"};
        m_frameBits = isWiLab ? named.frameBits : m_frameBits;
        for (size_t mcs = 0; isWiLab && mcs < 8; ++mcs)
        {
            if (words.HasWord({"11p"}) && words.HasWord({Concat("mcs", mcs)}))
            {
                m_labels = StartLegacyCurve(4 + mcs).curve.labels;
            }
        }
        m_found.notes.emplace(
            isWiLab ? "by its name it is a curve of WiLabV2Xsim: SINR in dB, and PER"
                    : "it has no header; taken as SNR in dB and PER, since no BER is so high "
                      "(columns= says otherwise)");
    }

    [[noreturn]] void RefuseHeader(const std::string& cause, const char* names = "snr:-:per") const
    {
        m_file.FailAt(m_grid.header.line, cause, "; ", m_file.SuggestColumns(names));
    }

    std::optional<size_t> FindOnly(TableColumn::Role role) const
    {
        std::optional<size_t> found;
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            if (m_columns[i].role == role && found &&
                m_columns[i].isLinear == m_columns[*found].isLinear)
            {
                RefuseHeader(m_grid.DescribeColumn(*found) + " and " + m_grid.DescribeColumn(i) +
                             " hold the same quantity");
            }
            found = m_columns[i].role == role && !found ? i : found;
        }
        return found;
    }

    void ChooseColumns()
    {
        m_snr = FindOnly(TableColumn::SNR);
        m_snr = m_snr ? m_snr : FindOnly(TableColumn::RSSI);
        m_ebn0 = FindOnly(TableColumn::EBN0);
        m_length = FindOnly(TableColumn::LENGTH);
        std::set<std::tuple<std::string, uint64_t, TableColumn::Role>> seen;
        std::map<std::pair<std::string, uint64_t>, size_t> groups;
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            const TableColumn& column = m_columns[i];
            if (column.role == TableColumn::KEY)
            {
                m_keys.push_back(i);
            }
            else if (column.role == TableColumn::PER || column.role == TableColumn::BER)
            {
                if (!seen.emplace(column.label, column.frameBits.value_or(0), column.role).second)
                {
                    RefuseHeader(m_grid.DescribeColumn(i) + " repeats an earlier one");
                }
                const auto group =
                    groups.try_emplace({column.label, column.frameBits.value_or(0)}, m_rates.size())
                        .first->second;
                m_rates.resize(groups.size());
                m_rates[group].push_back(i);
            }
        }
        if ((!m_snr && !m_ebn0) || m_rates.empty())
        {
            RefuseHeader(m_rates.empty() ? "no column is named as a PER or a BER"
                                         : "no column is named as an SNR, an Eb/N0 or an RSSI",
                         "snr:per");
        }
        if (m_snr && m_columns[*m_snr].role == TableColumn::RSSI)
        {
            const auto noiseDbm = m_file.GetNumber("noise", -MAX_SNR_DB, MAX_SNR_DB);
            if (!noiseDbm &&
                (m_rates.size() != GetLegacyRates().size() || m_columns[1].label != "1mbps"))
            {
                m_file.FailAt(
                    m_grid.header.line,
                    "an RSSI gives an SNR only with the noise level; give it in dBm, as in ",
                    m_file.Suggest("noise=-91"));
            }
            m_noiseDbm = noiseDbm.value_or(WMEDIUMD_NOISE_DBM);
            m_found.notes.emplace(Concat("SNR is its RSSI over a noise of ",
                                         m_noiseDbm,
                                         " dBm (noise= sets another)"));
        }
    }

    double ReadDb(const GridRow& row, size_t column) const
    {
        const double value = m_grid.GetNumber(row, column);
        const double db = m_columns[column].isLinear ? ToDb(value) : value;
        if (!(std::abs(db) <= MAX_SNR_DB))
        {
            m_grid.RefuseCell(
                row,
                column,
                Concat("out of range; allowed: ", -MAX_SNR_DB, " to ", MAX_SNR_DB, " dB"));
        }
        return db;
    }

    std::optional<double> ReadRate(const GridRow& row, size_t index) const
    {
        const TableColumn& column = m_columns[index];
        const std::string& cell = row.cells[index];
        const bool hasSign = cell.size() > 1 && EndsWith(cell, "%");
        const auto value = m_grid.FindNumber(row, index, "%");
        if (!value)
        {
            return std::nullopt;
        }
        const double share = (column.isLog10 ? std::pow(10, *value) : *value) /
                             (hasSign || column.isPercent ? 100 : 1);
        if (share < 0 || share > 1)
        {
            m_grid.RefuseCell(
                row,
                index,
                "not a probability; allowed: 0 to 1, or to 100 under a header with %, or with " +
                    m_file.Suggest("columns=snr:per%"));
        }
        return column.isSuccess ? 1 - share : share;
    }

    void ReadDetails(const GridRow& row, CurvePoint& point) const
    {
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            const TableColumn& column = m_columns[i];
            if (column.role == TableColumn::DETAIL && column.rate != nullptr)
            {
                point.*column.rate = ReadRate(row, i);
            }
            else if (column.role == TableColumn::DETAIL && !row.cells[i].empty())
            {
                // A count has no decimals, so a mark in doubt sets off thousands.
                const std::string& cell = row.cells[i];
                const double count = IsMarkInDoubt(cell) && !(m_grid.mark && EndsWith(cell, "000"))
                                         ? ParseCell(cell, '_').value_or(0)
                                         : m_grid.GetNumber(row, i);
                if (count < 0 || count >= 0x1p64)
                {
                    m_grid.RefuseCell(row, i, "not a count");
                }
                point.*column.count = static_cast<uint64_t>(count);
            }
        }
    }

    /** The name that the row's KEY columns give to its curve. */
    std::string ReadKeys(const GridRow& row, Labels& labels) const
    {
        std::vector<std::string> parts;
        for (const size_t i : m_keys)
        {
            const std::string value = ToLower(row.cells[i]);
            if (m_columns[i].label == "scheme")
            {
                const auto schemes = GetSchemeNames();
                labels[std::count(schemes.begin(), schemes.end(), value) != 0 ? "scheme"
                                                                              : "curve"] = value;
            }
            else
            {
                parts.push_back(m_columns[i].label == "mcs" && LooksNumeric(value) ? "mcs" + value
                                                                                   : value);
            }
        }
        return Join(parts, "-");
    }

    FoundCurve& GetCurve(const GridRow& row,
                         const std::string& columnLabel,
                         std::optional<uint64_t> frameBits)
    {
        auto labels = m_labels;
        const std::string keys = ReadKeys(row, labels);
        std::string name = keys + (keys.empty() || columnLabel.empty() ? "" : "-") + columnLabel;
        const auto [place, isNew] =
            m_places.try_emplace(std::tuple(name, labels, frameBits), m_found.curves.size());
        if (isNew)
        {
            if (m_found.curves.size() == MAX_FILE_CURVES)
            {
                m_file.FailAt(row.line, "too many curves; the limit is ", MAX_FILE_CURVES);
            }
            labels.merge(ReadModeName(name));
            for (const LegacyRate& rate : GetLegacyRates())
            {
                name = rate.IsNamed(name) ? rate.name : name;
            }
            m_found.curves.push_back(
                {name, {std::move(labels), frameBits, {}, m_isLinear}, {}, !m_snr});
        }
        return m_found.curves[place->second];
    }

    void ReadRow(const GridRow& row)
    {
        CurvePoint common;
        common.ebn0Db = m_ebn0 && (!m_snr || !row.cells[*m_ebn0].empty())
                            ? std::optional(ReadDb(row, *m_ebn0))
                            : std::nullopt;
        common.snrDb = m_snr ? ReadDb(row, *m_snr) - m_noiseDbm : common.ebn0Db.value_or(0);
        if (m_rates.size() == 1)
        {
            ReadDetails(row, common);
        }
        auto frameBits = m_frameBits;
        if (m_length)
        {
            frameBits =
                ToFrameBits(m_grid.GetNumber(row, *m_length) *
                                static_cast<double>(m_columns[*m_length].frameBits.value_or(1)),
                            row.line);
        }
        else if (const uint64_t frames = common.frames.value_or(0);
                 !frameBits && frames > 0 && common.bits > 0 && *common.bits % frames == 0)
        {
            frameBits = ToFrameBits(static_cast<double>(*common.bits) / static_cast<double>(frames),
                                    row.line);
        }
        bool hasRate = false;
        for (const auto& columns : m_rates)
        {
            CurvePoint point = common;
            for (const size_t column : columns)
            {
                point.*m_columns[column].rate = ReadRate(row, column);
            }
            if (point.per || point.ber)
            {
                const TableColumn& first = m_columns[columns.front()];
                FoundCurve& curve =
                    GetCurve(row, first.label, first.frameBits ? first.frameBits : frameBits);
                curve.curve.points.push_back(point);
                curve.lines.push_back(row.line);
                hasRate = true;
            }
        }
        if (!hasRate)
        {
            m_grid.GetNumber(row, m_rates.front().front());
        }
    }

    const InputFile& m_file;
    TextGrid& m_grid;
    FoundCurves& m_found;
    Labels m_labels;
    std::optional<uint64_t> m_frameBits;
    bool m_isLinear{false};
    std::vector<TableColumn> m_columns;
    std::optional<size_t> m_snr;
    std::optional<size_t> m_ebn0;
    std::optional<size_t> m_length;
    std::vector<size_t> m_keys;
    double m_noiseDbm{0};
    std::vector<std::vector<size_t>> m_rates; ///< each curve's columns: its PER, its BER or both
    std::map<std::tuple<std::string, Labels, std::optional<uint64_t>>, size_t> m_places;
};

} // namespace

FoundCurves
ReadColumnTable(const InputFile& file)
{
    const std::string lower = ToLower(file.GetText());
    const size_t started = lower.rfind("the simulation is running");
    const bool isUnfinished = started != std::string::npos &&
                              lower.find("end of the simulation", started) == std::string::npos;
    FoundCurves found;
    if (isUnfinished)
    {
        found.notes.emplace("AFF3CT's end line is missing, so the simulation was stopped or the "
                            "file was cut, and its last point may rest on few errors");
    }
    for (TextGrid& grid : ReadGrids(file, IsAxisName))
    {
        if (isUnfinished && GetExtent(grid.rows.back().cells) < GetExtent(grid.header.cells))
        {
            file.FailAt(grid.rows.back().line, "the row is truncated; take it out to use the rest");
        }
        ColumnReader(file, grid, found).Read();
    }
    return found;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "table-formats-impl.h"

#include "ns3/coded-ofdm-types.h"

#include <algorithm>
#include <filesystem>
#include <regex>

namespace ns3::codedofdm
{
namespace
{

enum class Role
{
    PER,
    SUCCESS,
    BER,
    EBN0,
    SNR,
    RSSI,
    LENGTH,
    KEY,    ///< tells the curves of one table apart
    DETAIL, ///< an interval or a count that goes with the rates
    OTHER,
};

/** What a column of a table holds, by the names that the manual lists. */
struct Column
{
    explicit Column(const std::string& header)
    {
        // A rate's own name starts or ends the header, unlike the "per" of "bits per symbol".
        const auto rate = [](const std::string& names) {
            return std::regex("(?:" + names + ")\\b ?(.*)|(.*) (?:" + names + ")");
        };
        static const std::vector<std::pair<Role, std::regex>> roles{
            {Role::PER,
             rate("per|fer|bler|(?:packet|frame|block) ?(?:error|loss) ?(?:rate|ratio)")},
            {Role::SUCCESS, rate("pdr|prr|success(?: rate)?")},
            {Role::BER, rate("ber|bit ?error ?(?:rate|ratio)")},
            {Role::EBN0, std::regex(R"(.*\b(?:eb ?n[0o](?:db)?|snr per bit)\b.*)")},
            {Role::SNR, std::regex(R"(.*\b(?:snr|sinr|es ?n[0o])(?:db)?\b.*)")},
            {Role::RSSI, std::regex(R"(.*\brssi\b.*)")},
            {Role::LENGTH,
             std::regex("(?:frame|packet|payload|block)? ?(?:size|length)? ?(?:in )?(bytes|bits)")},
            {Role::KEY, std::regex("(scheme|modulation|fec|code rate|mcs|mode|curve)")}};
        static const std::regex length(R"(\b(?!11b)([1-9]\d{0,6}) ?(?:(bits?)|b|bytes?)\b)");

        Cells words = GetNameWords(header);
        const auto take = [&words](const char* word) {
            const size_t before = words.size();
            words.erase(std::remove(words.begin(), words.end(), word), words.end());
            return words.size() < before;
        };
        isPercent = take("percent") || take("pct");
        isLog10 = take("log10");
        isLinear = take("linear") || take("lin");
        const std::string name = Join(words, " ");
        for (const CsvColumn& known : CSV_COLUMNS)
        {
            if ((Join(words, "_") == known.name || name == known.aff3ctName) && name != "per" &&
                name != "ber" && name != "ebn0 db")
            {
                role = Role::DETAIL;
                detail = &known;
                return;
            }
        }
        std::smatch match;
        const auto found = std::find_if(roles.begin(), roles.end(), [&](const auto& each) {
            return std::regex_match(name, match, each.second);
        });
        role = found == roles.end() ? Role::OTHER : found->first;
        label = role == Role::OTHER ? "" : match.str(1) + match.str(2);
        if (std::regex_search(label, match, length))
        {
            frameBits = std::stod(match.str(1)) * (match[2].matched ? 1 : 8);
            label = match.prefix().str() + match.suffix().str();
        }
        label = Join(GetNameWords(label), "-");
    }

    bool IsRate() const
    {
        return role <= Role::BER;
    }

    bool IsAxis() const
    {
        return role >= Role::EBN0 && role <= Role::RSSI;
    }

    Role role{Role::OTHER};
    bool isPercent{false};
    bool isLog10{false};
    bool isLinear{false};
    /** The "qpsk" of "PER (QPSK)", the name of a KEY, or the unit of a LENGTH. */
    std::string label;
    std::optional<double> frameBits; ///< as in "PER 1500B"
    const CsvColumn* detail{nullptr};
};

/** wmediumd writes "bitrate" above its RSSIs, and a rate's name above each PER. */
bool
IsWmediumd(const Cells& names)
{
    const std::string line = ToLower(Concat(" ", Join(names, " "), " "));
    return line.find(" bitrate ") != std::string::npos && line.find(" 1mbps ") != std::string::npos;
}

std::vector<Column>
ReadHeader(const Cells& names)
{
    const bool isWmediumd = IsWmediumd(names);
    std::vector<Column> columns;
    for (const std::string& name : names)
    {
        const bool isRssi = isWmediumd && ToLower(name) == "bitrate";
        const bool isPer = isWmediumd && EndsWith(ToLower(name), "mbps");
        columns.emplace_back(isRssi ? "rssi" : isPer ? "per " + name : name);
    }
    return columns;
}

bool
IsTableHeader(const Cells& names)
{
    const std::vector<Column> columns = ReadHeader(names);
    return std::any_of(columns.begin(), columns.end(), std::mem_fn(&Column::IsAxis)) &&
           std::any_of(columns.begin(), columns.end(), std::mem_fn(&Column::IsRate));
}

/** Reads the rows of one table of a file. */
class PointReader
{
  public:
    /** \param rows at the table's first \param curve what is known of every curve in it */
    PointReader(const InputFile& file,
                RowReader& rows,
                TableBuilder& table,
                TableBuilder::Curve curve)
        : m_file(file),
          m_rows(rows),
          m_table(table),
          m_curve(std::move(curve)),
          m_columns(ReadHeader(rows.GetNames()))
    {
        ReadFields();
        ChooseColumns();
    }

    void ReadRow()
    {
        CurvePoint common;
        if (m_ebn0 && (!m_snr || IsFilled(*m_ebn0)))
        {
            common.ebn0Db = ReadDb(*m_ebn0);
        }
        common.snrDb = m_snr ? ReadDb(*m_snr) - m_noiseDbm : common.ebn0Db.value_or(0);
        for (size_t i = 0; m_rates.size() == 1 && i < m_columns.size(); ++i)
        {
            ReadDetail(i, common);
        }
        const TableBuilder::Curve ofRow = ReadCurve(common);
        bool hasRate = false;
        for (const auto& columns : m_rates)
        {
            CurvePoint point = common;
            for (const size_t i : columns)
            {
                (m_columns[i].role == Role::BER ? point.ber : point.per) = ReadRate(i);
            }
            if (point.per || point.ber)
            {
                const Column& column = m_columns[columns.front()];
                TableBuilder::Curve curve = ofRow;
                curve.name +=
                    (curve.name.empty() || column.label.empty() ? "" : "-") + column.label;
                curve.frameBits = column.frameBits
                                      ? ToFrameBits(*column.frameBits, m_rows.GetLine())
                                      : curve.frameBits;
                m_table.Add(curve, point, m_rows.GetLine());
                hasRate = true;
            }
        }
        m_file.RequireAt(m_rows.GetLine(),
                         hasRate,
                         "the row has no error rate; it is incomplete, or the file is truncated");
    }

  private:
    void ReadFields()
    {
        const auto format = m_rows.FindField("format");
        if (format && StartsWith(ToLower(format->value), TABLE_FORMAT_NAME))
        {
            const auto version = ParseCount(format->value.substr(format->value.rfind(' ') + 1));
            m_file.RequireAt(format->line,
                             version >= 1U && version <= TABLE_FORMAT_VERSION,
                             "the format is {}, and this release reads versions up to {}; use a "
                             "later release",
                             QuoteExcerpt(format->value),
                             TABLE_FORMAT_VERSION);
            std::vector<std::string> keys = LinkSpec::GetLabelNames();
            keys.emplace_back("curve");
            for (const std::string& key : keys)
            {
                if (const auto field = m_rows.FindField(key))
                {
                    m_curve.labels[key] = field->value;
                }
            }
            if (const auto field = m_rows.FindField("interpolation"))
            {
                m_curve.isLinear = ToLower(field->value) == "linear";
                m_file.RequireAt(field->line,
                                 m_curve.isLinear,
                                 "unknown interpolation; allowed: linear");
            }
        }
        // The first two are AFF3CT's. The last that is there counts.
        for (const auto& [key, unitBits] : {std::pair{"Info. bits (K)", 1},
                                            {"Info. bits (K_info)", 1},
                                            {"frameBits", 1},
                                            {"frameBytes", 8}})
        {
            if (const auto field = m_rows.FindField(key))
            {
                m_curve.frameBits =
                    ToFrameBits(ParseNumber(field->value).value_or(0) * unitBits, field->line);
            }
        }
    }

    void ChooseColumns()
    {
        std::map<std::tuple<Role, std::string, std::optional<double>>, size_t> places;
        std::map<std::pair<std::string, std::optional<double>>, size_t> curves;
        for (size_t i = 0; i < m_columns.size(); ++i)
        {
            const Column& column = m_columns[i];
            const Role role = column.role == Role::SUCCESS ? Role::PER : column.role;
            const std::string label = role == Role::LENGTH ? "" : column.label;
            if (role < Role::DETAIL && !places.insert({{role, label, column.frameBits}, i}).second)
            {
                m_rows.RefuseColumn(i, "repeats an earlier one; rename it");
            }
            if (column.IsRate())
            {
                const size_t place =
                    curves.insert({{label, column.frameBits}, curves.size()}).first->second;
                m_rates.resize(curves.size());
                m_rates[place].push_back(i);
            }
        }
        const auto find = [&places](Role role, const char* label = "") {
            const auto found = places.find({role, label, {}});
            return found == places.end() ? std::nullopt : std::optional(found->second);
        };
        m_snr = find(Role::SNR) ? find(Role::SNR) : find(Role::RSSI);
        m_ebn0 = find(Role::EBN0);
        m_length = find(Role::LENGTH);
        m_curve.isEbN0Only = !m_snr;
        for (const char* key : {"scheme", "curve", "mode", "mcs", "modulation", "fec", "code-rate"})
        {
            if (const auto column = find(Role::KEY, key))
            {
                m_keys.push_back(*column);
            }
        }
        if ((!m_snr && !m_ebn0) || m_rates.empty())
        {
            m_rows.RefuseHeader("an SNR, an Eb/N0 or an RSSI is needed, and a PER or a BER");
        }
        if (m_snr && m_snr == find(Role::RSSI))
        {
            const auto noiseDbm = m_file.GetNumber("noise", -MAX_SNR_DB, MAX_SNR_DB);
            if (!noiseDbm && !IsWmediumd(m_rows.GetNames()))
            {
                m_rows.RefuseColumn(
                    *m_snr,
                    Phrase("needs the noise level in dBm, as in ", m_file.Suggest("noise=-91")));
            }
            m_noiseDbm = noiseDbm.value_or(WMEDIUMD_NOISE_DBM);
            m_table.notes.insert(
                Format("SNR is its RSSI over a noise of {} dBm (noise= sets another)", m_noiseDbm));
        }
    }

    /** The curve that the row's keys and its frame length name. */
    TableBuilder::Curve ReadCurve(const CurvePoint& point)
    {
        TableBuilder::Curve curve = m_curve;
        Cells parts;
        for (const size_t i : m_keys)
        {
            const std::string value = ToLower(m_rows.GetCells()[i]);
            if (m_columns[i].label == "scheme")
            {
                const auto schemes = GetSchemeNames();
                const bool isOurs = std::count(schemes.begin(), schemes.end(), value) != 0;
                curve.labels[isOurs ? "scheme" : "curve"] = value;
            }
            else
            {
                parts.push_back(m_columns[i].label == "mcs" && ParseCount(value) ? "mcs" + value
                                                                                 : value);
            }
        }
        curve.name = Join(parts, "-");
        const uint64_t frames = point.frames.value_or(0);
        const uint64_t bits = point.bits.value_or(0);
        if (m_length)
        {
            const double unitBits = m_columns[*m_length].label == "bytes" ? 8 : 1;
            curve.frameBits = ToFrameBits(m_rows.GetNumber(*m_length) * unitBits, m_rows.GetLine());
        }
        else if (!curve.frameBits && frames > 0 && bits > 0 && bits % frames == 0)
        {
            curve.frameBits = ToFrameBits(static_cast<double>(bits) / frames, m_rows.GetLine());
        }
        return curve;
    }

    uint64_t ToFrameBits(double bits, size_t line) const
    {
        m_file.RequireAt(line,
                         bits >= 1 && bits <= 8.0 * MAX_FRAME_BYTES && bits == std::floor(bits),
                         "the frame length must be a whole number, from 1 bit to {} bytes",
                         MAX_FRAME_BYTES);
        return static_cast<uint64_t>(bits);
    }

    bool IsFilled(size_t column) const
    {
        return !m_rows.GetCells()[column].empty();
    }

    double ReadDb(size_t column)
    {
        const double value = m_rows.GetNumber(column);
        const double db = m_columns[column].isLinear ? ToDb(value) : value;
        if (!(std::abs(db) <= MAX_SNR_DB))
        {
            m_rows.RefuseCell(
                column,
                Format("out of range; allowed: {} to {} dB", -MAX_SNR_DB, MAX_SNR_DB));
        }
        return db;
    }

    std::optional<double> ReadRate(size_t index)
    {
        if (!IsFilled(index))
        {
            return std::nullopt;
        }
        const Column& column = m_columns[index];
        const double value = m_rows.GetNumber(index, "%");
        const bool isPercent = column.isPercent || EndsWith(m_rows.GetCells()[index], "%");
        const double share = (column.isLog10 ? std::pow(10, value) : value) / (isPercent ? 100 : 1);
        if (share < 0 || share > 1)
        {
            m_rows.RefuseCell(
                index,
                "not a probability; allowed: 0 to 1, or to 100 under a header with %");
        }
        return column.role == Role::SUCCESS ? 1 - share : share;
    }

    void ReadDetail(size_t column, CurvePoint& point)
    {
        const CsvColumn* detail = m_columns[column].detail;
        if (detail != nullptr && detail->rate != nullptr)
        {
            point.*detail->rate = ReadRate(column);
        }
        else if (detail != nullptr && IsFilled(column))
        {
            const double count = m_rows.GetNumber(column);
            if (count < 0 || count >= 0x1p64 || count != std::floor(count))
            {
                m_rows.RefuseCell(column, "not a count");
            }
            point.*detail->count = static_cast<uint64_t>(count);
        }
    }

    const InputFile& m_file;
    RowReader& m_rows;
    TableBuilder& m_table;
    TableBuilder::Curve m_curve;
    std::vector<Column> m_columns;
    std::optional<size_t> m_snr;
    std::optional<size_t> m_ebn0;
    std::optional<size_t> m_length;
    std::vector<size_t> m_keys;
    std::vector<std::vector<size_t>> m_rates; ///< each curve's columns: its PER, its BER or both
    double m_noiseDbm{0};
};

} // namespace

void
ReadColumnTable(const InputFile& file, const std::string& text, TableBuilder& table)
{
    const size_t started = text.rfind("The simulation is running");
    if (started != std::string::npos &&
        text.find("End of the simulation", started) == std::string::npos)
    {
        table.notes.emplace("AFF3CT's end line is missing, so the simulation was stopped or the "
                            "file was cut, and its last point may rest on few errors");
    }
    RowReader::Layout layout{IsTableHeader, {"snr", "per"}, {}};
    TableBuilder::Curve curve;
    // WiLabV2Xsim says all in the file's name, as in PER_11p_MCS2_350B.txt.
    const std::string name = ToLower(std::filesystem::path(file.GetPath()).filename().string());
    const std::regex wiLab(R"(per_([a-z0-9]+)_mcs(\d+)_([1-9]\d{0,5})b\b)");
    std::smatch match;
    if (std::regex_search(name, match, wiLab))
    {
        layout.implied = {"snr", "per"};
        curve.frameBits = 8 * std::stoull(match.str(3));
        if (const uint64_t mcs = ParseCount(match.str(2)).value_or(8); match[1] == "11p" && mcs < 8)
        {
            const LegacyRate& rate = LEGACY_RATES[4 + mcs];
            curve.labels = {{"modulation", rate.modulation}, {"fec", rate.fec}};
        }
        table.notes.emplace("by its name it is a curve of WiLabV2Xsim: SINR in dB, and PER");
    }
    std::istringstream stream(text);
    RowReader rows(file, stream, layout);
    for (bool hasRow = rows.Next(); hasRow;)
    {
        PointReader points(file, rows, table, curve);
        do
        {
            points.ReadRow();
            hasRow = rows.Next();
        } while (hasRow && !rows.StartsTable());
    }
}

} // namespace ns3::codedofdm

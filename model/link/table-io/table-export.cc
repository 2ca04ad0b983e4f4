// SPDX-License-Identifier: GPL-2.0-only

#include "table-export.h"

#include "table-formats-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/dsss-error-rate-model.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** ns-3's formulas for the first rates of LEGACY_RATES, which no scheme changes. */
constexpr std::array DSSS_SUCCESS_RATES{DsssErrorRateModel::GetDsssDbpskSuccessRate,
                                        DsssErrorRateModel::GetDsssDqpskSuccessRate,
                                        DsssErrorRateModel::GetDsssDqpskCck5_5SuccessRate,
                                        DsssErrorRateModel::GetDsssDqpskCck11SuccessRate};

ErrorTable
MakeDsssTable(size_t rate, uint64_t frameBits)
{
    ErrorCurve curve{{}, frameBits, {}, true};
    // Below -15 dB, the formula for DQPSK is no longer a probability.
    for (int step = -60; step <= 60; ++step)
    {
        CurvePoint& point = curve.points.emplace_back();
        point.snrDb = step / 4.0;
        point.per = 1 - DSSS_SUCCESS_RATES[rate](FromDb(point.snrDb), frameBits);
    }
    return ErrorTable({curve});
}

/** The table of each rate of 802.11b/g that has one. The emulators broadcast at the DSSS rates. */
std::map<size_t, ErrorTable>
PlaceAtRates(const std::vector<ErrorTable>& tables, uint32_t frameBytes, const std::string& format)
{
    const auto& rates = LEGACY_RATES;
    std::map<size_t, ErrorTable> placed;
    for (const ErrorTable& table : tables)
    {
        auto labels = table.GetCurves().front().labels;
        const auto rate = std::find_if(rates.begin(), rates.end(), [&](const LegacyRate& each) {
            // Two rates are CCK, and only their names tell them apart.
            return labels["modulation"] == each.modulation && labels["fec"] == each.fec &&
                   (labels["modulation"] != "cck" || labels["curve"] == each.name);
        });
        const std::string mode = labels["modulation"] + " " + labels["fec"];
        if (rate == rates.end())
        {
            Warn(Format("{} has no rate for {}; it is left out",
                        format,
                        mode == " " ? "a curve that names no modulation and code"
                                    : MakePrintable(mode)));
            continue;
        }
        RequireSetting(placed.emplace(rate - rates.begin(), table).second,
                       "format",
                       format,
                       "two tables are for {}",
                       "export one scheme and channel at a time",
                       mode);
    }
    RequireSetting(!placed.empty(),
                   "format",
                   format,
                   "no table is for a non-HT rate",
                   "give a curve its mode with {modulation} and {fec}");
    for (size_t rate = 0; rate < DSSS_SUCCESS_RATES.size(); ++rate)
    {
        placed.emplace(rate, MakeDsssTable(rate, 8 * uint64_t{frameBytes}));
    }
    return placed;
}

/** From where nearly every frame is lost to where nearly none is, or to the end of a floor. */
std::pair<double, double>
GetSpanDb(const ErrorTable& table, double frameBits)
{
    double lastDb = -MAX_SNR_DB;
    for (const ErrorCurve& curve : table.GetCurves())
    {
        for (const CurvePoint& point : curve.points)
        {
            lastDb = std::max(lastDb, point.snrDb);
        }
    }
    const double highDb = std::min(table.FindSnrDb(1e-6, frameBits).value_or(lastDb), lastDb + 40);
    return {std::floor(std::min(table.FindSnrDb(1 - 1e-6, frameBits).value_or(lastDb), highDb - 1)),
            std::ceil(highDb)};
}

/** EMANE interpolates linearly, and wants a curve to run from exactly 0 to exactly 100. */
std::string
FormatEmaneRows(const ErrorTable& table, double frameBits, const std::string& indent)
{
    constexpr double STEP_DB = 0.25;
    const auto [lowDb, highDb] = GetSpanDb(table, frameBits);
    if (table.GetPer(highDb, frameBits) > 1e-3)
    {
        Warn(Format("a curve has a floor at PER {}, but EMANE receives every frame above a curve's "
                    "last row, {} dB",
                    FormatNumber(table.GetPer(highDb, frameBits), 2),
                    highDb + STEP_DB));
    }
    std::set<double> snrsDb;
    for (int step = 0; lowDb + step * STEP_DB <= highDb + STEP_DB; ++step)
    {
        snrsDb.insert(lowDb + step * STEP_DB);
    }
    for (const ErrorCurve& curve : table.GetCurves())
    {
        // The corners of a curve that came from EMANE.
        for (size_t i = 0; curve.isLinear && i < curve.points.size(); ++i)
        {
            snrsDb.insert(std::clamp(curve.points[i].snrDb, lowDb, highDb));
        }
    }
    std::string rows;
    for (const double snrDb : snrsDb)
    {
        const double percent =
            snrDb == lowDb ? 0
                           : (snrDb > highDb ? 100 : 100 * (1 - table.GetPer(snrDb, frameBits)));
        rows += Format("{}<row sinr=\"{}\" por=\"{}\"/>\n",
                       indent,
                       snrDb,
                       FormatNumber(std::round(percent * 1e4) / 1e4, 8));
    }
    return rows;
}

} // namespace

const std::vector<std::string>&
GetCurveColumns()
{
    static const auto columns = [] {
        auto names = ListNames(CSV_COLUMNS);
        names.insert(names.begin(), "snr_db");
        return names;
    }();
    return columns;
}

std::vector<std::string>
FormatCurvePoint(const CurvePoint& point)
{
    std::vector<std::string> cells{FormatNumber(point.snrDb)};
    for (const CsvColumn& column : CSV_COLUMNS)
    {
        const auto rate = column.rate != nullptr ? point.*column.rate : std::nullopt;
        const auto count = column.count != nullptr ? point.*column.count : std::nullopt;
        cells.push_back(rate ? FormatNumber(*rate) : (count ? std::to_string(*count) : ""));
    }
    return cells;
}

std::vector<std::pair<std::string, std::string>>
DescribeCurve(const ErrorCurve& curve)
{
    std::vector<std::pair<std::string, std::string>> fields{
        {"format", Concat(TABLE_FORMAT_NAME, " ", TABLE_FORMAT_VERSION)}};
    fields.insert(fields.end(), curve.labels.begin(), curve.labels.end());
    if (const auto bits = curve.frameBits)
    {
        fields.emplace_back(*bits % 8 == 0 ? "frameBytes" : "frameBits",
                            Concat(*bits % 8 == 0 ? *bits / 8 : *bits));
    }
    if (curve.isLinear)
    {
        fields.emplace_back("interpolation", "linear");
    }
    fields.emplace_back("rows", Concat(curve.points.size()));
    return fields;
}

std::string
FormatCurves(const std::vector<ErrorCurve>& curves)
{
    std::string csv;
    for (const ErrorCurve& curve : curves)
    {
        for (const auto& [key, value] : DescribeCurve(curve))
        {
            csv += Concat("# ", MakePrintable(key), ": ", MakePrintable(value), "\n");
        }
        csv += Join(GetCurveColumns(), ",") + '\n';
        for (const CurvePoint& point : curve.points)
        {
            csv += Join(FormatCurvePoint(point), ",") + '\n';
        }
    }
    return csv;
}

std::string
FormatForEmane(const std::vector<ErrorTable>& tables,
               uint32_t frameBytes,
               const std::string& origin)
{
    const bool isPipe = tables.size() == 1;
    // To EMANE a size of 0 means a curve for frames of every length.
    const bool isScaled = std::any_of(tables.begin(), tables.end(), [](const ErrorTable& table) {
        const ErrorCurve& curve = table.GetCurves().front();
        return curve.frameBits || curve.points.empty() || !curve.points.front().per;
    });
    // A comment cannot hold two hyphens in a row, and a command is full of them.
    const std::string comment =
        ReplaceAll(ReplaceAll(MakePrintable(origin), "--", "-\\-"), "--", "-\\-");
    std::string xml = Format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                             "<!DOCTYPE pcr SYSTEM \"file:///usr/share/emane/dtd/{}pcr.dtd\">\n"
                             "<!-- {} -->\n<pcr>\n  <table pktsize=\"{}\">\n",
                             isPipe ? "rfpipe" : "ieee80211",
                             comment,
                             isScaled ? frameBytes : 0);
    if (isPipe)
    {
        xml += FormatEmaneRows(tables.front(), 8.0 * frameBytes, "    ");
    }
    else
    {
        for (const auto& [rate, table] : PlaceAtRates(tables, frameBytes, "emane"))
        {
            xml += Format("    <datarate index=\"{}\">\n{}    </datarate>\n",
                          rate + 1,
                          FormatEmaneRows(table, 8.0 * frameBytes, "      "));
        }
    }
    return xml + "  </table>\n</pcr>\n";
}

std::string
FormatForWmediumd(const std::vector<ErrorTable>& tables,
                  uint32_t frameBytes,
                  const std::string& origin)
{
    const auto placed = PlaceAtRates(tables, frameBytes, "wmediumd");
    std::string names = "# bitrate";
    std::string indices = "# RSSI [dBm]";
    double lowDb = -9;
    double highDb = 31;
    for (size_t rate = 0; rate < LEGACY_RATES.size(); ++rate)
    {
        names += Concat("\t", LEGACY_RATES[rate].name);
        indices += Concat("\t", rate);
        if (placed.count(rate) != 0)
        {
            const auto span = GetSpanDb(placed.at(rate), 8.0 * frameBytes);
            lowDb = std::min(lowDb, span.first);
            highDb = std::max(highDb, span.second);
        }
    }
    // wmediumd reads a line into 256 bytes, so a long remark is broken up.
    std::string text;
    const std::string remark = MakePrintable(origin);
    for (size_t at = 0; at < remark.size(); at += 200)
    {
        text += Concat("# origin: ", MakePrintable(remark.substr(at, 200)), "\n");
    }
    text += Format("# noise: {} dBm\n# frameBytes: {}\n{}\n{}\n",
                   WMEDIUMD_NOISE_DBM,
                   frameBytes,
                   names,
                   indices);
    for (auto snrDb = static_cast<int>(lowDb); snrDb <= highDb; ++snrDb)
    {
        text += Concat(snrDb + WMEDIUMD_NOISE_DBM);
        for (size_t rate = 0; rate < LEGACY_RATES.size(); ++rate)
        {
            const double per =
                placed.count(rate) == 0 ? 1 : placed.at(rate).GetPer(snrDb, 8.0 * frameBytes);
            text += '\t' + FormatNumber(per < 1e-12 ? 0 : per);
        }
        text += '\n';
    }
    return text;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_FORMATS_IMPL_H
#define CODED_OFDM_TABLE_FORMATS_IMPL_H

#include "../../io/text-grid-impl.h"

#include "ns3/table-file.h"

#include <array>

namespace ns3::codedofdm
{

using Labels = std::map<std::string, std::string>;

/** The newest version of this module's CSV. Every earlier one stays readable. */
constexpr uint32_t TABLE_FORMAT_VERSION = 1;
constexpr const char* TABLE_FORMAT_NAME = "coded-ofdm-table";
/** The noise level that wmediumd adds to an SNR. */
constexpr double WMEDIUMD_NOISE_DBM = -91;

/** A rate of 802.11b/g, in the order of EMANE's indices and wmediumd's columns. */
struct LegacyRate
{
    const char* name;
    const char* modulation;
    const char* fec;

    /** True for its name, also when that is written as 6 Mb/s. */
    bool IsNamed(const std::string& text) const;
};

const std::vector<LegacyRate>& GetLegacyRates();

/** A curve as a reader finds it. */
struct FoundCurve
{
    std::string name; ///< shared by the curves of one mode
    ErrorCurve curve;
    std::vector<size_t> lines; ///< of each point; 0 where that is not known
    bool isEbN0Only{false};
};

struct FoundCurves
{
    std::vector<FoundCurve> curves;
    std::set<std::string> notes;
};

FoundCurve StartLegacyCurve(size_t rate);

/** The modulation and code that a name such as "PER 16-QAM 3/4" or "54 Mb/s" tells, as labels. */
Labels ReadModeName(const std::string& name);

/** Every table in columns: ours, plain ones, and those of AFF3CT, WiLabV2Xsim and wmediumd. */
FoundCurves ReadColumnTable(const InputFile& file);
FoundCurves ReadSionnaTable(const InputFile& file);
FoundCurves ReadEmaneTable(const InputFile& file);

struct ParsedTable
{
    std::string path;
    std::vector<TableFile::Mode> modes;
    std::vector<std::string> notes;
};

/** What TableFile holds, with these bytes in place of the file's when they are set. */
ParsedTable ParseTable(const std::string& source, std::optional<std::string_view> bytes);

/** What a column of a table holds. */
struct TableColumn
{
    enum Role
    {
        OTHER,
        SNR,
        EBN0,
        RSSI,
        PER,
        BER,
        DETAIL, ///< an interval or a count that goes with the rates
        LENGTH,
        KEY, ///< tells the curves of one table apart
    };

    explicit TableColumn(const std::string& header);

    Role role{OTHER};
    bool isLinear{false};
    bool isPercent{false};
    bool isLog10{false};
    bool isSuccess{false};
    std::optional<uint64_t> frameBits; ///< as in "PER 1500B"; of a LENGTH column, one unit
    std::optional<double> CurvePoint::*rate{nullptr};
    std::optional<uint64_t> CurvePoint::*count{nullptr};
    std::string label; ///< what is left of a rate's name, as "qpsk" of "PER (QPSK)"; a KEY's name
};

/** A column of this module's CSV after snr_db, and the member of a point that it holds. */
struct CsvColumn
{
    const char* name;
    std::optional<double> CurvePoint::*rate;
    std::optional<uint64_t> CurvePoint::*count{nullptr};
    std::array<std::string_view, 3> aliases{}; ///< in other programs' files
};

inline constexpr std::array<CsvColumn, 12> CSV_COLUMNS{
    {{"ebn0_db", &CurvePoint::ebn0Db},
     {"ber", &CurvePoint::ber},
     {"ber_low", &CurvePoint::berLow},
     {"ber_high", &CurvePoint::berHigh},
     {"ser", &CurvePoint::ser},
     {"per", &CurvePoint::per},
     {"per_low", &CurvePoint::perLow},
     {"per_high", &CurvePoint::perHigh},
     {"frames", nullptr, &CurvePoint::frames, {"fra", "packets"}},
     {"frame_errors", nullptr, &CurvePoint::frameErrors, {"fe", "packeterrors", "packeterrs"}},
     {"bits", nullptr, &CurvePoint::bits},
     {"bit_errors", nullptr, &CurvePoint::bitErrors, {"be", "biterrs"}}}};

/** True for the name of an SNR, an Eb/N0 or an RSSI. */
bool IsAxisName(const ColumnName& name);

/** The rate that a name such as "PER_11p_MCS2_350B" speaks of, with its label and its length. */
TableColumn ReadRateName(const std::string& name);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_FORMATS_IMPL_H

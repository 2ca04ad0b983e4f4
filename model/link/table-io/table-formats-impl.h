// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TABLE_FORMATS_IMPL_H
#define CODED_OFDM_TABLE_FORMATS_IMPL_H

#include "../../io/row-reader-impl.h"

#include "ns3/table-file.h"

#include <array>
#include <set>

namespace ns3::codedofdm
{

using Labels = std::map<std::string, std::string>;

/** The newest version of this module's CSV. Every earlier one stays readable. */
constexpr uint32_t TABLE_FORMAT_VERSION = 1;
constexpr const char* TABLE_FORMAT_NAME = "coded-ofdm-table";
/** The noise level that wmediumd adds to an SNR. */
constexpr double WMEDIUMD_NOISE_DBM = -91;

/** A rate of 802.11b/g. */
struct LegacyRate
{
    const char* name;
    const char* modulation;
    const char* fec;
};

/** In the order of EMANE's indices and wmediumd's columns. */
inline constexpr std::array<LegacyRate, 12> LEGACY_RATES{{{"1Mbps", "dbpsk", "none"},
                                                          {"2Mbps", "dqpsk", "none"},
                                                          {"5.5Mbps", "cck", "none"},
                                                          {"11Mbps", "cck", "none"},
                                                          {"6Mbps", "bpsk", "bcc-1/2"},
                                                          {"9Mbps", "bpsk", "bcc-3/4"},
                                                          {"12Mbps", "qpsk", "bcc-1/2"},
                                                          {"18Mbps", "qpsk", "bcc-3/4"},
                                                          {"24Mbps", "16qam", "bcc-1/2"},
                                                          {"36Mbps", "16qam", "bcc-3/4"},
                                                          {"48Mbps", "64qam", "bcc-2/3"},
                                                          {"54Mbps", "64qam", "bcc-3/4"}}};

/** A column of this module's CSV after snr_db, and the member of a point that it holds. */
struct CsvColumn
{
    const char* name;
    std::optional<double> CurvePoint::*rate;
    std::optional<uint64_t> CurvePoint::*count{nullptr};
    const char* aff3ctName{name};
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
     {"frames", nullptr, &CurvePoint::frames, "fra"},
     {"frame_errors", nullptr, &CurvePoint::frameErrors, "fe"},
     {"bits", nullptr, &CurvePoint::bits},
     {"bit_errors", nullptr, &CurvePoint::bitErrors, "be"}}};

/** Sorts a file's points into modes and frame lengths. Reads `frameBytes=` and `curve=`. */
class TableBuilder
{
  public:
    /** Which curve a point is of. */
    struct Curve
    {
        std::string name; ///< may tell the mode, as "16qam-3/4" and "54Mbps" do
        std::optional<uint64_t> frameBits{};
        bool isLinear{false};
        Labels labels{};
        bool isEbN0Only{false};
    };

    explicit TableBuilder(const InputFile& file);

    /** \param line 0 where it is not known */
    void Add(const Curve& curve, const CurvePoint& point, size_t line);
    std::vector<TableFile::Mode> Finish();

    /** What was taken for granted. */
    std::set<std::string> notes;

  private:
    TableFile::Mode MakeMode(Curve curve, size_t line);

    const InputFile& m_file;
    std::optional<double> m_frameBytes;
    std::vector<TableFile::Mode> m_modes;
    std::map<std::tuple<std::string, Labels, bool>, size_t> m_places;
    std::map<std::string, size_t> m_nameUses;
    /** Of each point, by the places of its mode and its curve. */
    std::map<std::pair<size_t, size_t>, std::vector<size_t>> m_lines;
};

/** Every table in columns: ours, plain ones, and those of AFF3CT, WiLabV2Xsim and wmediumd. */
void ReadColumnTable(const InputFile& file, const std::string& text, TableBuilder& table);
void ReadSionnaTable(const InputFile& file, const std::string& text, TableBuilder& table);
void ReadEmaneTable(const InputFile& file, const std::string& text, TableBuilder& table);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TABLE_FORMATS_IMPL_H

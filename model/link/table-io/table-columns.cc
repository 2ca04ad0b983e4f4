// SPDX-License-Identifier: GPL-2.0-only

#include "table-formats-impl.h"

#include <algorithm>
#include <boost/range/algorithm/find_first_of.hpp>

namespace ns3::codedofdm
{

namespace
{

bool
HasWordStarting(const ColumnName& name, std::initializer_list<std::string_view> starts)
{
    return boost::find_first_of(name.GetWords(), starts, StartsWith) != name.GetWords().end();
}

bool
IsOneOf(const ColumnName& name, std::initializer_list<std::string_view> compacts)
{
    return std::count(compacts.begin(), compacts.end(), name.GetCompact()) != 0;
}

/** The bits in "350B", "350 bytes" or "2000 bits", which it takes out of the words. */
std::optional<uint64_t>
TakeLength(std::vector<std::string>& words)
{
    for (auto word = words.begin(); word != words.end(); ++word)
    {
        const size_t digits = std::min(word->find_first_not_of("0123456789"), word->size());
        const bool isApart = digits == word->size() && word + 1 != words.end();
        const std::string unit = isApart ? *(word + 1) : word->substr(digits);
        const uint64_t count = ParseCount(word->substr(0, digits)).value_or(0);
        const bool isBytes = unit == "b" || unit == "byte" || unit == "bytes";
        const bool isStandard = count == 11 && unit == "b";
        if (count > 0 && count <= MAX_FRAME_BYTES && !isStandard &&
            (isBytes || unit == "bit" || unit == "bits"))
        {
            words.erase(word, word + (isApart ? 2 : 1));
            return isBytes ? 8 * count : count;
        }
    }
    return std::nullopt;
}

TableColumn::Role
GetAxisRole(const ColumnName& name)
{
    if (name.Contains({"ebn0", "ebno", "snrperbit"}))
    {
        return TableColumn::EBN0;
    }
    if (HasWordStarting(name, {"snr", "sinr", "snir", "cnr"}) ||
        name.Contains({"esn0", "esno", "signaltonoise"}))
    {
        return TableColumn::SNR;
    }
    const bool isRssi =
        HasWordStarting(name, {"rssi"}) || IsOneOf(name, {"signaldbm", "rxpowerdbm"});
    return isRssi ? TableColumn::RSSI : TableColumn::OTHER;
}

/** True for "bits per symbol" and "SNR per antenna", which are no PER. */
bool
HasPerAsPreposition(const ColumnName& name)
{
    const auto& words = name.GetWords();
    for (size_t i = 1; i + 1 < words.size(); ++i)
    {
        const ColumnName before(words[i - 1]);
        if (words[i] == "per" && (GetAxisRole(before) != TableColumn::OTHER ||
                                  IsOneOf(before, {"n0", "no", "errors", "frames", "packets"}) ||
                                  IsOneOf(ColumnName(words[i + 1]),
                                          {"symbol",
                                           "frame",
                                           "packet",
                                           "second",
                                           "s",
                                           "bit",
                                           "point",
                                           "run",
                                           "subcarrier",
                                           "tone",
                                           "antenna"})))
        {
            return true;
        }
    }
    return false;
}

} // namespace

TableColumn
ReadRateName(const std::string& name)
{
    TableColumn column("");
    std::string text = ' ' + Join(ColumnName(name).GetWords(), " ") + ' ';
    const auto take = [&text](std::initializer_list<std::string_view> phrases) {
        const size_t before = text.size();
        for (const std::string_view phrase : phrases)
        {
            text = ReplaceAll(text, ' ' + std::string(phrase) + ' ', " ");
        }
        return text.size() != before;
    };
    column.isPercent = take({"percent", "per cent", "pct", "percentage"});
    if (HasPerAsPreposition(ColumnName(name)))
    {
        return column;
    }
    const bool isPor = take({"por"});
    column.isPercent = column.isPercent || isPor;
    column.isSuccess = take({"pdr", "prr", "psr", "success", "delivery", "reception"}) || isPor;
    const bool isBer = take({"ber", "bit error", "biterrorrate"});
    const bool isPer = take({"per",
                             "fer",
                             "bler",
                             "wer",
                             "plr",
                             "packet error",
                             "frame error",
                             "block error",
                             "packet loss",
                             "packeterrorrate",
                             "frameerrorrate",
                             "blockerrorrate"}) ||
                       column.isSuccess;
    column.isLog10 = take({"log10", "log"});
    take({"rate", "ratio", "probability", "packet", "in", "linear", "fraction"});
    std::vector<std::string> words = ColumnName(text).GetWords();
    column.frameBits = TakeLength(words);
    column.label = Join(words, "-");
    if (isPer != isBer)
    {
        column.role = isPer ? TableColumn::PER : TableColumn::BER;
        column.rate = isPer ? &CurvePoint::per : &CurvePoint::ber;
    }
    return column;
}

bool
IsAxisName(const ColumnName& name)
{
    const auto role = GetAxisRole(name);
    return role != TableColumn::OTHER && TableColumn(Join(name.GetWords(), " ")).role == role;
}

TableColumn::TableColumn(const std::string& header)
{
    const ColumnName name(header);
    if (name.GetCompact().empty())
    {
        return;
    }
    for (const CsvColumn& known : CSV_COLUMNS)
    {
        const bool isNamed =
            name.GetCompact() == ReplaceAll(known.name, "_", "") ||
            std::count(known.aliases.begin(), known.aliases.end(), name.GetCompact()) != 0;
        if (isNamed && !IsOneOf(name, {"ebn0db", "ber", "per"}))
        {
            role = DETAIL;
            rate = known.rate;
            count = known.count;
            return;
        }
    }
    if (name.HasWord({"low",
                      "lower",
                      "lo",
                      "high",
                      "upper",
                      "hi",
                      "min",
                      "max",
                      "std",
                      "stdev",
                      "sd",
                      "ci",
                      "count",
                      "target"}))
    {
        return;
    }
    const TableColumn asRate = ReadRateName(header);
    isLinear = name.Contains({"linear"}) || name.HasWord({"lin", "snrlin"});
    if (asRate.role != OTHER)
    {
        *this = asRate;
    }
    else if (const Role axis = GetAxisRole(name); axis != OTHER)
    {
        role = axis;
    }
    else if (name.Contains({"bytes", "bits"}) &&
             (name.Contains({"frame", "packet", "payload", "block", "length", "size"}) ||
              IsOneOf(name, {"bytes"})) &&
             !name.HasWord({"per"}))
    {
        role = LENGTH;
        frameBits = name.Contains({"bytes"}) ? 8 : 1;
    }
    else if (IsOneOf(
                 name,
                 {"scheme", "modulation", "fec", "coderate", "codingrate", "mcs", "mode", "curve"}))
    {
        role = KEY;
        label = name.GetCompact();
    }
}

bool
LegacyRate::IsNamed(const std::string& text) const
{
    return ReplaceAll(ReplaceAll(ColumnName(text).GetCompact(), "mbits", "mbs"), "mbs", "mbps") ==
           ColumnName(name).GetCompact();
}

const std::vector<LegacyRate>&
GetLegacyRates()
{
    static const std::vector<LegacyRate> rates{{"1Mbps", "dbpsk", "none"},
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
                                               {"54Mbps", "64qam", "bcc-3/4"}};
    return rates;
}

FoundCurve
StartLegacyCurve(size_t rate)
{
    const LegacyRate& legacy = GetLegacyRates().at(rate);
    return {legacy.name, {{{"modulation", legacy.modulation}, {"fec", legacy.fec}}, {}, {}}, {}};
}

Labels
ReadModeName(const std::string& name)
{
    const std::string compact = ColumnName(name).GetCompact();
    Labels labels;
    for (const LegacyRate& rate : GetLegacyRates())
    {
        if (rate.IsNamed(name))
        {
            return {{"modulation", rate.modulation}, {"fec", rate.fec}};
        }
    }
    std::string rest = compact;
    for (const std::string& modulation : Constellation::GetNames())
    {
        if (compact.find(modulation) != std::string::npos)
        {
            labels["modulation"] = modulation;
            rest = ReplaceAll(compact, modulation, " ");
        }
    }
    for (const FecInfo& fec : GetFecs())
    {
        // A bare rate means the 802.11 code.
        const std::string whole = ColumnName(fec.name).GetCompact();
        const std::string after = rest.substr(rest.rfind(' ') + 1);
        if (!labels.empty() && (after == whole || "bcc" + after == whole ||
                                "bcc" + ReplaceAll(after, "r", "") == whole))
        {
            labels["fec"] = fec.name;
        }
    }
    return labels;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../../io/json-file-impl.h"
#include "table-formats-impl.h"

namespace ns3::codedofdm
{
namespace
{

/**
 * The members of a level of the file by their numbers, with the names that they give their curves.
 * A level above the MCS is part of a name only where there is a choice.
 */
std::vector<std::pair<std::string, const Json*>>
ListLevel(const Json& parent, const std::string& level)
{
    const auto& members = parent.at(level).get_ref<const Json::object_t&>();
    std::vector<std::pair<std::string, const Json*>> listed;
    for (const auto& [key, member] : members)
    {
        const std::string name = level + key.substr(0, 16);
        listed.emplace_back(level == "mcs" ? name : members.size() > 1 ? name + "-" : "", &member);
    }
    std::stable_sort(listed.begin(), listed.end(), [](const auto& a, const auto& b) {
        return a.first.size() < b.first.size();
    });
    return listed;
}

void
ReadMcs(const InputFile& file, const Json& mcs, const std::string& name, TableBuilder& table)
{
    const auto snrsDb = GetNumbers(file, mcs, "snr_db", -MAX_SNR_DB, MAX_SNR_DB);
    for (const auto& [size, curve] : mcs.at("cbs").get_ref<const Json::object_t&>())
    {
        const uint64_t bits = ParseCount(size).value_or(0);
        const auto blers = GetNumbers(file, curve, "bler", 0, 1);
        file.Require(bits > 0 && bits <= 8.0 * MAX_FRAME_BYTES && blers.size() == snrsDb.size(),
                     "{}, CBS {}: needs a size from 1 bit to {} bytes, and a BLER for each of "
                     "the {} SNRs",
                     name,
                     QuoteExcerpt(size),
                     MAX_FRAME_BYTES,
                     snrsDb.size());
        for (size_t i = 0; i < blers.size(); ++i)
        {
            CurvePoint point;
            point.snrDb = snrsDb[i];
            point.per = blers[i];
            table.Add({name, bits}, point, 0);
        }
    }
}

} // namespace

void
ReadSionnaTable(const InputFile& file, const std::string& text, TableBuilder& table)
{
    ReadJson(file, "a whole BLER table of Sionna", [&] {
        const Json root = ParseSionnaJson(file, text);
        for (const auto& [categoryName, category] : ListLevel(root, "category"))
        {
            for (const auto& [indexName, index] : ListLevel(*category, "index"))
            {
                for (const auto& [mcsName, mcs] : ListLevel(*index, "mcs"))
                {
                    ReadMcs(file, *mcs, Concat(categoryName, indexName, mcsName), table);
                }
            }
        }
    });
    table.notes.emplace(
        "Sionna's BLER of a code block is taken as the PER of a frame of that many bits");
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../../io/json-file-impl.h"
#include "table-formats-impl.h"

namespace ns3::codedofdm
{

namespace
{

void
ReadMcs(const InputFile& file, const Json& mcs, const std::string& name, FoundCurves& found)
{
    const auto snrsDb = ReadArray(file, mcs, "SNR_db", name, -MAX_SNR_DB, MAX_SNR_DB);
    const Json* sizes = FindMember(mcs, "CBS");
    if (sizes == nullptr || !sizes->is_object() || sizes->empty())
    {
        file.FailAt(0, name, " has no code block sizes under \"CBS\"");
    }
    for (auto size = sizes->begin(); size != sizes->end(); ++size)
    {
        const std::string where = Concat(name, ", CBS ", QuoteExcerpt(size.key()));
        const uint64_t bits = ParseCount(size.key()).value_or(0);
        const auto blers = ReadArray(file, *size, "BLER", where, 0, 1);
        if (bits == 0 || bits > 8 * uint64_t{MAX_FRAME_BYTES} || blers.size() != snrsDb.size())
        {
            file.FailAt(0,
                        Format("{}: needs a size from 1 bit to {} bytes, and a BLER for each of "
                               "the {} SNRs; it has {}",
                               where,
                               MAX_FRAME_BYTES,
                               snrsDb.size(),
                               blers.size()));
        }
        FoundCurve curve{name,
                         {{}, bits, std::vector<CurvePoint>(blers.size())},
                         std::vector<size_t>(blers.size())};
        for (size_t i = 0; i < blers.size(); ++i)
        {
            curve.curve.points[i].snrDb = snrsDb[i];
            curve.curve.points[i].per = blers[i];
        }
        found.curves.push_back(std::move(curve));
    }
}

/** Goes down category, index and MCS. A level is part of a name only where there is a choice. */
void
Descend(const InputFile& file,
        const Json& node,
        size_t level,
        const std::string& name,
        FoundCurves& found)
{
    static const std::vector<std::string> levels{"category", "index", "MCS"};
    if (level == levels.size())
    {
        ReadMcs(file, node, name, found);
        return;
    }
    const Json* choices = FindMember(node, levels[level]);
    if (choices == nullptr || !choices->is_object() || choices->empty())
    {
        file.FailAt(0,
                    "nothing is under \"",
                    levels[level],
                    "\"; the JSON that is read is Sionna's BLER table: category, index, MCS, then "
                    "SNR_db and CBS");
    }
    std::map<std::pair<size_t, std::string>, const Json*> inNumberOrder;
    for (auto choice = choices->begin(); choice != choices->end(); ++choice)
    {
        inNumberOrder[{choice.key().size(), choice.key()}] = &*choice;
    }
    for (const auto& [key, choice] : inNumberOrder)
    {
        const bool isLast = level + 1 == levels.size();
        const std::string part =
            Concat(ToLower(levels[level]), key.second.substr(0, 16), isLast ? "" : "-");
        Descend(file,
                *choice,
                level + 1,
                isLast || choices->size() > 1 ? name + part : name,
                found);
    }
}

} // namespace

FoundCurves
ReadSionnaTable(const InputFile& file)
{
    FoundCurves found;
    Descend(file, ParseJson(file), 0, "", found);
    found.notes.emplace(
        "Sionna's BLER of a code block is taken as the PER of a frame of that many bits");
    return found;
}

} // namespace ns3::codedofdm

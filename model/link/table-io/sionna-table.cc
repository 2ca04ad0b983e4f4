// SPDX-License-Identifier: GPL-2.0-only

#include "table-formats-impl.h"

#include <nlohmann/json.hpp>

namespace ns3::codedofdm
{

namespace
{

using Json = nlohmann::json;

constexpr int MAX_JSON_DEPTH = 32;
constexpr size_t MAX_JSON_MEMBERS = 1024;

/** Checks as the text is read, so that a file past the limits is refused before it is built. */
Json
ParseJson(const InputFile& file)
{
    using Event = Json::parse_event_t;
    size_t values = 0;
    size_t objects = 0;
    std::vector<std::set<std::string>> keys; // of each open object
    const auto watch = [&](int depth, Event event, Json& parsed) {
        if (event == Event::object_start)
        {
            if (static_cast<size_t>(depth) != keys.size())
            {
                file.FailAt(0, "an object is inside a list, which no BLER table of Sionna has");
            }
            ++objects;
            keys.emplace_back();
        }
        else if (event == Event::object_end)
        {
            keys.pop_back();
        }
        else if (event == Event::key && !keys.back().insert(parsed.get<std::string>()).second)
        {
            file.FailAt(0,
                        "the key ",
                        QuoteExcerpt(parsed.get<std::string>()),
                        " occurs twice in one object");
        }
        if (depth > MAX_JSON_DEPTH || ++values > MAX_FILE_CELLS || objects > MAX_FILE_CURVES ||
            (event == Event::key && keys.back().size() > MAX_JSON_MEMBERS))
        {
            file.FailAt(0,
                        "the JSON is too deep or too large; the limits are ",
                        MAX_JSON_DEPTH,
                        " levels, ",
                        MAX_FILE_CURVES,
                        " objects, ",
                        MAX_JSON_MEMBERS,
                        " keys in one, and ",
                        MAX_FILE_CELLS,
                        " values");
        }
        return true;
    };
    try
    {
        return Json::parse(file.GetText(), watch, true, true);
    }
    catch (const Json::parse_error& error)
    {
        const std::string_view cause = error.what();
        file.FailAt(file.GetLineAt(error.byte - 1),
                    "the JSON is truncated or malformed: ",
                    MakePrintable(cause.substr(cause.find(": ") + 2, 160)));
    }
    catch (const Json::exception&)
    {
        file.FailAt(0, "the JSON holds a number that is not finite");
    }
}

const Json*
FindMember(const Json& object, const std::string& name)
{
    for (auto member = object.begin(); object.is_object() && member != object.end(); ++member)
    {
        if (ToLower(member.key()) == ToLower(name))
        {
            return &*member;
        }
    }
    return nullptr;
}

std::vector<double>
ReadArray(const InputFile& file,
          const Json& object,
          const std::string& name,
          const std::string& where,
          double min,
          double max)
{
    const Json* array = FindMember(object, name);
    if (array == nullptr || !array->is_array())
    {
        file.FailAt(0, where, " has no list named ", name);
    }
    std::vector<double> values;
    for (const Json& value : *array)
    {
        if (!value.is_number() || value.get<double>() < min || value.get<double>() > max)
        {
            file.FailAt(0,
                        where,
                        ": value ",
                        values.size() + 1,
                        " of ",
                        name,
                        " is ",
                        QuoteExcerpt(value.dump()),
                        "; allowed: a number from ",
                        min,
                        " to ",
                        max);
        }
        values.push_back(value.get<double>());
    }
    return values;
}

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
                        where,
                        ": needs a size from 1 bit to ",
                        MAX_FRAME_BYTES,
                        " bytes, and a BLER for each of the ",
                        snrsDb.size(),
                        " SNRs; it has ",
                        blers.size());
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
    found.notes.emplace_back(
        "Sionna's BLER of a code block is taken as the PER of a frame of that many bits");
    return found;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "json-file-impl.h"
#include "text-grid-impl.h"

namespace ns3::codedofdm
{

constexpr int MAX_JSON_DEPTH = 32;
constexpr size_t MAX_JSON_MEMBERS = 1024;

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
                file.FailAt(0, "an object is inside a list, which no file of Sionna has");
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
                        Format("the JSON is too deep or too large; the limits are {} levels, {} "
                               "objects, {} keys in one, and {} values",
                               MAX_JSON_DEPTH,
                               MAX_FILE_CURVES,
                               MAX_JSON_MEMBERS,
                               MAX_FILE_CELLS));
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
                        Format("{}: value {} of {} is {}; allowed: a number from {} to {}",
                               where,
                               values.size() + 1,
                               name,
                               QuoteExcerpt(value.dump()),
                               min,
                               max));
        }
        values.push_back(value.get<double>());
    }
    return values;
}

} // namespace ns3::codedofdm

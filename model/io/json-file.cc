// SPDX-License-Identifier: GPL-2.0-only

#include "json-file-impl.h"

#include <set>

namespace ns3::codedofdm
{

Json
ParseSionnaJson(const InputFile& file, const std::string& text)
{
    using Event = Json::parse_event_t;
    size_t values = 0;
    size_t objects = 0;
    std::vector<std::set<std::string>> keys; // of each open object
    const auto watch = [&](size_t depth, Event event, const Json& parsed) {
        if (event == Event::object_start)
        {
            file.Require(depth == keys.size(), "an object is inside a list, unlike Sionna's");
            ++objects;
            keys.emplace_back();
        }
        else if (event == Event::object_end)
        {
            keys.pop_back();
        }
        else if (event == Event::key && !keys.back().insert(parsed.get<std::string>()).second)
        {
            file.FailAt(0, "an object has two keys ", QuoteExcerpt(parsed.get<std::string>()));
        }
        file.Require(depth <= 32 && objects <= 4096 && ++values <= 1000000 &&
                         (keys.empty() || keys.back().size() <= 1024),
                     "the JSON is too deep or too large; the limits are 32 levels, 4096 objects, "
                     "1024 keys in one, and 1000000 values");
        return true;
    };
    return Json::parse(ToLower(text), watch, true, true);
}

std::vector<double>
GetNumbers(const InputFile& file,
           const Json& object,
           const std::string& name,
           double min,
           double max)
{
    auto values = object.at(name).get<std::vector<double>>();
    for (const double value : values)
    {
        file.Require(value >= min && value <= max,
                     "{} holds {}: out of range; allowed: {} to {}",
                     name,
                     value,
                     min,
                     max);
    }
    return values;
}

} // namespace ns3::codedofdm

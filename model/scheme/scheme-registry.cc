// SPDX-License-Identifier: GPL-2.0-only

#include "scheme-registry.h"

#include "../base/value-checks-impl.h"

#include <algorithm>
#include <list>

namespace ns3::codedofdm
{
namespace
{

/** Sorted by name. A list, so that references stay good when a user adds a scheme. */
std::list<SchemeInfo>&
GetSchemes()
{
    static std::list<SchemeInfo> schemes;
    return schemes;
}

std::map<std::string, OptionInfo>&
GetOptionTable()
{
    static std::map<std::string, OptionInfo> options;
    return options;
}

void (*schemeWatcher)(const std::string& scheme) = nullptr;

} // namespace

bool
WatchSchemes(void (*watch)(const std::string& scheme))
{
    schemeWatcher = watch;
    for (const SchemeInfo& info : GetSchemes())
    {
        watch(info.name);
    }
    return true;
}

bool
RegisterSchemeOption(OptionInfo info)
{
    const std::string name = info.name;
    RequireThat(GetOptionTable().emplace(name, std::move(info)).second,
                "an option named {} is registered already",
                name);
    return true;
}

const std::map<std::string, OptionInfo>&
GetSchemeOptions()
{
    return GetOptionTable();
}

std::vector<std::string>
GetSchemesWithOption(const std::string& option)
{
    std::vector<std::string> names;
    for (const SchemeInfo& info : GetSchemes())
    {
        if (std::count(info.options.begin(), info.options.end(), option) > 0)
        {
            names.push_back(info.name);
        }
    }
    return names;
}

bool
RegisterScheme(SchemeInfo info)
{
    auto& schemes = GetSchemes();
    const auto next =
        std::find_if(schemes.begin(), schemes.end(), [&info](const SchemeInfo& other) {
            return other.name >= info.name;
        });
    RequireThat(next == schemes.end() || next->name != info.name,
                "a scheme named {} is registered already",
                info.name);
    RequireThat(!info.receivers.empty() && info.create != nullptr,
                "scheme {} needs a receiver and a way to create it",
                info.name);
    const auto added = schemes.insert(next, std::move(info));
    if (schemeWatcher != nullptr)
    {
        schemeWatcher(added->name);
    }
    return true;
}

const SchemeInfo&
GetSchemeInfo(const std::string& name)
{
    return FindByName(GetSchemes(), name, "scheme");
}

std::vector<std::string>
GetSchemeNames()
{
    return ListNames(GetSchemes());
}

} // namespace ns3::codedofdm

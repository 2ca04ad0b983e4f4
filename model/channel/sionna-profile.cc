// SPDX-License-Identifier: GPL-2.0-only

#include "../io/json-file-impl.h"
#include "delay-profile-file-impl.h"
#include "profile-families-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** Sionna writes 0 and 1 as well as false and true. */
bool
ReadSwitch(const InputFile& file, const Json& root, const std::string& name, bool whenAbsent)
{
    const Json* value = FindMember(root, name);
    const std::vector<Json> allowed{false, true, 0, 1};
    if (value != nullptr && std::count(allowed.begin(), allowed.end(), *value) == 0)
    {
        file.FailAt(0, name, " is ", QuoteExcerpt(value->dump()), "; allowed: true, false, 1, 0");
    }
    return value == nullptr ? whenAbsent : (value->is_boolean() ? value->get<bool>() : *value == 1);
}

} // namespace

DelayProfile
ReadSionnaProfile(const InputFile& file, const std::string& name)
{
    const Json root = ParseJson(file);
    const std::string where = "the JSON, which is read as a TDL model of Sionna,";
    const TdlModel model{name,
                         ReadSwitch(file, root, "los", false),
                         ReadArray(file, root, "delays", where, 0, 1e9),
                         ReadArray(file, root, "powers", where, -1000, 1000)};
    const size_t entries = model.delays.size();
    const size_t extra = model.hasLineOfSight ? 1 : 0;
    const Json* clusters = FindMember(root, "num_clusters");
    if (entries <= extra || model.powersDb.size() != entries ||
        (clusters != nullptr && *clusters != entries - extra))
    {
        file.FailAt(0,
                    Format("it has {} delays and {} powers; it needs one of each for every one of "
                           "num_clusters, and with los one more",
                           entries,
                           model.powersDb.size()));
    }
    if (model.hasLineOfSight && model.delays[0] != model.delays[1])
    {
        file.FailAt(0,
                    "with los, the first two entries are the two parts of one tap, and need the "
                    "same delay");
    }
    // Sionna's first files have no such key, and are all normalised.
    const bool isNormalised = ReadSwitch(file, root, "scale_delays", true);
    const auto spread = file.GetOption("spread");
    const auto spreadS = ParseTimeS(spread.value_or(""));
    if (isNormalised && !spreadS)
    {
        file.FailAt(0,
                    "its delays are in units of the rms delay spread; give that with a unit (ns, "
                    "us, ms, s), as in ",
                    file.Suggest("spread=100ns"),
                    ", or if they are in ns, set scale_delays to false");
    }
    if (!isNormalised && spread)
    {
        file.FailAt(0, "scale_delays is false, so its delays are in ns; leave out spread=");
    }
    return model.MakeProfile(name, spreadS.value_or(1e-9));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../io/json-file-impl.h"
#include "delay-profile-file-impl.h"
#include "profile-families-impl.h"

namespace ns3::codedofdm
{

DelayProfile
ReadSionnaProfile(const InputFile& file, const std::string& text, const std::string& name)
{
    const Json root =
        ReadJson(file, "whole, well-formed JSON", [&] { return ParseSionnaJson(file, text); });
    // Sionna writes 0 and 1 as well as false and true.
    const auto readSwitch = [&](const char* key, bool whenAbsent) {
        const std::string value = root.value(key, Json(whenAbsent)).dump();
        const bool isOn = value == "true" || ParseNumber(value) == 1;
        file.RequireAt(0,
                       isOn || value == "false" || ParseNumber(value) == 0,
                       "{} is {}; allowed: true, false, 1, 0",
                       key,
                       QuoteExcerpt(value));
        return isOn;
    };
    const TdlModel model = ReadJson(file, "a TDL model of Sionna", [&] {
        return TdlModel{name,
                        readSwitch("los", false),
                        GetNumbers(file, root, "delays", 0, 1e9),
                        GetNumbers(file, root, "powers", -1000, 1000)};
    });
    const size_t entries = model.delays.size();
    const size_t extra = model.hasLineOfSight ? 1 : 0;
    file.RequireAt(0,
                   entries > extra && model.powersDb.size() == entries &&
                       root.value("num_clusters", Json(entries - extra)) == entries - extra,
                   "it has {} delays and {} powers; it needs one of each for every one of "
                   "num_clusters, and with los one more",
                   entries,
                   model.powersDb.size());
    file.RequireAt(0,
                   model.delays[0] == model.delays[extra],
                   "with los, the first two entries are the two parts of one tap, and need the "
                   "same delay");
    // Sionna's first files have no such key, and are all normalised.
    const bool isNormalised = readSwitch("scale_delays", true);
    const auto spread = file.GetOption("spread");
    const auto spreadS = ParseTimeS(spread.value_or(""));
    file.RequireAt(0,
                   !isNormalised || spreadS,
                   "its delays are in units of the rms delay spread; give that with a unit (ns, "
                   "us, ms, s), as in {}, or if they are in ns, set scale_delays to false",
                   file.Suggest("spread=100ns"));
    file.RequireAt(0,
                   isNormalised || !spread,
                   "scale_delays is false, so its delays are in ns; leave out spread=");
    return model.MakeProfile(name, spreadS.value_or(1e-9));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

// A link's settings by their names: as a user gives them, and as a table records them.

#include "../base/value-checks-impl.h"
#include "../channel/trace/channel-trace-impl.h"
#include "link-spec.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{

namespace
{

/**
 * Of the paths, so that a file that has been edited is another channel. Stored tables hold it, and
 * a file with several curves is searched by it, so its form must not change.
 */
std::string
GetPathsDigest(const LinkSpec& spec)
{
    std::ostringstream text;
    text.imbue(std::locale::classic());
    for (const ChannelPath& path : spec.GetProfile()->GetPaths())
    {
        text << path.delayS << ' ' << path.fadingPower << ' ' << path.fixedPower << ' '
             << (path.dopplerEdgeHz ? Concat(*path.dopplerEdgeHz) : "") << ';';
        text << (path.fixedShift * spec.GetDopplerHz() != 0 ? Concat(path.fixedShift, ';') : "");
    }
    const ChannelTrace* trace = ChannelTrace::Of(*spec.GetProfile());
    text << (trace ? trace->GetDigest() : "");
    // The segment parser decides which bits meet which fade.
    text << (spec.GetNumerology().segments > 1 ? "segments" : "");
    const std::string digest = GetDigest(text.str());
    return digest.substr(std::min(digest.find_first_not_of('0'), digest.size() - 1));
}

/** What LinkOptions::Set() takes. */
std::vector<OptionInfo>
GetNamedOptions()
{
    std::vector<OptionInfo> known{{"receiver", ""},
                                  {"guard", "", OptionInfo::Form::COUNT, 0},
                                  {"tones", "", OptionInfo::Form::COUNT, 0}};
    for (const auto& [name, option] : GetSchemeOptions())
    {
        known.push_back(option);
    }
    for (const auto& [name, impairment] : GetImpairments())
    {
        known.push_back(impairment.option);
    }
    return known;
}

} // namespace

void
LinkOptions::Set(const std::string& name, const std::string& text)
{
    const std::vector<OptionInfo> known = GetNamedOptions();
    const auto option = std::find_if(known.begin(), known.end(), [&name](const OptionInfo& each) {
        return each.name == name;
    });
    RequireThat(option != known.end(),
                "scheme option={}: unknown name; allowed: {}",
                name,
                Join(ListNames(known)));
    std::string value;
    try
    {
        value = option->Read(text);
    }
    catch (const Error& error)
    {
        throw Error({Setting{name, text}, error.GetDetails().cause, error.GetDetails().allowed});
    }
    if (name == "receiver")
    {
        receiver = value;
    }
    else if (name == "guard" || name == "tones")
    {
        (name == "guard" ? guard : tones) = ParseCount(value);
    }
    else if (GetImpairments().count(name) > 0)
    {
        radio[name] = value;
    }
    else
    {
        named[name] = value;
    }
}

std::vector<std::string>
LinkSpec::GetLabelNames()
{
    std::vector<std::string> names{"scheme",
                                   "modulation",
                                   "fec",
                                   "numerology",
                                   "width",
                                   "ru",
                                   "fft",
                                   "subcarriers",
                                   "sampleRate",
                                   "channel",
                                   "paths",
                                   "kFactor",
                                   "cfo",
                                   "doppler"};
    for (const OptionInfo& option : GetNamedOptions())
    {
        names.push_back(option.name);
    }
    return names;
}

std::map<std::string, std::string>
LinkSpec::Describe() const
{
    const LinkOptions& options = GetOptions();
    const Numerology& numerology = GetNumerology();
    OptionValues labels = options.named;
    labels.insert(GetImpairments().begin(), GetImpairments().end());
    labels["scheme"] = options.scheme;
    labels["modulation"] = options.modulation;
    labels["fec"] = options.fec;
    labels["receiver"] = options.receiver;
    labels["guard"] = Concat(numerology.guardSamples);
    if (numerology.name.empty())
    {
        labels["fft"] = Concat(numerology.fftSize);
        labels["subcarriers"] = Concat(numerology.dataTones.size());
        labels["sampleRate"] = Concat(numerology.sampleRateHz / 1e6);
    }
    else
    {
        labels["numerology"] = numerology.name;
        labels["width"] = Concat(numerology.sampleRateHz / 1e6);
    }
    if (options.ru)
    {
        labels["ru"] = Concat(*options.ru);
    }
    if (options.tones)
    {
        labels["tones"] = Concat(*options.tones);
    }
    labels["channel"] = options.channel;
    if (!GetProfile()->IsAwgn())
    {
        labels["paths"] = GetPathsDigest(*this);
    }
    if (options.kFactor != 0)
    {
        labels["kFactor"] = Concat(options.kFactor);
    }
    return labels;
}

} // namespace ns3::codedofdm

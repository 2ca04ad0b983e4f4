// SPDX-License-Identifier: GPL-2.0-only

#include "link-flags.h"

#include "../../model/base/value-checks-impl.h"

#include "ns3/channel-catalogue.h"
#include "ns3/radio-impairment.h"

#include <array>

namespace ns3::codedofdm
{
namespace
{

void
AddOptionFlag(Flags& flags,
              LinkOptions& options,
              const OptionInfo& option,
              const std::string& owners)
{
    flags.AddCustom(option.name,
                    owners + option.help,
                    std::array{"TEXT", "N", "X"}[static_cast<size_t>(option.form)],
                    options.radio.count(option.name) > 0
                        ? options.radio[option.name]
                        : options.GetText(option.name).value_or(""),
                    [&options, &option](const std::string& text) {
                        options.Set(option.name, option.Read(text));
                    });
}

} // namespace

void
AddLinkFlags(Flags& flags, LinkOptions& options, const std::set<std::string>& except)
{
    // LinkSpec knows the true ranges, which depend on one another. These only keep numbers sane.
    constexpr double LARGE = 1e9;
    const auto add = [&](const char* name, const std::string& help, auto& target, auto... range) {
        if (except.count(name) == 0)
        {
            flags.Add(name, help, target, range...);
        }
    };

    const auto receivers = MapEach(GetSchemeNames(), [](const std::string& scheme) {
        return scheme + ": " + Join(GetSchemeInfo(scheme).receivers, " ");
    });
    add("scheme", Join(GetSchemeNames()), options.scheme);
    add("modulation", Join(Constellation::GetNames()), options.modulation);
    add("fec", Join(ListNames(GetFecs())), options.fec);
    add("receiver",
        "the default first; ideal is a bound; " + Join(receivers, "; "),
        options.receiver);
    add("numerology",
        "802.11a (the default), 802.11p, 802.11n, 802.11ac, 802.11ax, 802.11be",
        options.numerology);
    add("width", "MHz, of a named numerology", options.width, 1, LARGE);
    add("ru", "the tones of an 802.11ax resource unit, in place of --width", options.ru, 1, LARGE);
    add("tones", "the occupied subcarriers of 802.11a or p: 52, 56 or 60", options.tones, 1, LARGE);
    add("fft",
        "the FFT size of a contiguous band, in place of --numerology",
        options.fft,
        1,
        LARGE);
    add("subcarriers",
        "the occupied subcarriers of a contiguous band",
        options.subcarriers,
        1,
        LARGE);
    add("guard",
        "the cyclic prefix in samples; by default the scheme's own",
        options.guard,
        0,
        LARGE);
    add("sampleRate", "MHz, of a contiguous band; 20 by default", options.sampleRate, 0, LARGE);
    add("channel", Join(GetChannelNames()), options.channel);
    add("kFactor", "the Rician K factor, linear", options.kFactor, 0, LARGE);
    add("cfo", "the frequency offset in subcarrier spacings", options.cfo, -LARGE, LARGE);
    add("doppler",
        "Hz; by default the channel's own, which is 0 but for v2v",
        options.doppler,
        0,
        LARGE);
    for (const auto& [name, option] : GetSchemeOptions())
    {
        if (except.count(name) == 0)
        {
            AddOptionFlag(flags, options, option, Join(GetSchemesWithOption(name)) + ": ");
        }
    }
}

void
AddRadioFlags(Flags& flags, LinkOptions& options)
{
    for (const auto& [name, impairment] : GetImpairments())
    {
        AddOptionFlag(flags, options, impairment.option, "");
    }
}

void
AddMeasureFlags(Flags& flags, MeasureOptions& options)
{
    constexpr double MAX_FRAMES = 1e12;
    flags.Add("frameBytes", "the data in a frame", options.frameBytes, 1, MAX_FRAME_BYTES);
    flags.Add("minErrors", "a point ends at this many frame errors", options.minErrors, 1, 1e18);
    flags.Add("maxFrames", "or at this many frames", options.maxFrames, 1, MAX_FRAMES);
}

} // namespace ns3::codedofdm

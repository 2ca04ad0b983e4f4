// SPDX-License-Identifier: GPL-2.0-only

#include "random-links.h"

#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{
namespace
{

const std::vector<std::pair<std::string, std::string>> MODES{{"bpsk", "1/2"},
                                                             {"bpsk", "3/4"},
                                                             {"qpsk", "1/2"},
                                                             {"qpsk", "3/4"},
                                                             {"16qam", "1/2"},
                                                             {"16qam", "3/4"},
                                                             {"64qam", "2/3"},
                                                             {"64qam", "3/4"},
                                                             {"64qam", "5/6"},
                                                             {"256qam", "3/4"},
                                                             {"256qam", "5/6"},
                                                             {"1024qam", "3/4"},
                                                             {"1024qam", "5/6"}};

template <typename Value>
Value
Choose(const std::vector<Value>& values, Random& random)
{
    return values[random.GetIndex(static_cast<uint32_t>(values.size()))];
}

} // namespace

RandomLink
DrawLink(const LinkOptions& base, Random& random)
{
    const bool isVehicular = base.numerology == "802.11p";
    const bool isLegacy = isVehicular || base.numerology == "802.11a";
    const size_t widths = isLegacy ? 0 : base.numerology == "802.11n" ? 2 : 4;
    const size_t modes = isLegacy                        ? 8
                         : base.numerology == "802.11n"  ? 9
                         : base.numerology == "802.11ac" ? 11
                                                         : 13;
    for (int attempt = 1;; ++attempt)
    {
        LinkOptions link = base;
        const auto& [modulation, rate] = MODES[random.GetIndex(modes)];
        link.modulation = modulation;
        link.fec = Concat(!isLegacy && random.GetIndex(2) == 0 ? "ldpc-" : "bcc-", rate);
        if (widths > 0)
        {
            link.width = 20U << random.GetIndex(widths);
        }
        link.channel =
            Choose<std::string>({"awgn",
                                 "rayleigh",
                                 "tgn-b",
                                 "tgn-c",
                                 "tgn-d",
                                 "tgn-e",
                                 "tgn-f",
                                 "epa",
                                 Concat("exponential:", 10 + random.GetIndex(141), "ns")},
                                random);
        if (isVehicular && random.GetIndex(2) == 0)
        {
            link.channel = Choose<std::string>({"v2v-rural-los",
                                                "v2v-urban-approaching-los",
                                                "v2v-highway-los",
                                                "v2v-street-crossing-nlos",
                                                "v2v-highway-nlos"},
                                               random);
        }
        else if (link.channel != "awgn" && random.GetIndex(2) == 0)
        {
            // From 0.3 to 30 m/s at 5 GHz, evenly in the logarithm.
            link.doppler = std::round(5 * std::pow(100, random.GetUniform()));
        }
        std::string drawn;
        const auto set = [&](const char* name, const std::string& value) {
            if (link.radio.insert({name, value}).second)
            {
                drawn += Concat(" ", name, "=", value);
            }
        };
        const auto estimator =
            Choose<std::string>({"ideal", "typical", "typical", "perfect", "ls", "tracking"},
                                random);
        if (link.radio.count("radio") == 0)
        {
            set("radio", estimator == "ideal" ? estimator : "typical");
            if (estimator != "ideal" && estimator != "typical")
            {
                set("estimator", estimator);
            }
        }
        if (random.GetIndex(2) == 0)
        {
            const uint32_t streams = isLegacy ? 1 : Choose<uint32_t>({1, 2, 2, 3, 4}, random);
            set("streams", Concat(streams));
            set("txAntennas", Concat(streams));
            set("rxAntennas", Concat(std::min(streams + random.GetIndex(2), 4U)));
        }
        if (random.GetIndex(5) == 0)
        {
            set("interferer", Choose<std::string>({"-5:5", "0:5", "2:3"}, random));
            set("sir", Concat(15 + 5 * random.GetIndex(5)));
        }
        const auto frameBytes = Choose<uint32_t>({100, 300, 600, 1458}, random);
        try
        {
            const LinkSpec spec(link);
            return {spec,
                    frameBytes,
                    Concat(link.numerology,
                           " ",
                           spec.GetFormat().sampleRateHz / 1e6,
                           " MHz ",
                           link.channel,
                           " ",
                           spec.GetDopplerHz(),
                           " Hz ",
                           frameBytes,
                           " B",
                           drawn)};
        }
        catch (const Error&)
        {
            // Not every scheme has every mode.
            constexpr int MOST_ATTEMPTS = 200;
            if (attempt == MOST_ATTEMPTS)
            {
                throw;
            }
        }
    }
}

} // namespace ns3::codedofdm

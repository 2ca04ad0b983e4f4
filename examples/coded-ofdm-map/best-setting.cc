// SPDX-License-Identifier: GPL-2.0-only

#include "best-setting.h"

#include "ns3/plain-text.h"
#include "ns3/radiated-spectrum.h"
#include "ns3/saturated-devices.h"
#include "ns3/scheme-modes.h"
#include "ns3/scheme-registry.h"
#include "ns3/transmitter-quality.h"
#include "ns3/waveform-link.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** A rival gets channels, so many at a time, until it is clearly worse or better. */
constexpr size_t ROUND_DRAWS = 20;
constexpr size_t MOST_DRAWS = 160;

/** One setting's goodput on channel after channel, each in the mode that suits it. */
class Contender
{
  public:
    Contender(const NetworkOptions& network, std::string name, uint64_t seed)
        : entry(std::move(name)),
          m_network(WithScheme(network, entry)),
          m_seed(seed)
    {
        for (const LinkOptions& link : ListLinks(m_network))
        {
            m_modes.push_back({LinkSpec(link)});
        }
    }

    double GetMbps(size_t draw)
    {
        while (m_mbps.size() <= draw)
        {
            // The mode is chosen on some frames and scored on another, so that luck is no gain.
            const auto failed =
                std::partition_point(m_modes.begin() + 1, m_modes.end(), [this](Mode& mode) {
                    return IsDelivered(mode, 1);
                });
            // An aggregate shares the cost of getting the channel.
            const double overheadS = GetOfdmStandard(m_network).HasMcs() ? 10e-6 : 180e-6;
            const double airtimeS = failed[-1].spec.GetDurationS(GetBytes()) + overheadS;
            m_mbps.push_back(IsDelivered(failed[-1], 2) ? 8e-6 * m_network.payloadBytes / airtimeS
                                                        : 0);
        }
        return m_mbps[draw];
    }

    std::string entry;

  private:
    struct Mode
    {
        LinkSpec spec;
        std::unique_ptr<WaveformLink> modem{};
        double snr{0};
    };

    size_t GetBytes() const
    {
        constexpr size_t HEADER_BYTES = 64;
        return m_network.payloadBytes + HEADER_BYTES;
    }

    /** Each mode radiates what its back-off allows, and a neighbour's leak counts as noise. */
    double GetSnr(const LinkSpec& spec) const
    {
        const double snr = FromDb(m_network.snrDb.value_or(0) + m_network.GetExtraPowerDb() +
                                  GetTransmitPowerOffsetDb(spec));
        const double widthHz = spec.GetFormat().sampleRateHz;
        const double leak =
            m_network.neighbourDb
                ? FromDb(*m_network.neighbourDb) *
                      GetRadiatedSpectrum(spec).data.GetBetween(widthHz / 2, 1.5 * widthHz)
                : 0;
        return 52.0 / spec.GetOptions().tones.value_or(52) / (1 / snr + leak);
    }

    bool IsDelivered(Mode& mode, uint64_t frame) const
    {
        if (!mode.modem)
        {
            mode.modem = std::make_unique<WaveformLink>(mode.spec);
            mode.snr = GetSnr(mode.spec);
        }
        Random channel(m_seed, m_mbps.size());
        Random noise(m_seed, m_mbps.size(), frame);
        ChannelDraws draws(mode.spec);
        return mode.modem->Send(draws.Draw(mode.snr, channel), GetBytes(), noise).bits == 0;
    }

    NetworkOptions m_network;
    uint64_t m_seed;
    std::vector<Mode> m_modes;
    std::vector<double> m_mbps;
};

bool
Beats(Contender& rival, Contender& holder)
{
    std::vector<double> gains;
    MeanInterval gain{};
    do
    {
        for (size_t i = 0; i < ROUND_DRAWS; ++i)
        {
            gains.push_back(rival.GetMbps(gains.size()) - holder.GetMbps(gains.size()));
        }
        gain = GetMeanInterval(gains);
        // One round is too few to win on: a rare loss of everything may not have shown.
    } while (gains.size() < MOST_DRAWS && gain.high > 0 &&
             (gain.low == 0 || gains.size() < 3 * ROUND_DRAWS));
    return gain.mean > 0;
}

} // namespace

std::string
FindBestSetting(const NetworkOptions& network, const std::string& entry, uint64_t seed)
{
    if (StartsWith(entry, STOCK_SCHEME))
    {
        return entry;
    }
    Contender best(network, entry, seed);
    // Takes the values in turn, for as long as each is better than the last.
    const auto climb = [&](const std::string& name, const std::vector<std::string>& values) {
        const std::string start = best.entry;
        for (size_t i = 0;
             i < values.size() && start.find(Concat(':', name, '=')) == std::string::npos;
             ++i)
        {
            // A scheme, a standard or the mask may refuse a setting, and only by throwing.
            try
            {
                Contender rival(network, Concat(start, ':', name, '=', values[i]), seed);
                if (!Beats(rival, best))
                {
                    return;
                }
                best = std::move(rival);
            }
            catch (const Error&)
            {
                return;
            }
        }
    };
    const LinkSpec usual(ListLinks(WithScheme(network, entry)).front());
    const RadioSetup& radio = usual.GetRadio();
    if (network.speed > 0 && radio.estimator->findsFrame && !radio.estimator->followsChannel)
    {
        climb("estimator", {"tracking"});
    }
    std::vector<std::string> shorter;
    std::vector<std::string> longer;
    const Numerology& numerology = usual.GetNumerology();
    for (const uint32_t step : {0, 2, 4, 8, 12, 16, 24, 32, 48})
    {
        // In samples of 802.11a. On newer standards they last as long.
        const uint32_t guard =
            step * std::max(static_cast<uint32_t>(numerology.sampleRateHz / 20e6), 1U);
        if (guard != numerology.guardSamples)
        {
            guard < numerology.guardSamples ? void(shorter.insert(shorter.begin(), Concat(guard)))
                                            : longer.push_back(Concat(guard));
        }
    }
    climb("guard", longer);
    climb("guard", shorter);
    climb("tones", {"56", "60"});
    // A rotation pays only under the joint detector.
    climb("receiver", {"ml:rotation=best"});
    climb("receiver", {"zf-sic"});
    climb("spreading", {"costas"});
    if (radio.HasBackoffRule())
    {
        climb("backoff", {radio.values.at("backoff") == "least" ? "typical" : "least"});
    }
    return best.entry;
}

} // namespace ns3::codedofdm

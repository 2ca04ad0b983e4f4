// SPDX-License-Identifier: GPL-2.0-only

#include "../../channel/trace/channel-trace-impl.h"
#include "mode-link-impl.h"

#include "ns3/channel-catalogue.h"
#include "ns3/plain-text.h"

namespace ns3::codedofdm
{

bool
IsSightByDistance(const std::string& channel)
{
    return StartsWith(channel, "tgn-") && EndsWith(channel, "-auto");
}

std::shared_ptr<const DelayProfile>
ReadProfile(const std::string& channel, double kFactor, uint32_t widthMhz)
{
    const std::string name =
        IsSightByDistance(channel) ? channel.substr(0, channel.rfind('-')) : channel;
    return std::make_shared<const DelayProfile>(
        ChannelTrace::ForNetwork(GetDelayProfile(name, widthMhz * 1e6)).WithKFactor(kFactor));
}

const std::shared_ptr<const DelayProfile>&
LinkStore::GetProfile(const std::string& channel, double kFactor, uint32_t widthMhz)
{
    auto& profile = m_profiles[{channel, kFactor, widthMhz}];
    if (!profile)
    {
        profile = ReadProfile(channel, kFactor, widthMhz);
    }
    return profile;
}

ModeLink&
LinkStore::GetLink(const LinkOptions& options, const std::string& tableSource)
{
    const LinkSpec spec(options);
    const LinkKey key{spec.Describe(), tableSource};
    auto& link = m_links[key];
    if (!link && !tableSource.empty())
    {
        const TableFile& table = m_tables.try_emplace(tableSource, tableSource).first->second;
        link = std::make_shared<ModeLink>(spec, &table, tableSource);
    }
    else if (!link)
    {
        link = std::make_shared<ModeLink>(spec, nullptr, "");
    }
    return *link;
}

const ToneResponse&
LinkStore::GetBinResponse(const std::shared_ptr<const DelayProfile>& profile,
                          const SymbolFormat& format,
                          uint32_t step)
{
    const std::tuple key{profile, format.fftSize, format.sampleRateHz, step};
    if (const auto known = m_binResponses.find(key); known != m_binResponses.end())
    {
        return known->second;
    }
    std::vector<int> bins;
    for (uint32_t bin = 0; bin <= format.fftSize; bin += step)
    {
        bins.push_back(static_cast<int>(bin) - static_cast<int>(format.fftSize / 2));
    }
    return m_binResponses
        .try_emplace(key, bins, format.fftSize, profile->GetDelaysSamples(format.sampleRateHz))
        .first->second;
}

} // namespace ns3::codedofdm

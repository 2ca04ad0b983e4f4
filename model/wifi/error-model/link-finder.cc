// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "link-finder-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"
#include "ns3/transmitter-quality.h"

namespace ns3::codedofdm
{

double
RoundToTwoDigits(double value)
{
    return ParseNumber(FormatNumber(value, 2)).value_or(value);
}

LinkFinder::LinkFinder(const JudgeSettings& settings, WifiPhy* phy)
    : m_settings(settings),
      m_phy(phy),
      m_air(phy ? PeekPointer(SharedAir::Of(phy->GetChannel())) : nullptr),
      m_store(m_air ? m_air->GetLinks() : std::make_shared<LinkStore>())
{
}

uint32_t
LinkFinder::GetNarrowWidthMhz(uint32_t frameMhz) const
{
    // The Ideal manager asks about 10 MHz modes as if they were 20 MHz wide.
    return std::min({frameMhz, m_phy ? release::GetWidthMhz(*m_phy) : 20, 20U});
}

uint32_t
LinkFinder::GetRxAntennas(const Arrival& arrival) const
{
    return arrival.rxAntennas > 0 ? arrival.rxAntennas : m_phy ? Radio{m_phy}.GetAntennas() : 1;
}

ModeLink&
LinkFinder::GetPayloadLink(WifiMode mode, FrameKind kind, const Arrival& arrival)
{
    kind.isLdpc = kind.isLdpc || arrival.isLdpc;
    return GetLink(mode,
                   mode.GetModulationClass() < WIFI_MOD_CLASS_HT
                       ? FrameKind{GetNarrowWidthMhz(kind.widthMhz), 0}
                       : kind,
                   arrival);
}

ModeLink&
LinkFinder::GetHeaderLink(const WifiTxVector& txVector, const Arrival& arrival)
{
    return GetLink(std::nullopt, {GetNarrowWidthMhz(release::GetWidthMhz(txVector)), 0}, arrival);
}

ModeLink&
LinkFinder::GetLink(std::optional<WifiMode> payloadMode,
                    const FrameKind& kind,
                    const Arrival& arrival)
{
    const bool isPerLink = m_settings.method.FollowsChannel();
    const Radio* sender = arrival.sender;
    const Key key{payloadMode ? payloadMode->GetUid() : 0,
                  kind.GetKey(),
                  (sender ? sender->GetAntennas() : 0) << 8U | GetRxAntennas(arrival),
                  sender ? sender->transmitter : nullptr,
                  isPerLink ? m_air->GetFading()->GetProfile().get() : nullptr,
                  isPerLink ? 0 : arrival.offsetHz,
                  isPerLink ? 0 : GetFrequencyHz()};
    auto& last = m_lastLinks[payloadMode ? 1 + payloadMode->GetUid() % 2 : 0];
    if (last.second == nullptr || last.first != key)
    {
        ModeLink*& link = m_links[key];
        link = link ? link : &MakeLink(payloadMode, kind, arrival);
        last = {key, link};
    }
    return *last.second;
}

ModeLink&
LinkFinder::MakeLink(std::optional<WifiMode> payloadMode,
                     const FrameKind& kind,
                     const Arrival& arrival)
{
    const bool isPerLink = m_settings.method.FollowsChannel();
    const bool isHeader = !payloadMode;
    LinkOptions options = DescribeFrame(payloadMode.value_or(OfdmPhy::GetOfdmRate6Mbps()), kind);
    options.radio.clear();
    // On the mean SNR, the payload's table counts the frames that a real receiver misses.
    if (isPerLink || !isHeader)
    {
        options.radio = m_settings.radio.receiver;
        if (arrival.sender && arrival.sender->transmitter)
        {
            options.radio.insert(arrival.sender->transmitter->begin(),
                                 arrival.sender->transmitter->end());
        }
    }
    if (kind.unitTones > 0 && options.radio.count("backoff") > 0)
    {
        // The mask is the whole channel's, and so is the back-off.
        const LinkSpec& whole =
            GetLink(payloadMode, {kind.widthMhz, kind.guardNs, kind.isLdpc}, arrival).GetSpec();
        options.radio["backoff"] = FormatNumber(GetTransmitterQuality(whole)->backoffDb.value(), 3);
    }
    if (!isPerLink && !isHeader && m_settings.radio.tolerancePpm > 0)
    {
        options.radio["tolerancePpm"] = Concat(m_settings.radio.tolerancePpm);
        options.radio["carrier"] = FormatNumber(GetFrequencyHz() / 1e9, 3);
    }
    if (isPerLink)
    {
        options.profile = m_air->GetFading()->GetProfile();
        options.doppler = 0;
    }
    else
    {
        options.cfo =
            RoundToTwoDigits(GetCfo(LinkSpec(options).GetFormat(), std::abs(arrival.offsetHz)));
        // A fade that takes the header takes the payload too, and the payload's table counts it.
        if (!isHeader)
        {
            options.profile = m_store->GetProfile(m_settings.channel,
                                                  m_settings.kFactor,
                                                  options.width.value_or(20));
            if (m_settings.minSpeed >= 0 && options.profile->IsVarying())
            {
                options.doppler =
                    RoundToTwoDigits(m_settings.minSpeed * GetFrequencyHz() / SPEED_OF_LIGHT);
            }
        }
    }

    if (options.profile)
    {
        AddAntennas(options, kind.streams, arrival);
    }
    ModeLink& link = m_store->GetLink(options, isHeader ? "" : m_settings.table);
    m_settings.method.Check(link);
    return link;
}

void
LinkFinder::AddAntennas(LinkOptions& options, uint32_t streams, const Arrival& arrival) const
{
    const AntennaCorrelation checked(m_settings.correlation, *options.profile, {1, 1});
    // On AWGN the streams keep apart, and further transmit antennas add nothing.
    const bool isAwgn = options.profile->IsAwgn();
    const uint32_t tx =
        std::max(streams, isAwgn || !arrival.sender ? 1 : arrival.sender->GetAntennas());
    const uint32_t rx = std::max(streams, GetRxAntennas(arrival));
    if (tx * rx == 1 || !m_settings.table.empty() ||
        (isAwgn && !m_settings.method.FollowsChannel() && options.radio.empty()))
    {
        return;
    }
    LinkOptions several = options;
    several.radio.insert({{"txAntennas", Concat(tx)},
                          {"rxAntennas", Concat(rx)},
                          {"streams", Concat(streams)},
                          {"correlation", m_settings.correlation}});
    // A link's constructor is the only judge of its settings, and it refuses by throwing.
    try
    {
        m_settings.method.CheckAntennas();
        const LinkSpec tried(several);
        options = several;
    }
    catch (const Error& error)
    {
        if (streams > 1)
        {
            throw;
        }
        Warn(Concat("the antennas give ns-3's array gain and no diversity, since ",
                    error.GetReason()));
    }
}

double
LinkFinder::GetFrequencyHz() const
{
    return m_phy ? 1e6 * m_phy->GetFrequency() : 5.18e9;
}

double
LinkFinder::GetCfo(const SymbolFormat& format, double offsetHz) const
{
    const double cfo = m_settings.cfo + offsetHz * format.fftSize / format.sampleRateHz;
    if (std::abs(cfo) > format.fftSize / 2.0)
    {
        Refuse("cfoPpm",
               std::nullopt,
               "an offset of {} subcarrier spacings is outside the band",
               "allowed: up to {}",
               cfo,
               format.fftSize / 2);
    }
    return cfo;
}

} // namespace ns3::codedofdm

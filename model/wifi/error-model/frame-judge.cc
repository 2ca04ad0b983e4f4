// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"
#include "ns3/scheme-modes.h"

namespace ns3::codedofdm
{

namespace
{

/** So that links that are nearly alike share a table or a threshold. */
double
RoundToTwoDigits(double value)
{
    return ParseNumber(FormatNumber(value, 2)).value_or(value);
}

uint32_t
GetWidthMhz(const WifiPhy& phy)
{
    return static_cast<uint32_t>(phy.GetChannelWidth());
}

void
RequireAbstraction(ModeLink& link)
{
    try
    {
        link.GetAbstraction();
    }
    catch (const Error& error)
    {
        // The rest of that message names the link program's flags.
        Fail("--errorModel=fading: cannot judge scheme ",
             link.GetSpec().GetOptions().scheme,
             " with ",
             Split(error.what(), ';').front(),
             "; allowed: --errorModel=waveform or table");
    }
}

} // namespace

FrameJudge::FrameJudge(JudgeSettings settings, WifiPhy* phy)
    : m_settings(std::move(settings)),
      m_phy(phy)
{
    Require(m_settings.table.empty() || m_settings.method == ErrorMethod::TABLE,
            "--table=",
            m_settings.table,
            ": only one method reads a table; allowed: --errorModel=table");
    Require(phy != nullptr || !IsPerLink(m_settings.method),
            "Method: fading and waveform must know who sent each frame; allowed: a PHY from "
            "CodedOfdmHelper, or the methods table and closed-form");
    if (!phy)
    {
        return;
    }
    Require(GetWidthMhz(*phy) <= 160,
            "--width=",
            GetWidthMhz(*phy),
            ": has no model here; allowed: up to 160 MHz");
    Require(m_phy->GetMaxSupportedTxSpatialStreams() == 1,
            "MaxSupportedTxSpatialStreams=",
            +m_phy->GetMaxSupportedTxSpatialStreams(),
            ": each link has one channel here; allowed: one spatial stream");
    m_air = PeekPointer(SharedAir::Of(phy->GetChannel()));
    m_radio = &m_air->GetRadio(phy);
    AddFading();

    // What cannot work is refused as the PHY is installed, and not at its first frame.
    if (const WifiMode mode = phy->GetDefaultMode();
        mode.GetModulationClass() == WIFI_MOD_CLASS_OFDM)
    {
        ModeLink& link = GetLink({mode.GetUid(), GetWidthMhz(*phy), 0, 0, nullptr}, mode);
        if (m_settings.method == ErrorMethod::FADING)
        {
            RequireAbstraction(link);
        }
    }
}

void
FrameJudge::AddFading()
{
    if (IsPerLink(m_settings.method))
    {
        m_air->AddFading(m_settings.channel,
                         m_settings.kFactor,
                         m_settings.minSpeed,
                         GetWidthMhz(*m_phy));
    }
}

void
FrameJudge::Start(uint64_t randomKey)
{
    m_random = Random(randomKey);
    m_air->FindRadios();
    // The script may have replaced the channel's loss models since the PHY was installed.
    AddFading();
    if (!m_air->GetFading())
    {
        return;
    }
    Require(IsPerLink(m_settings.method) || m_settings.channel == "awgn",
            "Channel=",
            m_settings.channel,
            ": a table on mean SNR would count the fading of this ns-3 channel twice; allowed: the "
            "methods fading and waveform");
    if (m_phy->GetNumberOfAntennas() > 1)
    {
        Warn("all antennas of a PHY share one fading channel: they give ns-3's array gain, and no "
             "diversity");
    }
    if (const auto mobility = m_phy->GetMobility())
    {
        m_air->GetFading()->Track(mobility);
        m_radio->mobility = PeekPointer(mobility);
    }
}

Arrival
FrameJudge::GetArrival(const WifiPsdu* psdu) const
{
    const Transmission* sent = m_air->Find(psdu);
    if (!sent)
    {
        Require(!IsPerLink(m_settings.method),
                "a frame came from no Wi-Fi device of this channel, so it has no fading process; "
                "allowed: PHYs installed by a helper, or the method table");
        return {};
    }
    Arrival arrival{sent->sender,
                    m_settings.cfoResidual * 1e-6 *
                        (sent->sender->oscillatorPpm - m_radio->oscillatorPpm) * sent->frequencyHz};
    if (IsPerLink(m_settings.method))
    {
        Require(sent->sender->mobility != nullptr && m_radio->mobility != nullptr,
                "a node has no MobilityModel as the simulation starts, so its links cannot fade");
        arrival.channel = m_air->GetFading()->GetSample(*sent->sender->mobility,
                                                        *m_radio->mobility,
                                                        sent->start,
                                                        sent->frequencyHz,
                                                        sent->widthMhz);
    }
    return arrival;
}

ModeLink&
FrameJudge::GetPayloadLink(WifiMode mode, const WifiTxVector& txVector, double offsetHz)
{
    auto widthMhz = static_cast<uint32_t>(txVector.GetChannelWidth());
    if (mode.GetModulationClass() < WIFI_MOD_CLASS_HT)
    {
        // The Ideal manager asks about 10 MHz modes as if they were 20 MHz wide.
        return GetLink({mode.GetUid(),
                        std::min(widthMhz, m_phy ? GetWidthMhz(*m_phy) : 20),
                        0,
                        offsetHz,
                        nullptr},
                       mode);
    }
    if (txVector.IsMu())
    {
        Fail("mode ", mode, ": multi-user frames have no model here; allowed: single-user frames");
    }
    if (txVector.GetNss() > 1)
    {
        Fail("mode ",
             mode,
             ": has ",
             +txVector.GetNss(),
             " spatial streams; allowed: one spatial stream");
    }
    if (txVector.IsLdpc())
    {
        Warn("LDPC modes are not validated: they are judged as the convolutional code of the same "
             "rate, which is pessimistic");
    }
    return GetLink({mode.GetUid(), widthMhz, release::GetGuardNs(txVector), offsetHz, nullptr},
                   mode);
}

ModeLink&
FrameJudge::GetHeaderLink(const WifiTxVector& txVector, double offsetHz)
{
    return GetLink(
        {0, std::min(static_cast<uint32_t>(txVector.GetChannelWidth()), 20U), 0, offsetHz, nullptr},
        OfdmPhy::GetOfdmRate6Mbps());
}

ModeLink&
FrameJudge::GetLink(KnownLink key, WifiMode mode)
{
    const bool isPerLink = IsPerLink(m_settings.method);
    key.offsetHz = isPerLink ? 0 : key.offsetHz;
    for (const KnownLink& known : m_links)
    {
        if (known.modeUid == key.modeUid && known.widthMhz == key.widthMhz &&
            known.guardNs == key.guardNs && known.offsetHz == key.offsetHz)
        {
            return *known.link;
        }
    }

    const bool isHeader = key.modeUid == 0;
    LinkOptions options = DescribeMode(mode, key.widthMhz, key.guardNs);
    if (isPerLink)
    {
        options.profile = m_air->GetFading()->GetProfile();
        options.doppler = 0;
    }
    else
    {
        options.cfo =
            RoundToTwoDigits(GetCfo(LinkSpec(options).GetFormat(), std::abs(key.offsetHz)));
        // A fade that takes the header takes the payload too, and the payload's table counts it.
        if (!isHeader)
        {
            options.profile = GetSharedProfile(m_settings.channel,
                                               m_settings.kFactor,
                                               options.width.value_or(20));
            if (m_settings.minSpeed >= 0 && !options.profile->IsFixed() &&
                !options.profile->GetGainDraw())
            {
                options.doppler =
                    RoundToTwoDigits(m_settings.minSpeed * GetFrequencyHz() / SPEED_OF_LIGHT);
            }
        }
    }
    key.link = &ModeLink::Get(options, m_settings.method, isHeader ? "" : m_settings.table);
    m_links.push_back(key);
    return *key.link;
}

double
FrameJudge::GetFrequencyHz() const
{
    return m_phy ? 1e6 * m_phy->GetFrequency() : 5.18e9;
}

double
FrameJudge::GetCfo(const SymbolFormat& format, double offsetHz) const
{
    const double cfo = m_settings.cfo + offsetHz * format.fftSize / format.sampleRateHz;
    if (std::abs(cfo) > format.fftSize / 2.0)
    {
        Fail("--cfoPpm: an offset of ",
             cfo,
             " subcarrier spacings is outside the band; allowed: up to ",
             format.fftSize / 2);
    }
    return cfo;
}

Verdict
FrameJudge::Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    const auto ofShare = [&stretch](double per) {
        return stretch.share == 1 ? 1 - per : std::pow(1 - per, stretch.share);
    };
    const double snr = std::clamp(stretch.snr, 1e-12, 1e12);
    if (!IsPerLink(m_settings.method))
    {
        return {ofShare(link.GetMeanPer(ToDb(snr), stretch.frameBytes, stretch.isData))};
    }

    const SymbolFormat& format = link.GetSpec().GetFormat();
    const PairFadingLossModel::Sample& pair = arrival.channel;
    if (2 * pair.dopplerHz * format.fftSize > format.sampleRateHz)
    {
        Fail("--speed: gives a Doppler of ",
             pair.dopplerHz,
             " Hz; allowed: up to half a subcarrier spacing, ",
             format.sampleRateHz / format.fftSize / 2,
             " Hz");
    }
    FrameChannel channel{pair.fading,
                         pair.cycles + pair.dopplerHz * stretch.frameStartS,
                         pair.dopplerHz,
                         GetCfo(format, arrival.offsetHz),
                         snr / pair.gain};
    if (m_settings.method == ErrorMethod::FADING)
    {
        const FrameEstimate estimate = link.Estimate(channel, stretch.frameBytes);
        return {ofShare(estimate.per),
                estimate.effectiveSnrDb,
                &link.GetAbstraction().GetSubchannelSinrs()};
    }
    // Each stretch goes through the modem as a frame of its own length.
    channel.startCycles = pair.cycles + pair.dopplerHz * stretch.startS;
    const auto bytes =
        static_cast<size_t>(std::ceil(stretch.share * static_cast<double>(stretch.frameBytes)));
    return {link.GetWaveform().Send(channel, std::max<size_t>(bytes, 1), m_random).bits == 0 ? 1.0
                                                                                             : 0.0};
}

std::optional<double>
FrameJudge::GetThresholdDb(WifiMode mode, const WifiTxVector& txVector)
{
    const double offsetHz = m_air ? m_settings.cfoResidual * 1e-6 *
                                        m_air->GetWidestOffsetPpm(*m_radio) * GetFrequencyHz()
                                  : 0;
    ModeLink& link = GetPayloadLink(mode, txVector, offsetHz);
    const double dopplerHz =
        IsPerLink(m_settings.method) ? m_air->GetFading()->GetLeastDopplerHz(GetFrequencyHz()) : 0;
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const auto thresholdDb = link.GetThresholdDb(RoundToTwoDigits(GetCfo(format, offsetHz)),
                                                 RoundToTwoDigits(dopplerHz));
    // The Ideal manager takes 802.11p's modes for 20 MHz wide, and lowers the SNR that it saw to
    // match.
    const double askedHz = 1e6 * std::min<double>(txVector.GetChannelWidth(), 20);
    return thresholdDb
               ? std::optional(*thresholdDb - ToDb(std::max(1.0, askedHz / format.sampleRateHz)))
               : std::nullopt;
}

} // namespace ns3::codedofdm

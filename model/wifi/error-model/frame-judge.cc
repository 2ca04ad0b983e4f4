// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/mode-registry-impl.h"
#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/boolean.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/ht-configuration.h"
#include "ns3/link-method.h"
#include "ns3/plain-text.h"
#include "ns3/wifi-net-device.h"

namespace ns3::codedofdm
{

using release::GetWidthMhz;

namespace
{

/** So that links that are nearly alike share a table or a threshold. */
double
RoundToTwoDigits(double value)
{
    return ParseNumber(FormatNumber(value, 2)).value_or(value);
}

void
RequireAbstraction(const LinkSpec& spec)
{
    if (const auto obstacle = GetMethod("abstraction").findObstacle(spec))
    {
        // The rest of that message names the link program's flags.
        Fail("--errorModel=fading: cannot judge scheme ",
             spec.GetOptions().scheme,
             " with ",
             Split(*obstacle, ';').front(),
             "; allowed: --errorModel=waveform or table");
    }
}

bool
SupportsLdpc(const WifiPhy& phy)
{
    const auto device = DynamicCast<WifiNetDevice>(phy.GetDevice());
    BooleanValue isSupported(false);
    if (device && device->GetHtConfiguration())
    {
        device->GetHtConfiguration()->GetAttributeFailSafe("LdpcSupported", isSupported);
    }
    return isSupported.Get();
}

/** The non-HT mode that answers an MCS: the fastest mandatory one that has no more bits a point. */
WifiMode
GetAnswerMode(WifiMode mcs)
{
    const uint16_t points = mcs.GetConstellationSize();
    return points >= 16  ? OfdmPhy::GetOfdmRate24Mbps()
           : points >= 4 ? OfdmPhy::GetOfdmRate12Mbps()
                         : OfdmPhy::GetOfdmRate6Mbps();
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
    Require(m_settings.isOnOwnPhy || !IsPerLink(m_settings.method),
            "Method: fading and waveform must know who sent each frame; allowed: a PHY from "
            "CodedOfdmHelper, or the methods table and closed-form");
    if (!phy)
    {
        m_store = std::make_shared<LinkStore>();
        return;
    }
    m_air = PeekPointer(SharedAir::Of(phy->GetChannel()));
    m_store = m_air->GetLinks();
    m_radio = &m_air->GetRadio(phy);
}

void
FrameJudge::CheckPhy()
{
    Require(GetWidthMhz(*m_phy) <= 160,
            "a channel of ",
            GetWidthMhz(*m_phy),
            " MHz has no model here; allowed: up to 160 MHz");
    Require(m_phy->GetMaxSupportedTxSpatialStreams() == 1,
            "MaxSupportedTxSpatialStreams=",
            +m_phy->GetMaxSupportedTxSpatialStreams(),
            ": each link has one channel here; allowed: one spatial stream");
    AddFading();

    // What cannot work is refused as the PHY is installed, and not at its first frame.
    auto modes = m_phy->GetNMcs() > 0 ? m_phy->GetMcsList() : m_phy->GetModeList();
    const auto slowest = std::find_if(modes.begin(), modes.end(), [&modes](WifiMode mode) {
        return mode.GetModulationClass() == modes.back().GetModulationClass();
    });
    if (slowest->GetModulationClass() >= WIFI_MOD_CLASS_ERP_OFDM &&
        slowest->GetModulationClass() <= WIFI_MOD_CLASS_HE)
    {
        const ModeLink& link =
            GetLink(*slowest, std::min(GetWidthMhz(*m_phy), 20U), 800, false, {});
        if (m_settings.method == ErrorMethod::FADING)
        {
            RequireAbstraction(link.GetSpec());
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
                         FrameBand::Of(*m_phy, GetWidthMhz(*m_phy)).widthMhz);
    }
    else
    {
        m_air->ReleaseLosses();
    }
}

void
FrameJudge::Start(uint64_t randomKey)
{
    m_random = Random(randomKey);
    m_air->FindRadios();
    if (!m_air->GetFading())
    {
        return;
    }
    Require(IsPerLink(m_settings.method) || m_settings.channel == "awgn",
            "--channel=",
            m_settings.channel,
            ": a table on mean SNR would count the fading of this ns-3 channel twice; allowed: the "
            "methods fading and waveform");
    m_air->GetFading()->SetBand(GetFrequencyHz(), m_air->GetWidestMhz());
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
    const FrameBand& band = sent->band;
    const double ppm = sent->sender->oscillatorPpm - m_radio->oscillatorPpm;
    Arrival arrival{sent->sender,
                    m_settings.cfoResidual * 1e-6 * ppm * (band.carrierHz + band.offsetHz),
                    sent->isLdpc};
    if (IsPerLink(m_settings.method))
    {
        if (!m_radio->mobility)
        {
            m_radio->mobility = PeekPointer(m_phy->GetMobility());
        }
        Require(sent->sender->mobility != nullptr && m_radio->mobility != nullptr,
                "a node has no MobilityModel, so its links cannot fade");
        arrival.channel = m_air->GetFading()->GetSample(*sent->sender->mobility,
                                                        *m_radio->mobility,
                                                        sent->start,
                                                        band.carrierHz,
                                                        band.widthMhz,
                                                        band.offsetHz);
        arrival.profile = m_air->GetFading()->GetProfile();
    }
    return arrival;
}

ModeLink&
FrameJudge::GetPayloadLink(WifiMode mode, const WifiTxVector& txVector, const Arrival& arrival)
{
    const uint32_t widthMhz = GetWidthMhz(txVector);
    if (mode.GetModulationClass() < WIFI_MOD_CLASS_HT)
    {
        // The Ideal manager asks about 10 MHz modes as if they were 20 MHz wide.
        return GetLink(mode,
                       std::min({widthMhz, m_phy ? GetWidthMhz(*m_phy) : 20, 20U}),
                       0,
                       false,
                       arrival);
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
    return GetLink(mode,
                   widthMhz,
                   release::GetGuardNs(txVector),
                   txVector.IsLdpc() || arrival.isLdpc,
                   arrival);
}

ModeLink&
FrameJudge::GetHeaderLink(const WifiTxVector& txVector, const Arrival& arrival)
{
    const uint32_t widthMhz =
        std::min({GetWidthMhz(txVector), m_phy ? GetWidthMhz(*m_phy) : 20, 20U});
    return GetLink(std::nullopt, widthMhz, 0, false, arrival);
}

ModeLink&
FrameJudge::GetLink(std::optional<WifiMode> payloadMode,
                    uint32_t widthMhz,
                    uint32_t guardNs,
                    bool isLdpc,
                    const Arrival& arrival)
{
    const bool isPerLink = IsPerLink(m_settings.method);
    const auto& profile =
        isPerLink && !arrival.profile ? m_air->GetFading()->GetProfile() : arrival.profile;
    const uint64_t frame = uint64_t{payloadMode ? payloadMode->GetUid() : 0} << 32U |
                           widthMhz << 16U | guardNs << 1U | (isLdpc ? 1U : 0U);
    ModeLink*& link = m_links[{frame,
                               profile.get(),
                               isPerLink ? 0 : arrival.offsetHz,
                               isPerLink ? 0 : GetFrequencyHz()}];
    if (link)
    {
        return *link;
    }

    const bool isHeader = !payloadMode;
    LinkOptions options =
        DescribeFrame(payloadMode.value_or(OfdmPhy::GetOfdmRate6Mbps()), widthMhz, guardNs, isLdpc);
    if (isPerLink)
    {
        options.profile = profile;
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
            if (m_settings.minSpeed >= 0 && !options.profile->IsFixed() &&
                !options.profile->GetGainDraw())
            {
                options.doppler =
                    RoundToTwoDigits(m_settings.minSpeed * GetFrequencyHz() / SPEED_OF_LIGHT);
            }
        }
    }
    link = &m_store->GetLink(options, m_settings.method, isHeader ? "" : m_settings.table);
    return *link;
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
        Fail("the nodes' speeds, or --speed, give a Doppler of ",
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
    Arrival worst;
    worst.offsetHz = m_air ? m_settings.cfoResidual * 1e-6 * m_air->GetWidestOffsetPpm(*m_radio) *
                                 GetFrequencyHz()
                           : 0;
    worst.isLdpc = m_phy && SupportsLdpc(*m_phy);
    const double dopplerHz =
        IsPerLink(m_settings.method) ? m_air->GetFading()->GetLeastDopplerHz(GetFrequencyHz()) : 0;
    const auto find = [&](ModeLink& link, bool isData) {
        const double cfo = GetCfo(link.GetSpec().GetFormat(), worst.offsetHz);
        return link.GetThresholdDb(RoundToTwoDigits(cfo), RoundToTwoDigits(dopplerHz), isData);
    };
    ModeLink& link = GetPayloadLink(mode, txVector, worst);
    const auto thresholdDb = find(link, true);
    if (!thresholdDb || !m_settings.isOnOwnPhy)
    {
        return thresholdDb;
    }
    const double widthMhz = link.GetSpec().GetFormat().sampleRateHz / 1e6;
    if (mode.GetModulationClass() >= WIFI_MOD_CLASS_HT && FindScheme(mode))
    {
        // A scheme can outdo the plain OFDM that answers it. Where the answer has a floor, every
        // mode fares badly, and the data alone decides.
        const auto answerDb = find(GetLink(GetAnswerMode(mode), 20, 0, false, worst), false);
        const double narrowerDb = release::ANSWERS_ON_20_MHZ ? ToDb(widthMhz / 20) : 0;
        return std::max(*thresholdDb, answerDb.value_or(*thresholdDb) - narrowerDb);
    }
    // The Ideal manager takes 802.11p's modes for 20 MHz wide, and lowers the SNR that it saw to
    // match.
    return *thresholdDb - ToDb(std::max(1.0, std::min(GetWidthMhz(txVector), 20U) / widthMhz));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/frame-users-impl.h"
#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/coded-ofdm-error.h"

namespace ns3::codedofdm
{

using release::GetWidthMhz;

FrameJudge::FrameJudge(JudgeSettings settings, WifiPhy* phy)
    : m_settings(std::move(settings)),
      m_phy(phy),
      m_links(m_settings, phy)
{
    RequireSetting(m_settings.table.empty() || m_settings.method.ReadsTable(),
                   "table",
                   m_settings.table,
                   "only one method reads a table",
                   "allowed: {errorModel=table}");
    Require(m_settings.isOnOwnPhy || !m_settings.method.FollowsChannel(),
            "Method: fading and waveform must know who sent each frame; allowed: a PHY from "
            "CodedOfdmHelper, or the methods table and closed-form");
    RequireSetting(!m_settings.radio.findsFrame || m_settings.cfoResidual == 1,
                   "cfoResidual",
                   m_settings.cfoResidual,
                   "this radio's receiver corrects the offset itself",
                   "allowed: {cfoResidual} with the estimators perfect and ls");
    RequireSetting(!m_settings.method.FollowsChannel() ||
                       m_settings.radio.receiver.count("interferer") == 0,
                   "interferer",
                   std::nullopt,
                   "here the channel's own signals interfere",
                   "allowed: with {errorModel=table}");
    if (!phy)
    {
        return;
    }
    m_air = PeekPointer(SharedAir::Of(phy->GetChannel()));

    m_radio = &m_air->GetRadio(phy);
    m_radio->judge = m_settings.isOnOwnPhy ? this : nullptr;
    m_radio->transmitter = m_air->Keep(m_settings.radio.transmitter);
}

void
FrameJudge::CheckPhy()
{
    Require(GetWidthMhz(*m_phy) <= GetMaxWidthMhz(),
            "a channel of ",
            GetWidthMhz(*m_phy),
            " MHz has no model here; allowed: up to ",
            GetMaxWidthMhz(),
            " MHz");
    if (m_phy->GetNumberOfAntennas() > MAX_ANTENNAS)
    {
        Warn(Concat("Antennas=",
                    +m_phy->GetNumberOfAntennas(),
                    ": those past the fourth give ns-3's array gain, and no diversity"));
    }
    AddFading();

    // What cannot work is refused as the PHY is installed, and not at its first frame.
    auto modes = m_phy->GetNMcs() > 0 ? m_phy->GetMcsList() : m_phy->GetModeList();
    const auto slowest = std::find_if(modes.begin(), modes.end(), [&modes](WifiMode mode) {
        return mode.GetModulationClass() == modes.back().GetModulationClass();
    });
    if (slowest->GetModulationClass() >= WIFI_MOD_CLASS_ERP_OFDM)
    {
        m_links.GetPayloadLink(*slowest,
                               {20, 800, false, m_phy->GetMaxSupportedTxSpatialStreams()},
                               {m_radio});
    }
}

void
FrameJudge::AddFading()
{
    if (m_settings.method.FollowsChannel())
    {
        m_air->AddFading(m_settings.channel,
                         m_settings.kFactor,
                         m_settings.minSpeed,
                         m_settings.correlation,
                         FrameBand::Of(*m_phy, GetWidthMhz(*m_phy)).widthMhz);
    }
    else
    {
        m_air->ReleaseLosses(m_settings.channel);
    }
}

void
FrameJudge::Start(uint64_t randomKey)
{
    m_verdicts.Start(randomKey);
    m_air->FindRadios();
    const auto macs = release::GetMacs(*m_phy);
    m_mac = macs.size() == 1 ? PeekPointer(macs.front()) : nullptr;
    FindAdvisor(); // before the manager starts
    if (!m_air->GetFading())
    {
        return;
    }
    RequireSetting(m_settings.method.FollowsChannel() || m_settings.channel == "awgn",
                   "channel",
                   m_settings.channel,
                   "a table on mean SNR would count the fading of this ns-3 channel twice",
                   "allowed: the methods fading and waveform");
    m_air->GetFading()->SetBand(m_links.GetFrequencyHz(), m_air->GetWidestMhz());
    if (const auto mobility = m_phy->GetMobility())
    {
        m_air->GetFading()->Track(mobility);
        m_radio->mobility = PeekPointer(mobility);
        m_air->CheckPlace(*m_radio);
    }
}

IdealAdvisor*
FrameJudge::FindAdvisor()
{
    const auto link = m_mac ? release::FindLink(*m_mac, *m_phy) : std::nullopt;
    return link ? IdealAdvisor::Of(*this, *link) : nullptr;
}

double
FrameJudge::BeginTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector)
{
    if (IdealAdvisor* advisor = FindAdvisor())
    {
        advisor->OnTransmission(psdu, txVector);
    }
    if (!m_radio->transmitter || txVector.GetModulationClass() < WIFI_MOD_CLASS_ERP_OFDM)
    {
        return m_radio->powerOffsetDb = 0;
    }
    // One amplifier serves all users, at the back-off of the one that needs the most.
    double offsetDb = HUGE_VAL;
    for (const uint16_t staId : ListUsers(txVector))
    {
        FrameKind kind = FrameKind::Of(txVector, staId);
        kind.unitTones = 0;
        offsetDb =
            std::min(offsetDb,
                     m_links.GetPayloadLink(GetUserMode(*m_phy, txVector, staId), kind, {m_radio})
                         .GetPowerOffsetDb());
    }
    return m_radio->powerOffsetDb = offsetDb;
}

Arrival
FrameJudge::BeginReception(const WifiPsdu* psdu)
{
    const Transmission* sent = m_air->Find(psdu);
    m_verdicts.BeginReception();
    if (!sent)
    {
        Require(!m_settings.method.FollowsChannel(),
                "a frame came from no Wi-Fi device of this channel, so it has no fading process; "
                "allowed: PHYs installed by a helper, or the method table");
        return {};
    }
    return GetArrival(*sent);
}

Arrival
FrameJudge::GetArrival(const Transmission& sent) const
{
    const FrameBand& band = sent.band;
    double ppm = sent.sender->oscillatorPpm - m_radio->oscillatorPpm;
    if (sent.isTriggered && sent.sender->judge && sent.sender->judge->m_settings.radio.findsFrame)
    {
        // A station tunes itself to the trigger frame, to within 350 Hz (802.11ax, 27.3.15.3). The
        // widest offset that the standard allows is taken to leave that much.
        ppm *= 350 / (40e-6 * band.carrierHz);
    }
    Arrival arrival{sent.sender,
                    m_settings.cfoResidual * 1e-6 * ppm * (band.carrierHz + band.offsetHz),
                    sent.isLdpc,
                    m_settings.radio.findsFrame ? ppm : 0,
                    sent.powerOffsetDb};
    arrival.band = band;
    if (m_settings.method.FollowsChannel())
    {
        if (!m_radio->mobility)
        {
            m_radio->mobility = PeekPointer(m_phy->GetMobility());
        }
        Require(sent.sender->mobility != nullptr && m_radio->mobility != nullptr,
                "a node has no MobilityModel, so its links cannot fade");
        arrival.channel = m_air->GetFading()->Measure(*sent.sender->mobility,
                                                      *m_radio->mobility,
                                                      sent.start,
                                                      band.carrierHz,
                                                      band.widthMhz,
                                                      band.offsetHz);
    }
    return arrival;
}

double
FrameJudge::GetCountedGain(const ModeLink& link) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    return link.GetDilution() *
           (format.rxAntennas == 1
                ? 1
                : std::min(GetArrayGain(format.streams), 1.0 * format.rxAntennas / format.streams));
}

double
FrameJudge::GetOwnSnr(const ModeLink& link, double snr) const
{
    return std::clamp(snr / GetCountedGain(link), 1e-12, 1e12);
}

double
FrameJudge::GetArrayGain(uint32_t streams) const
{
    return std::max(1.0, (m_phy ? m_phy->GetNumberOfAntennas() : 1.0) / streams);
}

double
FrameJudge::Judge(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    return m_settings.method.Judge(*this, link, arrival, stretch);
}

} // namespace ns3::codedofdm

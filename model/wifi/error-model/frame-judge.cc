// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/frame-users-impl.h"
#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/snr-tag.h"

namespace ns3::codedofdm
{

using release::GetWidthMhz;

namespace
{

bool
NeedsWholeFrame(const ModeLink& link, const Stretch& stretch)
{
    return stretch.psduBytes > 0 && (link.NeedsWholeFrame() || stretch.interference != nullptr);
}

/** The L-SIG's verdict has settled that the frame was found, so one that is missed goes again. */
FrameErrors
SendFound(ModeLink& link, const FrameChannel& channel, size_t frameBytes, Random& random)
{
    constexpr int MOST_TRIES = 8;
    FrameErrors errors = link.GetWaveform().Send(channel, frameBytes, random);
    for (int tries = 1; errors.isMissed && tries < MOST_TRIES; ++tries)
    {
        errors = link.GetWaveform().Send(channel, frameBytes, random);
    }
    return errors;
}

} // namespace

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
    if (slowest->GetModulationClass() >= WIFI_MOD_CLASS_ERP_OFDM &&
        slowest->GetModulationClass() <= WIFI_MOD_CLASS_HE)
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
        m_air->ReleaseLosses();
    }
}

void
FrameJudge::Start(uint64_t randomKey)
{
    m_random = Random(randomKey);
    m_air->FindRadios();
    FindManager();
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
    }
}

double
FrameJudge::BeginTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector)
{
    if (SnrTag tag; (m_heardOffsetDb != 0 || m_heard) && psdu.GetHeader(0).IsCtl() &&
                    psdu.GetPayload(0)->PeekPacketTag(tag))
    {
        tag.Set(GetReportedSnr(tag.Get()));
        ConstCast<Packet>(psdu.GetPayload(0))->ReplacePacketTag(tag);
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
    m_heardOffsetDb = sent ? sent->powerOffsetDb : 0;
    m_sentFrames.clear();
    m_heard.reset();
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
    return format.rxAntennas == 1
               ? 1
               : std::min(GetArrayGain(format.streams), 1.0 * format.rxAntennas / format.streams);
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

bool
FrameJudge::Send(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    if (NeedsWholeFrame(link, stretch))
    {
        return SendWhole(link, arrival, stretch);
    }
    // Each stretch goes through the modem as a frame of its own length.
    const auto bytes =
        static_cast<size_t>(std::ceil(stretch.share * static_cast<double>(stretch.frameBytes)));
    const FrameErrors errors = SendFound(link,
                                         GetChannel(link, arrival, stretch.startS, stretch),
                                         std::max<size_t>(bytes, 1),
                                         m_random);
    return errors.bits == 0;
}

bool
FrameJudge::MaySend(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    return !m_settings.method.UsesSinrs(link) ||
           (stretch.isWanted &&
            link.GetAbstraction().GetDoubtDb(GetChannel(link, arrival, stretch.dataStartS, stretch),
                                             stretch.psduBytes) > 0);
}

FramePart
FrameJudge::GetPart(const ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    const bool isWhole = NeedsWholeFrame(link, stretch);
    const size_t firstByte = isWhole ? stretch.firstByte : 0;
    return {GetChannel(link, arrival, isWhole ? stretch.dataStartS : stretch.frameStartS, stretch),
            isWhole ? stretch.psduBytes : stretch.frameBytes,
            firstByte,
            firstByte + stretch.frameBytes,
            stretch.frameId};
}

std::pair<double, std::vector<float>>
FrameJudge::Explain(ModeLink& link, const Arrival& arrival, const Stretch& stretch) const
{
    const double snrDb = link.Estimate(GetPart(link, arrival, stretch)).effectiveSnrDb;
    return {snrDb, link.GetAbstraction().GetSubchannelSinrs()};
}

double
FrameJudge::JudgeLegacySignal(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    if (!link.GetSpec().GetRadio().estimator->findsFrame)
    {
        return Judge(link, arrival, stretch);
    }
    const FrameChannel channel = GetChannel(link, arrival, 0, stretch);
    if (!m_settings.method.UsesSinrs(link))
    {
        return link.GetWaveform().Send(channel, stretch.frameBytes, m_random).isMissed ? 0 : 1;
    }
    return std::pow(1 - link.GetFate({channel, stretch.frameBytes, 0, stretch.frameBytes}).missed,
                    stretch.share);
}

FrameChannel
FrameJudge::GetChannel(const ModeLink& link,
                       const Arrival& arrival,
                       double startS,
                       const Stretch& stretch) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const PairFadingLossModel::Moment& pair = arrival.channel.value();
    if (2 * pair.dopplerHz * format.fftSize > format.sampleRateHz)
    {
        Fail(Phrase::Fill(
            "the nodes' speeds, or {speed}, give a Doppler of {} Hz; allowed: up to half a "
            "subcarrier spacing, {} Hz",
            {Phrase(pair.dopplerHz), Phrase(format.sampleRateHz / format.fftSize / 2)}));
    }
    const AntennaChannel& antennas =
        m_air->GetFading()->GetChannel(pair,
                                       format.txAntennas,
                                       format.rxAntennas,
                                       arrival.band.offsetHz + arrival.unitOffsetHz);
    FrameChannel channel{&antennas.GetFirstProcess(),
                         pair.cycles + pair.dopplerHz * startS,
                         pair.dopplerHz,
                         m_links.GetCfo(format, arrival.offsetHz),
                         GetOwnSnr(link, stretch.snr) / pair.gain};
    channel.clockPpm = arrival.clockPpm;
    channel.antennas = format.HasAntennas() ? &antennas : nullptr;
    channel.isReversed = format.HasAntennas() && pair.isReversed;
    channel.interference = stretch.interference;
    return channel;
}

bool
FrameJudge::SendWhole(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    auto sent = std::find_if(m_sentFrames.begin(), m_sentFrames.end(), [&](const SentFrame& frame) {
        return frame.sender == arrival.sender && std::abs(frame.snr / stretch.snr - 1) < 1e-3 &&
               frame.interferenceVersion == stretch.interferenceVersion;
    });
    if (sent == m_sentFrames.end())
    {
        const FrameChannel channel = GetChannel(link, arrival, stretch.dataStartS, stretch);
        std::vector<bool> wrong(stretch.psduBytes,
                                SendFound(link, channel, stretch.psduBytes, m_random).isMissed);
        const auto& data = link.GetWaveform().GetSentBits();
        const auto& decoded = link.GetWaveform().GetDecodedBits();
        for (size_t bit = 0; bit < data.size(); ++bit)
        {
            if (data[bit] != decoded[bit])
            {
                wrong[bit / 8] = true;
            }
        }
        sent = m_sentFrames.insert(
            sent,
            {arrival.sender, stretch.snr, stretch.interferenceVersion, std::move(wrong)});
    }
    const auto bytes = static_cast<double>(stretch.frameBytes);
    const double before =
        std::min((stretch.startS - stretch.frameStartS) * link.GetDataRateBps() / 8, bytes - 1);
    const auto mpdu = sent->isByteWrong.begin() + static_cast<ptrdiff_t>(stretch.firstByte);
    const auto end =
        mpdu + static_cast<ptrdiff_t>(std::min(bytes, std::ceil(before + stretch.share * bytes)));
    return std::find(mpdu + static_cast<ptrdiff_t>(before), end, true) == end;
}

} // namespace ns3::codedofdm

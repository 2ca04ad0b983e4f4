// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/mode-registry-impl.h"
#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/boolean.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/link-method.h"
#include "ns3/plain-text.h"
#include "ns3/snr-tag.h"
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
IsHtFeatureOn(const WifiPhy& phy, const std::string& attribute)
{
    const auto device = DynamicCast<WifiNetDevice>(phy.GetDevice());
    BooleanValue isOn(false);
    if (device && device->GetHtConfiguration())
    {
        device->GetHtConfiguration()->GetAttributeFailSafe(attribute, isOn);
    }
    return isOn.Get();
}

uint32_t
GetUsualGuardNs(const WifiPhy& phy, WifiModulationClass modulationClass)
{
    const auto device = DynamicCast<WifiNetDevice>(phy.GetDevice());
    if (modulationClass == WIFI_MOD_CLASS_HE && device && device->GetHeConfiguration())
    {
        return release::ToNs(device->GetHeConfiguration()->GetGuardInterval());
    }
    return IsHtFeatureOn(phy, "ShortGuardIntervalSupported") ? 400 : 800;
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
    Require(!m_settings.radio.findsFrame || m_settings.cfoResidual == 1,
            "--cfoResidual=",
            m_settings.cfoResidual,
            ": this radio's receiver corrects the offset itself; allowed: --cfoResidual with the "
            "estimators perfect and ls");
    if (!phy)
    {
        m_store = std::make_shared<LinkStore>();
        return;
    }
    m_air = PeekPointer(SharedAir::Of(phy->GetChannel()));
    m_store = m_air->GetLinks();
    m_radio = &m_air->GetRadio(phy);
    m_radio->judge = m_settings.isOnOwnPhy ? this : nullptr;
    m_radio->transmitter = m_air->Keep(m_settings.radio.transmitter);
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
            GetLink(*slowest, std::min(GetWidthMhz(*m_phy), 20U), 800, false, {m_radio});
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

double
FrameJudge::BeginTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector)
{
    // An answer tells the sender's rate manager the SNR, which it holds against every mode's
    // threshold. Both are therefore those at ns-3's transmit power, before any mode's offset.
    if (SnrTag tag;
        m_heardOffsetDb != 0 && psdu.GetHeader(0).IsCtl() && psdu.GetPayload(0)->PeekPacketTag(tag))
    {
        tag.Set(tag.Get() / FromDb(m_heardOffsetDb));
        ConstCast<Packet>(psdu.GetPayload(0))->ReplacePacketTag(tag);
    }
    const bool hasOffset =
        m_radio->transmitter && txVector.GetModulationClass() >= WIFI_MOD_CLASS_ERP_OFDM;
    return m_radio->powerOffsetDb =
               hasOffset
                   ? GetPayloadLink(txVector.GetMode(), txVector, {m_radio}).GetPowerOffsetDb()
                   : 0;
}

Arrival
FrameJudge::GetArrival(const WifiPsdu* psdu)
{
    const Transmission* sent = m_air->Find(psdu);
    m_heardOffsetDb = sent ? sent->powerOffsetDb : 0;
    m_wrongBytes.clear();
    if (!sent)
    {
        Require(!IsPerLink(m_settings.method),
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
    const double ppm = sent.sender->oscillatorPpm - m_radio->oscillatorPpm;
    Arrival arrival{sent.sender,
                    m_settings.cfoResidual * 1e-6 * ppm * (band.carrierHz + band.offsetHz),
                    sent.isLdpc,
                    m_settings.radio.findsFrame ? ppm : 0,
                    sent.powerOffsetDb};
    if (IsPerLink(m_settings.method))
    {
        if (!m_radio->mobility)
        {
            m_radio->mobility = PeekPointer(m_phy->GetMobility());
        }
        Require(sent.sender->mobility != nullptr && m_radio->mobility != nullptr,
                "a node has no MobilityModel, so its links cannot fade");
        arrival.channel = m_air->GetFading()->GetSample(*sent.sender->mobility,
                                                        *m_radio->mobility,
                                                        sent.start,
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
    // The preamble goes through the amplifier at the back-off of the mode that follows it.
    if (m_settings.radio.findsFrame && IsPerLink(m_settings.method) &&
        txVector.GetModulationClass() < WIFI_MOD_CLASS_HT &&
        m_phy->IsModeSupported(txVector.GetMode()))
    {
        return GetPayloadLink(txVector.GetMode(), txVector, arrival);
    }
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
    const OptionValues* transmitter = arrival.sender ? arrival.sender->transmitter : nullptr;
    const uint64_t frame = uint64_t{payloadMode ? payloadMode->GetUid() : 0} << 32U |
                           widthMhz << 16U | guardNs << 1U | (isLdpc ? 1U : 0U);
    ModeLink*& link = m_links[{frame,
                               transmitter,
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
    // On the mean SNR, the payload's table counts the frames that a real receiver misses.
    if (isPerLink || !isHeader)
    {
        options.radio = m_settings.radio.receiver;
        if (transmitter)
        {
            options.radio.insert(transmitter->begin(), transmitter->end());
        }
    }
    if (!isPerLink && !isHeader && m_settings.radio.tolerancePpm > 0)
    {
        options.radio["tolerancePpm"] = Concat(m_settings.radio.tolerancePpm);
        options.radio["carrier"] = FormatNumber(GetFrequencyHz() / 1e9, 3);
    }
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
    return Judge(m_settings.method, link, arrival, stretch);
}

Verdict
FrameJudge::Judge(ErrorMethod method,
                  ModeLink& link,
                  const Arrival& arrival,
                  const Stretch& stretch)
{
    const auto ofShare = [&stretch](double per) {
        return stretch.share == 1 ? 1 - per : std::pow(1 - per, stretch.share);
    };
    const double snr = std::clamp(stretch.snr, 1e-12, 1e12);
    if (!IsPerLink(method))
    {
        return {ofShare(link.GetMeanPer(ToDb(snr), stretch.frameBytes, stretch.isData))};
    }

    const bool isWhole = stretch.psduBytes > 0 && link.NeedsWholeFrame();
    if (method == ErrorMethod::FADING)
    {
        const size_t firstByte = isWhole ? stretch.firstByte : 0;
        const FrameEstimate estimate = link.Estimate(
            GetChannel(link, arrival, isWhole ? stretch.dataStartS : stretch.frameStartS, snr),
            isWhole ? stretch.psduBytes : stretch.frameBytes,
            firstByte,
            firstByte + stretch.frameBytes);
        return {ofShare(estimate.per),
                estimate.effectiveSnrDb,
                &link.GetAbstraction().GetSubchannelSinrs()};
    }
    if (isWhole)
    {
        return {SendWhole(link, GetChannel(link, arrival, stretch.dataStartS, snr), stretch) ? 1.0
                                                                                             : 0.0};
    }
    // Each stretch goes through the modem as a frame of its own length.
    const auto bytes =
        static_cast<size_t>(std::ceil(stretch.share * static_cast<double>(stretch.frameBytes)));
    const FrameErrors errors = SendFound(link,
                                         GetChannel(link, arrival, stretch.startS, snr),
                                         std::max<size_t>(bytes, 1),
                                         m_random);
    return {errors.bits == 0 ? 1.0 : 0.0};
}

double
FrameJudge::JudgeLegacySignal(ModeLink& link, const Arrival& arrival, const Stretch& stretch)
{
    if (!link.GetSpec().GetRadio().estimator->findsFrame)
    {
        return Judge(link, arrival, stretch).success;
    }
    const FrameChannel channel = GetChannel(link, arrival, 0, std::clamp(stretch.snr, 1e-12, 1e12));
    if (m_settings.method == ErrorMethod::WAVEFORM)
    {
        return link.GetWaveform().Send(channel, stretch.frameBytes, m_random).isMissed ? 0 : 1;
    }
    return std::pow(1 - link.Estimate(channel, stretch.frameBytes, 0, stretch.frameBytes).missed,
                    stretch.share);
}

FrameChannel
FrameJudge::GetChannel(const ModeLink& link,
                       const Arrival& arrival,
                       double startS,
                       double snr) const
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    const PairFadingLossModel::Sample& pair = arrival.channel;
    NS_ASSERT_MSG(pair.fading, "the methods that follow the channel know each frame's sender");
    if (2 * pair.dopplerHz * format.fftSize > format.sampleRateHz)
    {
        Fail("the nodes' speeds, or --speed, give a Doppler of ",
             pair.dopplerHz,
             " Hz; allowed: up to half a subcarrier spacing, ",
             format.sampleRateHz / format.fftSize / 2,
             " Hz");
    }
    FrameChannel channel{pair.fading,
                         pair.cycles + pair.dopplerHz * startS,
                         pair.dopplerHz,
                         GetCfo(format, arrival.offsetHz),
                         snr / pair.gain};
    channel.clockPpm = arrival.clockPpm;
    return channel;
}

bool
FrameJudge::SendWhole(ModeLink& link, const FrameChannel& channel, const Stretch& stretch)
{
    auto sent = std::find_if(m_wrongBytes.begin(), m_wrongBytes.end(), [&](const auto& entry) {
        return std::abs(entry.first / channel.snr - 1) < 1e-3;
    });
    if (sent == m_wrongBytes.end())
    {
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
        sent = m_wrongBytes.emplace(sent, channel.snr, std::move(wrong));
    }
    const auto bytes = static_cast<double>(stretch.frameBytes);
    const double before =
        std::min((stretch.startS - stretch.frameStartS) * link.GetSpec().GetDataRateBps() / 8,
                 bytes - 1);
    const auto mpdu = sent->second.begin() + static_cast<ptrdiff_t>(stretch.firstByte);
    const auto end =
        mpdu + static_cast<ptrdiff_t>(std::min(bytes, std::ceil(before + stretch.share * bytes)));
    return std::find(mpdu + static_cast<ptrdiff_t>(before), end, true) == end;
}

void
FrameJudge::NoteSnr(const Arrival& arrival, uint32_t widthMhz, double snr)
{
    if (arrival.sender && arrival.sender->wantsFeedback)
    {
        auto& snrs = m_meanSnrs[arrival.sender];
        std::rotate(snrs.begin(), snrs.begin() + 1, snrs.end());
        snrs.back() = snr * widthMhz / FromDb(arrival.powerOffsetDb) /
                      (arrival.profile ? arrival.channel.gain : 1);
    }
}

double
FrameJudge::Predict(const Radio& sender, const WifiTxVector& txVector, size_t mpdus)
{
    const auto heard = m_meanSnrs.find(&sender);
    if (heard == m_meanSnrs.end())
    {
        return 0;
    }
    const ErrorMethod method =
        IsPerLink(m_settings.method) ? ErrorMethod::FADING : m_settings.method;
    const auto getSuccess = [&](WifiMode mode, uint32_t widthMhz, size_t bytes, size_t count) {
        const Arrival arrival = GetArrival(
            {nullptr, &sender, Simulator::Now(), FrameBand::Of(*sender.phy, widthMhz), false});
        ModeLink& link = GetPayloadLink(mode, txVector, arrival);
        const double snr = *std::max_element(heard->second.begin(), heard->second.end()) /
                           widthMhz * FromDb(link.GetPowerOffsetDb()) *
                           (arrival.profile ? arrival.channel.gain : 1);
        // The middle MPDU of each quarter stands for it. The very first would flatter a mode that
        // loses the rest to a stale estimate.
        const size_t samples = std::min<size_t>(count, 4);
        double success = 0;
        for (size_t i = 0; i < samples; ++i)
        {
            const size_t firstByte = (2 * i + 1) * count / (2 * samples) * bytes;
            const double startS =
                8.0 * static_cast<double>(firstByte) / link.GetSpec().GetDataRateBps();
            success += Judge(method,
                             link,
                             arrival,
                             {bytes,
                              1,
                              startS,
                              startS,
                              snr,
                              bytes == FULL_FRAME_BYTES,
                              count * bytes,
                              firstByte})
                           .success;
        }
        return success / static_cast<double>(samples);
    };
    const WifiMode mode = txVector.GetMode();
    const double success = getSuccess(mode, GetWidthMhz(txVector), FULL_FRAME_BYTES, mpdus);
    const bool mayOutdoAnswer =
        mode.GetModulationClass() >= WIFI_MOD_CLASS_HT && FindScheme(mode) && success > 0;
    return mayOutdoAnswer
               ? success * getSuccess(GetAnswerMode(mode),
                                      release::ANSWERS_ON_20_MHZ ? 20 : GetWidthMhz(txVector),
                                      BLOCK_ACK_BYTES,
                                      1)
               : success;
}

std::optional<double>
FrameJudge::GetThresholdDb(WifiMode mode, const WifiTxVector& txVector)
{
    if (const std::string* scheme = FindScheme(mode);
        scheme && m_settings.isOnOwnPhy && mode.GetModulationClass() >= WIFI_MOD_CLASS_HT &&
        !m_air->IsUsualFrame(mode.GetModulationClass(), GetWidthMhz(txVector)))
    {
        // The Ideal manager asks about a hundred kinds of frame, and some schemes need a table for
        // each. A kind that is the usual one of no device here has the threshold of this PHY's own.
        const WifiModulationClass newest = m_phy->GetMcsList().back().GetModulationClass();
        const auto stock = GetStockMcsList(newest);
        WifiTxVector usual = txVector;
        usual.SetChannelWidth(m_phy->GetChannelWidth());
        release::SetGuardNs(usual, GetUsualGuardNs(*m_phy, newest));
        if (mode.GetMcsValue() < stock.size())
        {
            return GetThresholdDb(RegisterMcs(*scheme, stock[mode.GetMcsValue()]), usual);
        }
    }
    // The peer is taken to have this device's radio. One that finds the frame removes the offset.
    Arrival worst{m_radio};
    if (m_air && !m_settings.radio.findsFrame)
    {
        worst.offsetHz =
            m_settings.cfoResidual * 1e-6 * m_air->GetWidestOffsetPpm(*m_radio) * GetFrequencyHz();
    }
    worst.isLdpc = m_phy && IsHtFeatureOn(*m_phy, "LdpcSupported");
    const double dopplerHz =
        IsPerLink(m_settings.method) ? m_air->GetFading()->GetLeastDopplerHz(GetFrequencyHz()) : 0;
    const auto getThreshold = [&](ModeLink& link, bool isData) {
        const double cfo = GetCfo(link.GetSpec().GetFormat(), worst.offsetHz);
        return link.GetThreshold(RoundToTwoDigits(cfo), RoundToTwoDigits(dopplerHz), isData);
    };
    const auto find = [&](ModeLink& link, bool isData) {
        const auto receivedDb = getThreshold(link, isData).snrDb;
        return receivedDb ? std::optional(*receivedDb - link.GetPowerOffsetDb()) : std::nullopt;
    };
    ModeLink& link = GetPayloadLink(mode, txVector, worst);
    const auto thresholdDb = find(link, true);
    if (!thresholdDb || !m_settings.isOnOwnPhy)
    {
        return thresholdDb;
    }
    // Clipped peaks and a stale estimate give modes a floor, which may cost more than the rate
    // gains. An aggregate shares the cost of getting the channel.
    const bool isMcs = mode.GetModulationClass() >= WIFI_MOD_CLASS_HT;
    const auto getFramesASecond = [&](ModeLink& candidate) {
        return (1 - getThreshold(candidate, true).floor) /
               (8.0 * FULL_FRAME_BYTES / candidate.GetSpec().GetDataRateBps() +
                (isMcs ? 0 : EXCHANGE_OVERHEAD_S));
    };
    const auto modes = isMcs ? m_phy->GetMcsList(mode.GetModulationClass())
                             : m_phy->GetModeList(mode.GetModulationClass());
    const auto isBetter = [&](WifiMode other) {
        ModeLink& rival = GetPayloadLink(other, txVector, worst);
        return rival.GetSpec().GetDataRateBps() < link.GetSpec().GetDataRateBps() &&
               getFramesASecond(rival) > getFramesASecond(link);
    };
    if (const auto own = std::find(modes.begin(), modes.end(), mode);
        getThreshold(link, true).floor > 0 && own != modes.end() &&
        std::any_of(modes.begin(), own, isBetter))
    {
        return std::nullopt;
    }
    const double widthMhz = link.GetSpec().GetFormat().sampleRateHz / 1e6;
    if (isMcs && FindScheme(mode))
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

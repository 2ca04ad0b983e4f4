// SPDX-License-Identifier: GPL-2.0-only

#include "../mode/frame-users-impl.h"
#include "../ns3-releases-impl.h"
#include "ppdu-follower-impl.h"

#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/wifi-net-device.h"

#include <utility>

namespace ns3::codedofdm
{
namespace
{

/** An SINR that is this near to the SNR has no interferer worth a look. */
constexpr double CLEAN_SHARE = 0.95;

/** As ns-3 counts a resource unit's noise: 2 MHz for 26 tones, and 20 for 242. */
double
GetUnitWidthMhz(uint32_t tones)
{
    return tones < 242 ? 2 * (tones / 26) : 20 * (tones / 242); // NOLINT(bugprone-integer-division)
}

/** Of an 802.11ax frame. */
double
GetWholeTones(uint32_t widthMhz)
{
    return widthMhz < 80 ? 12.1 * widthMhz : 12.45 * widthMhz;
}

} // namespace

uint32_t
GetNodeId(const WifiPhy& phy)
{
    // WAVE and ns-3.35 give a device its node only after they have set up the PHY.
    const auto device = phy.GetDevice();
    return device && device->GetNode() ? device->GetNode()->GetId() : UINT32_MAX;
}

void
PpduFollower::Payload::TakeMpdu(size_t index)
{
    index = std::min(index, psdu->GetNMpdus() - 1);
    mpduBytes = psdu->IsAggregate() ? psdu->GetAmpduSubframeSize(index) : psdu->GetSize();
    isData = psdu->GetHeader(index).IsData();
    packet = PeekPointer(psdu->GetPayload(index));
}

Stretch
PpduFollower::Payload::GetStretch(double share, double startS, double snr) const
{
    const size_t psduBytes = std::clamp<size_t>(psdu->GetSize(), mpduBytes, MAX_FRAME_BYTES);
    return {mpduBytes,
            share,
            mpduStartS,
            startS,
            snr,
            isData,
            isWanted,
            Failure::IF_FOUND,
            psduBytes,
            std::min(firstByte, psduBytes - mpduBytes),
            dataStartS};
}

PpduFollower::PpduFollower(FrameJudge& judge,
                           const TracedCallback<const CodedOfdmFrameInfo&>& trace)
    : m_judge(judge),
      m_trace(trace),
      m_hearsBySubcarrier(judge.GetSettings().method.FollowsChannel() &&
                          !judge.GetSettings().hasFlatInterference)
{
}

double
PpduFollower::Judge(const Event& reception, const Chunk& chunk)
{
    if (&reception != m_event || reception.GetStartTime() != m_start)
    {
        Begin(reception);
    }
    return chunk.field == WIFI_PPDU_FIELD_DATA ? JudgePayload(GetPayload(reception, chunk), chunk)
                                               : JudgeField(reception, chunk);
}

void
PpduFollower::Begin(const Event& reception)
{
    m_event = &reception;
    m_start = reception.GetStartTime();
    m_arrival = m_judge.BeginReception(PeekPointer(reception.GetPpdu()->GetPsdu()));
    m_isWanted = reception.GetPpdu()->GetType() != WIFI_PPDU_TYPE_SU ||
                 IsWanted(*reception.GetPpdu()->GetPsdu());
    m_payloads.clear();
    m_fieldAmid.reset();
    NS_LOG_STATIC_TEMPLATE_DEFINE("CodedOfdmErrorRateModel");
    NS_LOG_DEBUG("PPDU " << reception.GetPpdu()->GetUid() << " from node "
                         << (m_arrival.sender ? GetNodeId(*m_arrival.sender->phy) : UINT32_MAX)
                         << ": offset " << m_arrival.offsetHz << " Hz, Doppler "
                         << (m_arrival.channel ? m_arrival.channel->dopplerHz : 0) << " Hz");
}

double
PpduFollower::GetCleanSnr(double powerW, double widthMhz, uint32_t streams) const
{
    return m_judge.GetArrayGain(streams) * powerW /
           (release::GetNoiseDensity(*m_judge.GetRadio()->phy) * widthMhz);
}

double
PpduFollower::JudgeField(const Event& reception, const Chunk& chunk)
{
    // ns-3 counts the bits of the later signal fields at the rate of the whole channel.
    constexpr size_t SIGNAL_FIELD_BYTES = 3;
    const WifiTxVector& txVector = chunk.txVector;
    const double frameMhz = release::GetWidthMhz(txVector);
    const double bits = (chunk.bits + 1) /
                        (chunk.mode.GetModulationClass() >= WIFI_MOD_CLASS_HT ? frameMhz / 20 : 1);
    const bool listsUsers = chunk.field == WIFI_PPDU_FIELD_SIG_B && txVector.IsMu();
    ModeLink& link = listsUsers
                         ? m_judge.GetLinks().GetPayloadLink(chunk.mode, {}, {m_arrival.sender})
                         : m_judge.GetLinks().GetHeaderLink(txVector, m_arrival);
    const size_t bytes = listsUsers ? static_cast<size_t>(std::ceil(bits / 8)) : SIGNAL_FIELD_BYTES;
    const double share = bits / (8 * static_cast<double>(bytes));
    // A receiver that finds frames itself may miss one altogether, which the L-SIG stands for.
    const bool mayMiss = chunk.field == WIFI_PPDU_FIELD_NON_HT_HEADER &&
                         link.GetSpec().GetRadio().estimator->findsFrame;
    const Stretch stretch{bytes,
                          std::abs(share - 1) < 0.05 ? 1 : share,
                          0,
                          0,
                          chunk.snr,
                          false,
                          m_isWanted,
                          mayMiss ? Failure::MISSED : Failure::IF_FOUND};
    // The stations of an uplink frame send one preamble together, which has no one sender.
    if (m_hearsBySubcarrier && m_isWanted && !txVector.IsUlMu() &&
        !(m_fieldAmid && m_fieldAmid->first == chunk.field))
    {
        const double widthMhz = link.GetSpec().GetFormat().sampleRateHz / 1e6;
        const double powerW = release::GetPowerW(reception) * widthMhz /
                              std::min<double>(m_arrival.band.widthMhz,
                                               release::GetWidthMhz(*m_judge.GetRadio()->phy));
        const double cleanSnr = GetCleanSnr(powerW, widthMhz, 1);
        if (chunk.snr < CLEAN_SHARE * cleanSnr)
        {
            const double nowS = ToSeconds(Simulator::Now());
            const double fromS =
                nowS - ToSeconds(WifiPhy::GetStaticPhyEntity(txVector.GetModulationClass())
                                     ->GetDuration(chunk.field, txVector));
            const double centreHz = FrameBand::Of(*m_judge.GetRadio()->phy, 20).carrierHz;
            m_fieldAmid = {chunk.field, std::nullopt};
            m_fieldInterference.Clear();
            if (m_fieldInterference.Gather(m_judge,
                                           {reception,
                                            link,
                                            m_arrival,
                                            SU_STA_ID,
                                            false,
                                            centreHz,
                                            widthMhz,
                                            powerW,
                                            fromS,
                                            fromS,
                                            nowS}))
            {
                Stretch amid{bytes, 1, 0, 0, cleanSnr, false, true, stretch.failure};
                amid.interference = &m_fieldInterference.Get();
                m_fieldAmid->second = m_judge.Judge(link, m_arrival, amid);
            }
        }
    }
    const bool isAmid = m_fieldAmid && m_fieldAmid->first == chunk.field && m_fieldAmid->second;
    const double success = isAmid ? std::pow(*m_fieldAmid->second, stretch.share)
                                  : m_judge.Judge(link, m_arrival, stretch);
    NS_LOG_STATIC_TEMPLATE_DEFINE("CodedOfdmErrorRateModel");
    NS_LOG_DEBUG(chunk.field << ": SINR " << ToDb(chunk.snr) << " dB, success " << success);
    return success;
}

const Event&
PpduFollower::FindUserSignal(const Event& reception, uint16_t staId) const
{
    std::vector<const Event*> signals;
    release::ListSignals(*m_judge.GetRadio()->phy, reception, signals);
    const auto frame = reception.GetPpdu();
    const Event* last = &reception;
    for (const Event* signal : signals)
    {
        const auto ppdu = signal->GetPpdu();
        if (ppdu->GetType() == frame->GetType() && ppdu->GetUid() == frame->GetUid() &&
            (ppdu->GetType() == WIFI_PPDU_TYPE_DL_MU || ppdu->GetStaId() == staId))
        {
            last = signal;
        }
    }
    return *last;
}

PpduFollower::Payload&
PpduFollower::GetPayload(const Event& reception, const Chunk& chunk)
{
    for (auto& [staId, payload] : m_payloads)
    {
        if (staId == chunk.staId)
        {
            return payload;
        }
    }
    const WifiTxVector& txVector = chunk.txVector;
    Payload& payload = m_payloads.emplace_back(chunk.staId, Payload()).second;
    payload.signal = &reception;
    payload.start = m_start;
    payload.arrival = m_arrival;
    payload.mode = chunk.mode;
    payload.kind = FrameKind::Of(txVector, chunk.staId);
    payload.bpsAStream =
        static_cast<double>(chunk.mode.GetDataRate(txVector, chunk.staId)) / payload.kind.streams;
    payload.mpduEndS = payload.dataStartS = GetHeaderDurationS(txVector);
    if (txVector.IsMu())
    {
        const WifiPhy& phy = *m_judge.GetRadio()->phy;
        payload.signal = &FindUserSignal(reception, chunk.staId);
        const auto ppdu = payload.signal->GetPpdu();
        payload.start = payload.signal->GetEndTime() - ppdu->GetTxDuration();
        if (const Transmission* sent = m_judge.GetAir().Find(PeekPointer(ppdu->GetPsdu())))
        {
            payload.arrival = m_judge.GetArrival(*sent);
            payload.mode = GetUserMode(*sent->sender->phy, txVector, chunk.staId);
        }
        payload.arrival.unitOffsetHz = GetUnitOffsetHz(phy, txVector, chunk.staId);
        payload.isForeign =
            payload.mode.GetUid() != GetUserMode(phy, txVector, chunk.staId).GetUid();
    }
    payload.psdu = GetUserPsdu(*payload.signal->GetPpdu(), chunk.staId);
    payload.isWanted = txVector.IsMu() ? IsWanted(*payload.psdu) : m_isWanted;
    return payload;
}

double
PpduFollower::JudgePayload(Payload& payload, const Chunk& chunk)
{
    if (payload.isForeign)
    {
        return 0;
    }
    payload.link =
        payload.link
            ? payload.link
            : &m_judge.GetLinks().GetPayloadLink(payload.mode, payload.kind, payload.arrival);
    ModeLink& link = *payload.link;
    const double nowS = ToSeconds(Simulator::Now() - payload.start);
    const bool isNewMpdu = nowS > payload.mpduEndS;
    if (isNewMpdu)
    {
        payload.firstByte += payload.mpduBytes;
        payload.TakeMpdu(payload.mpdus++);
        payload.mpduStartS = std::exchange(payload.mpduEndS, nowS);
        payload.bitsJudged = 0;
        payload.chunks = 0;
        payload.success = 1;
        payload.amid.reset();
    }
    if (payload.mpdus == 0)
    {
        // Later releases ask about the MAC header alone, as the payload starts.
        const auto bytes = static_cast<size_t>(std::ceil(chunk.bits * payload.kind.streams / 8));
        return m_judge.Judge(link, payload.arrival, {bytes, 1, nowS, nowS, chunk.snr, false});
    }
    if (isNewMpdu && payload.mpdus == 1)
    {
        m_judge.NotePayload(payload.arrival, chunk.txVector, *payload.psdu, chunk.snr);
    }

    const double wholeBits = payload.bpsAStream * (payload.mpduEndS - payload.mpduStartS);
    const double share = chunk.bits + 2 >= wholeBits ? 1 : chunk.bits / wholeBits;
    if (isNewMpdu && m_hearsBySubcarrier && payload.isWanted)
    {
        Listen(payload, link, chunk, share == 1);
    }
    const Stretch stretch = payload.amid.value_or(
        payload.GetStretch(share,
                           payload.mpduStartS + payload.bitsJudged / payload.bpsAStream,
                           chunk.snr));
    const double success = payload.amid ? std::pow(payload.amidSuccess, share)
                                        : m_judge.Judge(link, payload.arrival, stretch);
    NS_LOG_STATIC_TEMPLATE_DEFINE("CodedOfdmErrorRateModel");
    NS_LOG_DEBUG("MPDU " << payload.mpdus << " of " << payload.mpduBytes << " bytes in "
                         << payload.mode << ", share " << share << ": SINR " << ToDb(chunk.snr)
                         << " dB, success " << success);
    NS_ASSERT_MSG(success >= 0 && success <= 1, "not a chance: " << success);
    payload.bitsJudged += chunk.bits;
    if (!m_trace.IsEmpty())
    {
        Record(payload, link, stretch, chunk.snr, success);
        if (payload.bitsJudged + 2 * static_cast<double>(payload.chunks + 1) >= wholeBits)
        {
            payload.bitsJudged = 0;
            payload.info.isDelivered =
                release::PeekDraw(*m_judge.GetRadio()->phy) > payload.info.per;
            m_trace(payload.info);
        }
    }
    return success;
}

void
PpduFollower::Listen(Payload& payload, ModeLink& link, const Chunk& chunk, bool isOneChunk)
{
    const FrameBand& band = payload.arrival.band;
    const uint32_t unitTones = payload.kind.unitTones;
    double widthMhz = link.GetSpec().GetFormat().sampleRateHz / 1e6;
    double powerW = release::GetPowerW(*payload.signal);
    if (unitTones > 0)
    {
        widthMhz = GetUnitWidthMhz(unitTones);
        powerW *= chunk.txVector.IsUlMu() ? 1 : unitTones / GetWholeTones(band.widthMhz);
    }
    else
    {
        powerW *= widthMhz /
                  std::min<double>(band.widthMhz, release::GetWidthMhz(*m_judge.GetRadio()->phy));
    }
    // ns-3's SINR knows nothing of what leaks into a resource unit.
    const double cleanSnr = GetCleanSnr(powerW, widthMhz, payload.kind.streams);
    if (isOneChunk && unitTones == 0 && chunk.snr >= CLEAN_SHARE * cleanSnr)
    {
        return;
    }
    // A non-HT frame that fills a wider channel is received on the primary 20 MHz.
    const double centreHz = unitTones == 0 && widthMhz < band.widthMhz
                                ? FrameBand::Of(*m_judge.GetRadio()->phy, 20).carrierHz
                                : band.carrierHz + band.offsetHz + payload.arrival.unitOffsetHz;
    const double startS = ToSeconds(payload.start);
    if (payload.interference.Gather(m_judge,
                                    {*payload.signal,
                                     link,
                                     payload.arrival,
                                     chunk.staId,
                                     true,
                                     centreHz,
                                     widthMhz,
                                     powerW,
                                     startS + payload.dataStartS,
                                     startS + payload.mpduStartS,
                                     startS + payload.mpduEndS}))
    {
        payload.amid = payload.GetStretch(1, payload.mpduStartS, cleanSnr);
        payload.amid->interference = &payload.interference.Get();
        payload.amid->interferenceVersion = payload.interference.GetVersion();
        const double fromS = startS + payload.mpduStartS;
        payload.amid->steadyS = payload.interference.GetNextChangeS(fromS) - fromS;
        payload.amidSuccess = m_judge.Judge(link, payload.arrival, *payload.amid);
    }
}

bool
PpduFollower::IsWanted(const WifiPsdu& psdu) const
{
    const Mac48Address addressee = psdu.GetHeader(0).GetAddr1();
    return addressee.IsGroup() || addressee == release::GetAddress(*m_judge.GetRadio()->phy);
}

void
PpduFollower::Record(Payload& payload,
                     ModeLink& link,
                     const Stretch& stretch,
                     double snr,
                     double success)
{
    CodedOfdmFrameInfo& info = payload.info;
    payload.success *= success;
    if (payload.chunks++ == 0 || ToDb(snr) < info.snrDb)
    {
        const Radio* sender = payload.arrival.sender;
        info = {sender ? GetNodeId(*sender->phy) : UINT32_MAX,
                GetNodeId(*m_judge.GetRadio()->phy),
                payload.mode,
                static_cast<uint32_t>(payload.mpduBytes),
                payload.isData,
                ToDb(snr),
                std::nullopt,
                0,
                {},
                payload.packet->GetUid()};
        if (m_judge.GetSettings().tracesChannel)
        {
            info.subcarrierGains =
                m_judge.GetVerdicts().GetSubcarrierGains(link, payload.arrival, stretch);
        }
        if (m_judge.GetSettings().method.Predicts())
        {
            std::tie(info.effectiveSnrDb, info.subchannelSinrs) =
                m_judge.GetVerdicts().Explain(link, payload.arrival, stretch);
        }
    }
    info.per = 1 - payload.success;
}

double
PpduFollower::GetHeaderDurationS(const WifiTxVector& txVector)
{
    if (txVector.GetModulationClass() != WIFI_MOD_CLASS_OFDM)
    {
        return ToSeconds(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector));
    }
    const auto [known, isNew] = m_ofdmHeadersS.try_emplace(release::GetWidthMhz(txVector), 0);
    if (isNew)
    {
        known->second = ToSeconds(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector));
    }
    return known->second;
}

} // namespace ns3::codedofdm

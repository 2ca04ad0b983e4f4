// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/boolean.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/wifi-net-device.h"

namespace ns3::codedofdm
{

using release::GetWidthMhz;

namespace
{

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

void
FrameJudge::NotePayload(const Arrival& arrival,
                        const WifiTxVector& txVector,
                        const WifiPsdu& psdu,
                        double snr)
{
    const Radio* sender = arrival.sender;
    if (IdealAdvisor* advisor = sender && psdu.GetHeader(0).IsCtl() ? FindAdvisor() : nullptr;
        advisor && (psdu.GetAddr1().IsGroup() || psdu.GetAddr1() == release::GetAddress(*m_phy)))
    {
        advisor->OnAnswer(psdu, arrival, snr * GetWidthMhz(txVector));
    }
    if (sender && sender->wantsFeedback && !txVector.IsMu())
    {
        const FrameKind kind = FrameKind::Of(txVector);
        auto& snrs = m_meanSnrs[arrival.sender];
        std::rotate(snrs.begin(), snrs.begin() + 1, snrs.end());
        snrs.back() = snr / GetArrayGain(kind.streams) *
                      std::min(kind.widthMhz, GetWidthMhz(*m_phy)) / FromDb(arrival.powerOffsetDb) /
                      (arrival.channel ? arrival.channel->gain : 1);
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

    const auto getSuccess = [&](WifiMode mode, uint32_t widthMhz, size_t bytes, size_t count) {
        const Arrival arrival = GetArrival({nullptr,
                                            &sender,
                                            Simulator::Now(),
                                            Time(),
                                            FrameBand::Of(*sender.phy, widthMhz),
                                            false});
        const FrameKind kind = mode == txVector.GetMode() ? FrameKind::Of(txVector) : FrameKind();
        ModeLink& link = m_links.GetPayloadLink(mode, kind, arrival);

        const double snr = *std::max_element(heard->second.begin(), heard->second.end()) /
                           widthMhz * FromDb(link.GetPowerOffsetDb()) * GetArrayGain(kind.streams) *
                           (arrival.channel ? arrival.channel->gain : 1);
        // The middle MPDU of each quarter stands for it. The very first would flatter a mode that
        // loses the rest to a stale estimate.
        const size_t samples = std::min<size_t>(count, 4);
        double success = 0;
        for (size_t i = 0; i < samples; ++i)
        {
            const size_t firstByte = (2 * i + 1) * count / (2 * samples) * bytes;
            const double startS = 8.0 * static_cast<double>(firstByte) / link.GetDataRateBps();
            success += 1 - m_settings.method.Foretell(*this,
                                                      link,
                                                      arrival,
                                                      {bytes,
                                                       1,
                                                       startS,
                                                       startS,
                                                       snr,
                                                       bytes == FULL_FRAME_BYTES,
                                                       true,
                                                       Failure::IF_FOUND,
                                                       count * bytes,
                                                       firstByte});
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

ModeLink&
FrameJudge::GetWorstLink(WifiMode mode, const FrameKind& kind)
{
    return m_links.GetPayloadLink(mode, kind, GetWorstArrival(kind));
}

Arrival
FrameJudge::GetWorstArrival(const FrameKind& kind) const
{
    // The peer is taken to have this device's radio, and the fewest antennas of any that can take
    // the frame. One that finds the frame removes the offset.
    Arrival worst{m_radio};
    worst.rxAntennas = m_air ? m_air->GetFewestAntennas(*m_radio, kind.streams) : 0;
    if (m_air && !m_settings.radio.findsFrame)
    {
        worst.offsetHz = m_settings.cfoResidual * 1e-6 * m_air->GetWidestOffsetPpm(*m_radio) *
                         m_links.GetFrequencyHz();
    }
    worst.isLdpc = m_phy && IsHtFeatureOn(*m_phy, "LdpcSupported");
    return worst;
}

double
FrameJudge::GetReportedDb(ModeLink& link)
{
    const SymbolFormat& format = link.GetSpec().GetFormat();
    return ToDb(link.GetDilution() * format.rxAntennas / format.streams) - link.GetPowerOffsetDb();
}

std::optional<double>
FrameJudge::GetThresholdDb(WifiMode mode, const WifiTxVector& txVector)
{
    if (const IdealAdvisor* advisor = FindAdvisor(); advisor && advisor->DefersThresholds())
    {
        return IdealAdvisor::UNKNOWN_THRESHOLD_DB;
    }
    const std::pair key{mode.GetUid(), FrameKind::Of(txVector).GetKey()};
    const auto known = m_thresholdsDb.find(key);
    return known != m_thresholdsDb.end() ? known->second
                                         : m_thresholdsDb[key] = FindThresholdDb(mode, txVector);
}

std::optional<double>
FrameJudge::FindThresholdDb(WifiMode mode, const WifiTxVector& txVector)
{
    const FrameKind kind = FrameKind::Of(txVector);
    const Arrival worst = GetWorstArrival(kind);
    const double dopplerHz = m_settings.method.FollowsChannel()
                                 ? m_air->GetFading()->GetLeastDopplerHz(m_links.GetFrequencyHz())
                                 : 0;
    const auto getThreshold = [&](ModeLink& link, bool isData) {
        const double cfo = m_links.GetCfo(link.GetSpec().GetFormat(), worst.offsetHz);
        return m_settings.method.GetThreshold(link,
                                              RoundToTwoDigits(cfo),
                                              RoundToTwoDigits(dopplerHz),
                                              isData);
    };
    const auto find = [&](ModeLink& link, bool isData) {
        const auto receivedDb = getThreshold(link, isData).snrDb;
        return receivedDb ? std::optional(*receivedDb + GetReportedDb(link)) : std::nullopt;
    };
    ModeLink& link = m_links.GetPayloadLink(mode, kind, worst);
    const auto thresholdDb = find(link, true);
    if (!thresholdDb || !m_settings.isOnOwnPhy)
    {
        return thresholdDb;
    }
    // Clipped peaks and a stale estimate give modes a floor, which may cost more than the rate
    // gains. An aggregate shares the cost of getting the channel.
    const bool isMcs = mode.GetModulationClass() >= WIFI_MOD_CLASS_HT;
    const auto getFramesASecond = [&](ModeLink& candidate, bool countsFloor) {
        return (1 - (countsFloor ? getThreshold(candidate, true).floor : 0)) /
               (8.0 * FULL_FRAME_BYTES / candidate.GetDataRateBps() +
                (isMcs ? 0 : EXCHANGE_OVERHEAD_S));
    };
    const auto modes = isMcs ? m_phy->GetMcsList(mode.GetModulationClass())
                             : m_phy->GetModeList(mode.GetModulationClass());
    const auto isBetter = [&](WifiMode other) {
        ModeLink& rival = m_links.GetPayloadLink(other, kind, worst);
        return rival.GetSpec().GetDataRateBps() < link.GetDataRateBps() &&
               getFramesASecond(rival, false) > getFramesASecond(link, true) &&
               getFramesASecond(rival, true) > getFramesASecond(link, true);
    };
    if (const auto own = std::find(modes.begin(), modes.end(), mode);
        getThreshold(link, true).floor > 0.01 && own != modes.end() &&
        std::any_of(modes.begin(), own, isBetter))
    {
        return std::nullopt;
    }
    const double widthMhz = link.GetSpec().GetFormat().sampleRateHz / 1e6;
    if (isMcs && FindScheme(mode))
    {
        // A scheme can outdo the plain OFDM that answers it. Where the answer has a floor, every
        // mode fares badly, and the data alone decides.
        const auto answerDb = find(m_links.GetPayloadLink(GetAnswerMode(mode), {}, worst), false);
        const double narrowerDb = release::ANSWERS_ON_20_MHZ ? ToDb(widthMhz / 20) : 0;
        return std::max(*thresholdDb,
                        answerDb.value_or(*thresholdDb) - narrowerDb - ToDb(kind.streams));
    }
    // The Ideal manager takes 802.11p's modes for 20 MHz wide, and lowers the SNR that it saw to
    // match.
    return *thresholdDb - ToDb(std::max(1.0, std::min(GetWidthMhz(txVector), 20U) / widthMhz));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/double.h"
#include "ns3/snr-tag.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3::codedofdm
{

using release::GetIdealThresholds;
using release::GetWidthMhz;

namespace
{

constexpr double LONGEST_DATA_S = 5.4e-3;
constexpr size_t MOST_MPDUS = 64; ///< of the usual Block Ack window

/** Coarse steps, so that few cases are worked out. */
double
RoundInOctaves(double value, double stepsAnOctave)
{
    return std::exp2(std::round(std::log2(value) * stepsAnOctave) / stepsAnOctave);
}

WifiModulationClass
GetNewestClass(const WifiPhy& phy)
{
    return phy.GetNMcs() > 0 ? phy.GetMcsList().back().GetModulationClass() : WIFI_MOD_CLASS_OFDM;
}

} // namespace

IdealAdvisor*
IdealAdvisor::Of(FrameJudge& judge, const release::MacLink& link)
{
    auto* manager = dynamic_cast<IdealWifiManager*>(link.manager);
    if (manager == nullptr)
    {
        return nullptr;
    }
    std::shared_ptr<IdealAdvisor>& advisor = judge.GetAir().GetAdvisor(manager);
    if (!advisor)
    {
        UintegerValue bytes(0);
        link.mac->GetAttributeFailSafe("BE_MaxAmpduSize", bytes);
        advisor = std::make_shared<IdealAdvisor>(judge, *manager, bytes.Get());
    }
    advisor->m_judge = &judge;
    return advisor.get();
}

IdealAdvisor::IdealAdvisor(FrameJudge& judge, IdealWifiManager& manager, size_t mostAmpduBytes)
    : m_judge(&judge),
      m_manager(manager),
      m_mostAmpduBytes(mostAmpduBytes),
      // The other thresholds cost nothing, or need not rise with the mode's rate.
      m_isLazy(judge.GetSettings().method.FollowsChannel() ||
               (judge.GetSettings().method.ReadsTable() && judge.GetSettings().table.empty() &&
                judge.GetSettings().channel != "awgn"))
{
    if (m_isLazy)
    {
        m_start = Simulator::ScheduleNow(+[] {});
    }
}

void
IdealAdvisor::OnTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector)
{
    m_txVector = txVector;
    m_bytes = psdu.GetSize();
    m_mpdus = psdu.GetNMpdus();
    m_wasData = psdu.GetHeader(0).IsData();
    if (psdu.GetHeader(0).IsRts() && !std::exchange(m_sendsRts, true))
    {
        for (Rung& rung : GetLadder(WIFI_MOD_CLASS_OFDM, 0))
        {
            Allows(rung, 0);
        }
    }
}

IdealAdvisor::Ladder&
IdealAdvisor::GetLadder(WifiModulationClass modulationClass, uint32_t widthMhz)
{
    const auto& thresholds = GetIdealThresholds(m_manager);
    if (std::exchange(m_thresholdCount, thresholds.size()) != thresholds.size())
    {
        m_ladders.clear();
        m_lowered.clear();
    }
    const bool hasMcs = modulationClass >= WIFI_MOD_CLASS_HT;
    const auto [entry, isNew] = m_ladders.try_emplace({modulationClass, hasMcs ? widthMhz : 0});
    Ladder& ladder = entry->second;
    for (size_t place = 0; isNew && place < thresholds.size(); ++place)
    {
        const WifiTxVector& own = thresholds[place].second;
        const WifiModulationClass ownClass = own.GetModulationClass();
        if (hasMcs ? ownClass == modulationClass && GetWidthMhz(own) == widthMhz && own.IsValid()
                   : ownClass < WIFI_MOD_CLASS_HT && ownClass >= WIFI_MOD_CLASS_ERP_OFDM)
        {
            ladder.push_back({place, m_isLazy ? 0 : 2});
        }
    }
    const auto getRate = [&](const Rung& rung) {
        return thresholds[rung.place].second.GetMode().GetDataRate(thresholds[rung.place].second);
    };
    if (isNew)
    {
        std::stable_sort(ladder.begin(), ladder.end(), [&](const Rung& a, const Rung& b) {
            return getRate(a) > getRate(b);
        });
    }
    return ladder;
}

IdealAdvisor::Ladder&
IdealAdvisor::GetLadder(const Radio& peer)
{
    const WifiPhy& phy = *m_judge->GetRadio()->phy;
    const auto [known, isNew] = m_classes.try_emplace(&peer, WIFI_MOD_CLASS_OFDM);
    if (isNew)
    {
        known->second = std::min(GetNewestClass(phy), GetNewestClass(*peer.phy));
    }
    return GetLadder(known->second,
                     std::min({GetWidthMhz(phy),
                               GetWidthMhz(*peer.phy),
                               known->second == WIFI_MOD_CLASS_HT ? 40 : UINT32_MAX}));
}

double
IdealAdvisor::GetDensity(const Rung& rung) const
{
    const auto& [threshold, txVector] = GetIdealThresholds(m_manager)[rung.place];
    return threshold * GetWidthMhz(txVector) * txVector.GetNss();
}

bool
IdealAdvisor::Allows(Rung& rung, double density)
{
    auto& [threshold, txVector] = GetIdealThresholds(m_manager)[rung.place];
    if (rung.knowledge == 0)
    {
        // No mode radiates so much more than plain OFDM's slowest, and 802.11p's count as wider.
        constexpr double MOST_POWER_DB = 3;
        ModeLink& link = m_judge->GetWorstLink(txVector.GetMode(), FrameKind::Of(txVector));
        const SymbolFormat& format = link.GetSpec().GetFormat();
        const bool isPlain = link.GetSpec().GetOptions().scheme == "ofdm";
        threshold = FromDb(link.GetLeastThresholdDb() - (isPlain ? 0 : MOST_POWER_DB)) *
                    format.rxAntennas / format.streams * std::min(format.sampleRateHz / 20e6, 1.0);
        rung.knowledge = 1;
    }
    if (rung.knowledge == 1 && GetDensity(rung) < density)
    {
        DoubleValue ber;
        m_manager.GetAttribute("BerThreshold", ber);
        threshold = m_judge->GetRadio()->phy->CalculateSnr(txVector, ber.Get());
        rung.knowledge = 2;
    }
    return GetDensity(rung) < density;
}

double
IdealAdvisor::Lower(Ladder& ladder,
                    double density,
                    double dopplerHz,
                    size_t mpdus,
                    uint32_t mostStreams)
{
    double best = HUGE_VAL;
    double most = 0;
    double ceiling = density; // below which the manager takes the next rung
    for (Rung& rung : ladder)
    {
        const WifiTxVector& txVector = GetIdealThresholds(m_manager)[rung.place].second;
        if (txVector.GetNss() > mostStreams)
        {
            continue;
        }
        const double mpduS =
            8.0 * FULL_FRAME_BYTES / static_cast<double>(txVector.GetMode().GetDataRate(txVector));
        const size_t count = std::max<size_t>(std::min({mpdus,
                                                        static_cast<size_t>(LONGEST_DATA_S / mpduS),
                                                        m_mostAmpduBytes / FULL_FRAME_BYTES}),
                                              1);
        const double airtimeS = static_cast<double>(count) * mpduS;
        const double flawless = static_cast<double>(count) / (airtimeS + EXCHANGE_OVERHEAD_S);
        if (flawless <= most)
        {
            break;
        }
        if (!Allows(rung, ceiling))
        {
            continue;
        }
        ModeLink& link = m_judge->GetWorstLink(txVector.GetMode(), FrameKind::Of(txVector));
        const double toLinkDb =
            -FrameJudge::GetReportedDb(link) - ToDb(GetWidthMhz(txVector) * txVector.GetNss());
        // The threshold holds while the channel changes by far less than the noise that it allows.
        const bool isSteady = std::pow(2 * PI * dopplerHz * airtimeS, 2) * GetDensity(rung) *
                                  FromDb(toLinkDb) * link.GetSpec().GetFormat().rxAntennas <
                              0.5;
        const double delivered =
            flawless *
            (isSteady ? 1
                      : link.GetDeliveredShare(dopplerHz,
                                               count,
                                               2 * std::floor((ToDb(density) + toLinkDb) / 2)));
        if (delivered > most)
        {
            most = delivered;
            best = ceiling == density ? HUGE_VAL : std::sqrt(GetDensity(rung) * ceiling);
        }
        ceiling = GetDensity(rung);
    }
    return best;
}

void
IdealAdvisor::OnAnswer(const WifiPsdu& answer, const Arrival& arrival, double density)
{
    Ladder& ladder = GetLadder(*arrival.sender);
    const auto findAll = [&](Ladder& rungs, double upTo) {
        std::for_each(rungs.begin(), rungs.end(), [&](Rung& rung) { Allows(rung, upTo); });
    };
    SnrTag tag;
    if (m_mpdus == 0 || m_txVector.IsMu() || !answer.GetPayload(0)->PeekPacketTag(tag))
    {
        // A multi-user frame's reports come in another tag, and are near the answer's own SNR.
        if (m_mpdus > 0 && m_txVector.IsMu())
        {
            findAll(ladder, 10 * density);
        }
        return;
    }
    // The thresholds are those at ns-3's transmit power, before any mode's offset.
    const double scale = 1.0 * GetWidthMhz(m_txVector) * m_txVector.GetNss();
    density = tag.Get() * scale / FromDb(m_judge->GetRadio()->powerOffsetDb);
    const uint32_t mostStreams = arrival.sender->phy->GetMaxSupportedRxSpatialStreams();
    const double dopplerHz = arrival.channel ? arrival.channel->dopplerHz : 0;
    if (m_wasData && dopplerHz > 0 && GetWidthMhz(m_txVector) >= 20 &&
        m_txVector.GetModulationClass() >= WIFI_MOD_CLASS_ERP_OFDM &&
        m_judge->GetSettings().radio.keepsEstimate)
    {
        // An aggregate that had no room for another MPDU comes from a queue that holds more.
        const size_t more = m_bytes + m_bytes / m_mpdus;
        const bool isFull =
            m_mpdus >= MOST_MPDUS || more > m_mostAmpduBytes ||
            8 * static_cast<double>(more) >
                LONGEST_DATA_S * static_cast<double>(m_txVector.GetMode().GetDataRate(m_txVector));
        const size_t ready =
            m_txVector.GetModulationClass() < WIFI_MOD_CLASS_HT ? 1
            : isFull                                            ? MOST_MPDUS
                     : static_cast<size_t>(RoundInOctaves(
                           std::max(static_cast<double>(m_bytes) / FULL_FRAME_BYTES, 1.0),
                           1));
        const double stepHz = RoundInOctaves(dopplerHz, 3);
        const double stepDb = std::min(std::ceil(ToDb(density)), 90.0);
        const auto [known, isNew] =
            m_lowered.try_emplace({&ladder, mostStreams, stepHz, ready, stepDb}, 0);
        if (isNew)
        {
            known->second = Lower(ladder, FromDb(stepDb), stepHz, ready, mostStreams);
        }
        density = std::min(density, known->second);
    }
    tag.Set(density / scale);
    ConstCast<Packet>(answer.GetPayload(0))->ReplacePacketTag(tag);

    // The manager takes the first rung that the report allows, and for an RTS any basic mode.
    for (Rung& rung : ladder)
    {
        if (GetIdealThresholds(m_manager)[rung.place].second.GetNss() <= mostStreams &&
            Allows(rung, density))
        {
            break;
        }
    }
    if (m_sendsRts)
    {
        findAll(GetLadder(WIFI_MOD_CLASS_OFDM, 0), std::max(density, 20 * tag.Get()));
    }
}

} // namespace ns3::codedofdm

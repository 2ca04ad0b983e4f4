// SPDX-License-Identifier: GPL-2.0-only

#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"
#include "one-bit-curve-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/ideal-wifi-manager.h"
#include "ns3/uinteger.h"

namespace ns3::codedofdm
{

namespace
{

constexpr double LONGEST_DATA_S = 5.4e-3;
constexpr size_t MOST_MPDUS = 64; ///< of the usual Block Ack window

/** A mode that the Ideal manager takes from its threshold on. */
struct Choice
{
    double thresholdDb; ///< on the SNR of one stream
    ModeLink* link;
};

} // namespace

void
FrameJudge::FindManager()
{
    for (const auto& mac : release::GetMacs(*m_phy))
    {
        UintegerValue bytes(0);
        mac->GetAttributeFailSafe("BE_MaxAmpduSize", bytes);
        m_mostAmpduBytes = bytes.Get();
        m_hasIdealManager =
            PeekPointer(DynamicCast<IdealWifiManager>(mac->GetWifiRemoteStationManager())) !=
            nullptr;
    }
}

// The Ideal manager holds the SNR that an answer reports against thresholds that it has found once,
// for one MPDU. But a receiver that estimates the channel at the preamble loses an aggregate's
// tail, by as much as this pair now moves. So the report is lowered until the manager takes the
// mode that delivers the most, as a real receiver's feedback would be by the error that it
// measures.
double
FrameJudge::GetReportedSnr(double snr)
{
    // The thresholds are those at ns-3's transmit power, before any mode's offset.
    snr /= FromDb(m_heardOffsetDb);
    if (!m_heard)
    {
        return snr;
    }
    const auto& [arrival, txVector, bytes, mpdus] = *m_heard;
    const FrameKind kind = FrameKind::Of(txVector);
    const double dopplerHz = arrival.channel ? arrival.channel->dopplerHz : 0;
    if (dopplerHz == 0 || kind.widthMhz < 20 ||
        txVector.GetModulationClass() < WIFI_MOD_CLASS_ERP_OFDM)
    {
        return snr;
    }
    const ModeLink& link = m_links.GetPayloadLink(txVector.GetMode(), kind, arrival);
    const EstimatorInfo& estimator = *link.GetSpec().GetRadio().estimator;
    if (!estimator.readsPreamble || estimator.followsChannel)
    {
        return snr;
    }
    // An aggregate that had no room for another MPDU comes from a queue that holds more.
    const size_t more = bytes + bytes / mpdus;
    const bool isFull = mpdus >= MOST_MPDUS || more > arrival.sender->judge->m_mostAmpduBytes ||
                        8 * static_cast<double>(more) > LONGEST_DATA_S * link.GetDataRateBps();
    // Coarse steps, so that few cases are worked out.
    const auto round = [](double value, double stepsAnOctave) {
        return std::exp2(std::round(std::log2(value) * stepsAnOctave) / stepsAnOctave);
    };
    const size_t ready =
        txVector.GetModulationClass() < WIFI_MOD_CLASS_HT ? 1
        : isFull                                          ? MOST_MPDUS
                                                          : static_cast<size_t>(
                       round(std::max(static_cast<double>(bytes) / FULL_FRAME_BYTES, 1.0), 1));
    const double stepHz = round(dopplerHz, 3);
    const double stepDb = std::min(std::floor(ToDb(snr * kind.streams)), 70.0);
    FrameKind anyStreams = kind;
    anyStreams.streams = 1;
    const auto [known, isNew] =
        m_reportsDb.try_emplace({arrival.sender, anyStreams.GetKey(), stepHz, ready, stepDb}, 0);
    if (isNew)
    {
        known->second = FindReportedDb(*m_heard, stepHz, ready, stepDb + 1);
    }
    return std::min(snr, FromDb(known->second) / kind.streams);
}

double
FrameJudge::FindReportedDb(const HeardPayload& heard, double dopplerHz, size_t mpdus, double snrDb)
{
    FrameJudge& sender = *heard.arrival.sender->judge;
    const WifiModulationClass modulationClass = heard.txVector.GetModulationClass();
    const bool hasMcs = modulationClass >= WIFI_MOD_CLASS_HT;
    const uint8_t mostStreams = hasMcs ? std::min(sender.m_phy->GetMaxSupportedTxSpatialStreams(),
                                                  m_phy->GetMaxSupportedRxSpatialStreams())
                                       : 1;
    std::vector<Choice> choices;
    for (const WifiMode mode : hasMcs ? sender.m_phy->GetMcsList(modulationClass)
                                      : sender.m_phy->GetModeList(modulationClass))
    {
        for (uint8_t streams = 1; streams <= mostStreams; ++streams)
        {
            WifiTxVector txVector = heard.txVector;
            txVector.SetMode(mode);
            txVector.SetNss(streams);
            const bool exists = modulationClass == WIFI_MOD_CLASS_HT
                                    ? mode.GetMcsValue() / 8 + 1 == streams
                                    : !hasMcs || txVector.IsValid();
            if (const auto thresholdDb =
                    exists ? sender.GetThresholdDb(mode, txVector) : std::nullopt)
            {
                choices.push_back(
                    {*thresholdDb + OneBitCurve::MARGIN_DB + ToDb(streams),
                     &m_links.GetPayloadLink(mode, FrameKind::Of(txVector), heard.arrival)});
            }
        }
    }
    // As the SNR rises the manager changes only to a faster mode.
    std::stable_sort(choices.begin(), choices.end(), [](const Choice& a, const Choice& b) {
        return a.thresholdDb < b.thresholdDb;
    });
    std::vector<Choice> ladder;
    for (const Choice& choice : choices)
    {
        if (choice.thresholdDb < snrDb &&
            (ladder.empty() ||
             choice.link->GetDataRateBps() > ladder.back().link->GetDataRateBps()))
        {
            ladder.push_back(choice);
        }
    }
    double reportedDb = HUGE_VAL;
    double most = 0;
    for (size_t step = ladder.size(); step-- > 0;)
    {
        ModeLink& link = *ladder[step].link;
        const double mpduS = 8 * FULL_FRAME_BYTES / link.GetDataRateBps();
        const size_t count =
            std::max<size_t>(std::min({mpdus,
                                       static_cast<size_t>(LONGEST_DATA_S / mpduS),
                                       sender.m_mostAmpduBytes / FULL_FRAME_BYTES}),
                             1);
        const double airtimeS = static_cast<double>(count) * mpduS;
        const double flawless = static_cast<double>(count) / (airtimeS + EXCHANGE_OVERHEAD_S);
        const double receivedDb =
            snrDb - ToDb(link.GetSpec().GetFormat().rxAntennas) + link.GetPowerOffsetDb();
        // The threshold holds while the channel changes by far less than the noise that it allows.
        const bool isSteady = std::pow(2 * PI * dopplerHz * airtimeS, 2) *
                                  FromDb(ladder[step].thresholdDb + link.GetPowerOffsetDb()) <
                              0.5;
        if (flawless <= most)
        {
            break;
        }
        const double delivered =
            flawless *
            (isSteady ? 1
                      : link.GetDeliveredShare(dopplerHz, count, 2 * std::floor(receivedDb / 2)));
        if (delivered > most)
        {
            most = delivered;
            reportedDb = step + 1 < ladder.size()
                             ? (ladder[step].thresholdDb + ladder[step + 1].thresholdDb) / 2
                             : HUGE_VAL;
        }
    }
    return reportedDb;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-error-rate-model.h"

#include "../ns3-releases-impl.h"
#include "frame-judge-impl.h"
#include "one-bit-curve-impl.h"
#include "ppdu-progress-impl.h"

#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/node.h"
#include "ns3/script-error.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3
{

using namespace codedofdm;

NS_LOG_COMPONENT_DEFINE("CodedOfdmErrorRateModel");
NS_OBJECT_ENSURE_REGISTERED(CodedOfdmErrorRateModel);

namespace
{

constexpr size_t SIGNAL_FIELD_BYTES = 3;

uint32_t
GetNodeId(const WifiPhy& phy)
{
    // WAVE and ns-3.35 give a device its node only after they have set up the PHY.
    const auto device = phy.GetDevice();
    return device && device->GetNode() ? device->GetNode()->GetId() : UINT32_MAX;
}

} // namespace

struct CodedOfdmErrorRateModel::State
{
    State(JudgeSettings settings, WifiPhy* phy)
        : judge(std::move(settings), phy),
          receiver(phy),
          reception(phy ? &release::GetReception(*phy) : nullptr)
    {
    }

    void Follow(const Event& event)
    {
        if (&event != progress.event || event.GetStartTime() != progress.start)
        {
            progress.event = &event;
            progress.start = event.GetStartTime();
            progress.psdu = PeekPointer(event.GetPpdu()->GetPsdu());
            progress.arrival = judge.GetArrival(progress.psdu);
            NS_LOG_DEBUG("PPDU " << event.GetPpdu()->GetUid() << " from node "
                                 << (progress.arrival.sender
                                         ? GetNodeId(*progress.arrival.sender->phy)
                                         : UINT32_MAX)
                                 << ": offset " << progress.arrival.offsetHz << " Hz, Doppler "
                                 << progress.arrival.channel.dopplerHz << " Hz");
            progress.mpdus = 0;
            progress.mpduEndS = 0;
        }
    }

    /** \param trace told of each MPDU after its last chunk */
    double JudgePayload(WifiMode mode,
                        const WifiTxVector& txVector,
                        double snr,
                        double bits,
                        const TracedCallback<const CodedOfdmFrameInfo&>& trace)
    {
        ModeLink& link = judge.GetPayloadLink(mode, txVector, progress.arrival);
        const double nowS = ToSeconds(Simulator::Now() - progress.start);
        if (progress.mpduEndS == 0)
        {
            progress.mpduEndS = progress.dataStartS = GetHeaderDurationS(txVector);
        }
        if (nowS > progress.mpduEndS)
        {
            progress.BeginMpdu(nowS);
            if (progress.mpdus == 1)
            {
                judge.NoteSnr(
                    progress.arrival,
                    std::min(release::GetWidthMhz(txVector), release::GetWidthMhz(*receiver)),
                    snr);
            }
        }
        if (progress.mpdus == 0)
        {
            // Later releases ask about the MAC header alone, as the payload starts.
            const auto bytes = static_cast<size_t>(std::ceil(bits / 8));
            return judge.Judge(link, progress.arrival, {bytes, 1, nowS, nowS, snr, false}).success;
        }

        // A chunk's bits are its duration times the data rate, rounded down: not coded bits.
        const auto bps = static_cast<double>(mode.GetDataRate(txVector));
        const double wholeBits = bps * (progress.mpduEndS - progress.mpduStartS);
        const double share = bits + 2 >= wholeBits ? 1 : bits / wholeBits;
        const double startS = progress.mpduStartS + progress.bitsJudged / bps;
        const Verdict verdict =
            judge.Judge(link,
                        progress.arrival,
                        progress.GetStretch(progress.mpduBytes, share, startS, snr));
        NS_LOG_DEBUG("MPDU " << progress.mpdus << " of " << progress.mpduBytes << " bytes in "
                             << mode << ", share " << share << ": SINR " << ToDb(snr)
                             << " dB, effective " << verdict.effectiveSnrDb.value_or(ToDb(snr))
                             << " dB, success " << verdict.success);
        NS_ASSERT_MSG(verdict.success >= 0 && verdict.success <= 1,
                      "not a chance: " << verdict.success);
        progress.bitsJudged += bits;
        if (!trace.IsEmpty())
        {
            Record(mode, snr, verdict);
            if (progress.bitsJudged + 2 * static_cast<double>(progress.chunks + 1) >= wholeBits)
            {
                progress.bitsJudged = 0;
                trace(progress.info);
            }
        }
        return verdict.success;
    }

    void Record(WifiMode mode, double snr, const Verdict& verdict)
    {
        CodedOfdmFrameInfo& info = progress.info;
        progress.success *= verdict.success;
        if (progress.chunks++ == 0 || ToDb(snr) < info.snrDb)
        {
            const Radio* sender = progress.arrival.sender;
            info = {sender ? GetNodeId(*sender->phy) : UINT32_MAX,
                    GetNodeId(*judge.GetRadio()->phy),
                    mode,
                    static_cast<uint32_t>(progress.mpduBytes),
                    progress.isData,
                    ToDb(snr),
                    verdict.effectiveSnrDb,
                    0,
                    verdict.sinrs ? *verdict.sinrs : std::vector<float>()};
        }
        info.per = 1 - progress.success;
    }

    double GetHeaderDurationS(const WifiTxVector& txVector)
    {
        if (txVector.GetModulationClass() != WIFI_MOD_CLASS_OFDM)
        {
            return ToSeconds(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector));
        }
        const auto [known, isNew] =
            ofdmHeadersS.try_emplace(static_cast<uint32_t>(txVector.GetChannelWidth()), 0);
        if (isNew)
        {
            known->second = ToSeconds(WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector));
        }
        return known->second;
    }

    FrameJudge judge;
    WifiPhy* receiver;
    const Ptr<Event>* reception;
    PpduProgress progress;
    OneBitCurve oneBit;
    std::map<uint32_t, double> ofdmHeadersS; ///< by width
};

TypeId
CodedOfdmErrorRateModel::GetTypeId()
{
    using Model = CodedOfdmErrorRateModel;
    constexpr double MAX_PPM = 1000;
    static const TypeId typeId =
        TypeId("ns3::CodedOfdmErrorRateModel")
            .SetParent<ErrorRateModel>()
            .SetGroupName("CodedOfdm")
            .AddConstructor<Model>()
            .AddAttribute(
                "Method",
                "closed-form, table, fading or waveform. When empty: fading on a helper's PHY with "
                "a channel, an oscillator error or a radio that is not ideal, and otherwise table.",
                StringValue(""),
                MakeStringAccessor(&Model::m_method),
                MakeStringChecker())
            .AddAttribute("Channel",
                          "The delay profile, such as tgn-d; empty for AWGN.",
                          StringValue(""),
                          MakeStringAccessor(&Model::m_channel),
                          MakeStringChecker())
            .AddAttribute("KFactor",
                          "The Rician K factor, linear.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_kFactor),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("MinSpeed",
                          "The speed of the environment in m/s, as in PairFadingLossModel. It "
                          "alone gives the methods on mean SNR their Doppler.",
                          DoubleValue(-1),
                          MakeDoubleAccessor(&Model::m_minSpeed),
                          MakeDoubleChecker<double>())
            .AddAttribute("Table",
                          "A file with the user's own error table, for one mode or a ladder.",
                          StringValue(""),
                          MakeStringAccessor(&Model::m_table),
                          MakeStringChecker())
            .AddAttribute("Radio",
                          "ideal or typical, and any settings that override it, as in "
                          "typical:estimator=tracking.",
                          StringValue("ideal"),
                          MakeStringAccessor(&Model::m_radio),
                          MakeStringChecker())
            .AddAttribute("OscillatorError",
                          "This device's frequency error in ppm.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_oscillatorPpm),
                          MakeDoubleChecker<double>(-MAX_PPM, MAX_PPM))
            .AddAttribute("OscillatorTolerance",
                          "Adds an error drawn evenly within this many ppm either way; 0 for the "
                          "radio's own tolerance.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&Model::m_oscillatorTolerancePpm),
                          MakeDoubleChecker<double>(0, MAX_PPM))
            .AddAttribute("CfoResidual",
                          "The share of a link's offset that this receiver leaves uncorrected.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&Model::m_cfoResidual),
                          MakeDoubleChecker<double>(0, 1))
            .AddAttribute(
                "Cfo",
                "An offset in subcarrier spacings that every link has, after any correction.",
                DoubleValue(0),
                MakeDoubleAccessor(&Model::m_cfo),
                MakeDoubleChecker<double>())
            .AddTraceSource("Frame",
                            "An MPDU has been judged.",
                            MakeTraceSourceAccessor(&Model::m_frameTrace),
                            "ns3::CodedOfdmErrorRateModel::FrameTracedCallback");
    return typeId;
}

CodedOfdmErrorRateModel::CodedOfdmErrorRateModel() = default;
CodedOfdmErrorRateModel::~CodedOfdmErrorRateModel() = default;

int64_t
CodedOfdmErrorRateModel::AssignStreams(int64_t stream)
{
    // The number only keys a generator of its own, so a script's other streams stay as they were.
    m_stream = stream;
    return 0;
}

CodedOfdmErrorRateModel::State&
CodedOfdmErrorRateModel::GetState() const
{
    if (m_state)
    {
        return *m_state;
    }
    const bool hasOffset = m_oscillatorPpm != 0 || m_oscillatorTolerancePpm != 0;
    const DeviceRadio radio(m_radio);
    Require(m_phy != nullptr || radio.IsIdeal(),
            "--radio=",
            m_radio,
            ": sets each mode's transmit power too; allowed: a PHY from CodedOfdmHelper");
    const bool fades = m_phy != nullptr && m_table.empty() &&
                       (!m_channel.empty() || hasOffset || !radio.IsIdeal());
    const ErrorMethod method =
        GetErrorMethod(m_method.empty() ? (fades ? "fading" : "table") : m_method);
    Require(m_phy != nullptr || !hasOffset,
            "OscillatorError: needs every device's oscillator; allowed: a PHY from "
            "CodedOfdmHelper, or the attribute Cfo");
    Require(IsPerLink(method) || m_oscillatorTolerancePpm == 0,
            "OscillatorTolerance: would need a table for every link; allowed: the methods fading "
            "and waveform");
    m_state = std::make_unique<State>(JudgeSettings{method,
                                                    m_channel.empty() ? "awgn" : m_channel,
                                                    m_table,
                                                    m_kFactor,
                                                    m_minSpeed,
                                                    m_cfoResidual,
                                                    m_cfo,
                                                    m_phy != nullptr,
                                                    radio},
                                      m_phy ? m_phy : FindStockPhy());
    if (m_phy)
    {
        // A table draws the radio's own offsets anew for each frame.
        const double tolerancePpm = m_oscillatorTolerancePpm == 0 && IsPerLink(method)
                                        ? radio.tolerancePpm
                                        : m_oscillatorTolerancePpm;
        // Keyed by the node, so that no other node changes it.
        const uint32_t nodeId = GetNodeId(*m_phy);
        Random random(GetRunKey(INT64_MIN),
                      nodeId,
                      nodeId != UINT32_MAX ? m_phy->GetDevice()->GetIfIndex() : 0);
        SharedAir::Of(m_phy->GetChannel())
            ->SetOscillator(*m_state->judge.GetRadio(),
                            m_oscillatorPpm + tolerancePpm * (2 * random.GetUniform() - 1));
    }
    return *m_state;
}

WifiPhy*
CodedOfdmErrorRateModel::FindStockPhy() const
{
    std::vector<WifiPhy*> owners;
    for (const auto& phy : ListAllPhys())
    {
        if (PeekPointer(release::GetErrorRateModel(*phy)) == this && phy->GetChannel())
        {
            owners.push_back(PeekPointer(phy));
        }
    }
    if (owners.size() > 1)
    {
        Warn("PHYs share one CodedOfdmErrorRateModel, which then takes each chunk for a data frame "
             "at 5.18 GHz; give each PHY its own");
    }
    return owners.size() == 1 ? owners.front() : nullptr;
}

void
CodedOfdmErrorRateModel::Attach(WifiPhy* phy, const Ptr<Event>& /* reception */)
{
    NS_LOG_FUNCTION(this << phy);
    NS_ASSERT_MSG(m_phy == nullptr || m_phy == phy, "each PHY has its own model");
    m_phy = phy;
    // Until the simulation starts, the script may still change the attributes and the loss models.
    if (!m_isStarted)
    {
        m_state.reset();
    }
    GetState().judge.CheckPhy();
}

void
CodedOfdmErrorRateModel::Start()
{
    NS_LOG_FUNCTION(this);
    NS_ASSERT_MSG(m_phy, "Attach() comes first");
    m_isStarted = true;
    GetState().judge.Start(Random(GetRunKey(m_stream), GetNodeId(*m_phy), 1).GetWord());
}

double
CodedOfdmErrorRateModel::DoGetChunkSuccessRate(
    WifiMode mode,
    const WifiTxVector& txVector,
    double snr,
    uint64_t nbits,
    uint8_t /* numRxAntennas: ns-3 has put their gain in snr */,
    WifiPpduField field,
    uint16_t /* staId */) const
{
    try
    {
        return Judge(mode, txVector, snr, nbits, field);
    }
    catch (const Error& error)
    {
        ThrowForScript(error,
                       m_phy ? Surface::HELPER : Surface::ATTRIBUTES,
                       m_state ? m_state->receiver : nullptr);
    }
}

double
CodedOfdmErrorRateModel::Judge(WifiMode mode,
                               const WifiTxVector& txVector,
                               double snr,
                               uint64_t nbits,
                               WifiPpduField field) const
{
    State& state = GetState();
    const bool isPayload = field == WIFI_PPDU_FIELD_DATA;
    if (nbits <= 1)
    {
        return nbits == 1 && isPayload
                   ? state.oneBit.GetSuccess(snr, state.judge.GetThresholdDb(mode, txVector))
                   : 1;
    }

    const Event* event = state.reception ? PeekPointer(*state.reception) : nullptr;
    const auto bits = static_cast<double>(nbits);
    if (!event)
    {
        // With no frame to look at, the chunk is the frame.
        const size_t bytes = DivideRoundingUp(nbits, 8);
        ModeLink& link = isPayload ? state.judge.GetPayloadLink(mode, txVector, {})
                                   : state.judge.GetHeaderLink(txVector, {});
        return 1 - link.GetMeanPer(ToDb(std::clamp(snr, 1e-12, 1e12)), bytes, true);
    }
    if (txVector.IsMu())
    {
        Fail("multi-user frames have no model here; allowed: single-user frames");
    }
    state.Follow(*event);
    if (isPayload)
    {
        return state.JudgePayload(mode, txVector, snr, bits, m_frameTrace);
    }
    // ns-3 counts the bits of the later signal fields at the rate of the whole channel.
    const auto widthMhz = static_cast<double>(txVector.GetChannelWidth());
    const double share = (bits + 1) / (8 * SIGNAL_FIELD_BYTES) /
                         (mode.GetModulationClass() >= WIFI_MOD_CLASS_HT ? widthMhz / 20 : 1);
    const Arrival& arrival = state.progress.arrival;
    ModeLink& link = state.judge.GetHeaderLink(txVector, arrival);
    const Stretch stretch{SIGNAL_FIELD_BYTES,
                          std::abs(share - 1) < 0.05 ? 1 : share,
                          0,
                          0,
                          snr,
                          false};
    const double success = field == WIFI_PPDU_FIELD_NON_HT_HEADER
                               ? state.judge.JudgeLegacySignal(link, arrival, stretch)
                               : state.judge.Judge(link, arrival, stretch).success;
    NS_LOG_DEBUG(field << ": SINR " << ToDb(snr) << " dB, success " << success);
    return success;
}

} // namespace ns3

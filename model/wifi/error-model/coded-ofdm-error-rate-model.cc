// SPDX-License-Identifier: GPL-2.0-only

#include "coded-ofdm-error-rate-model.h"

#include "../ns3-releases-impl.h"
#include "one-bit-curve-impl.h"
#include "ppdu-follower-impl.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/script-error.h"
#include "ns3/wifi-net-device.h"

namespace ns3
{

using namespace codedofdm;

NS_LOG_COMPONENT_DEFINE("CodedOfdmErrorRateModel");
NS_OBJECT_ENSURE_REGISTERED(CodedOfdmErrorRateModel);

struct CodedOfdmErrorRateModel::State
{
    State(JudgeSettings settings,
          WifiPhy* phy,
          const TracedCallback<const CodedOfdmFrameInfo&>& trace)
        : judge(std::move(settings), phy),
          follower(judge, trace),
          receiver(phy),
          reception(phy ? &release::GetReception(*phy) : nullptr)
    {
    }

    FrameJudge judge;
    PpduFollower follower;
    WifiPhy* receiver;
    const Ptr<Event>* reception;
    OneBitCurve oneBit;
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
            .AddAttribute("Correlation",
                          "Between a device's antennas: a coefficient from 0 to 1, or tgn.",
                          StringValue("0"),
                          MakeStringAccessor(&Model::m_correlation),
                          MakeStringChecker())
            .AddAttribute(
                "Interference",
                "How fading and waveform take other signals: by subcarrier, or flat as ns-3 does.",
                StringValue("subcarrier"),
                MakeStringAccessor(&Model::m_interference),
                MakeStringChecker())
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
                          "typical:estimator=tracking. When empty: typical on a helper's PHY, "
                          "unless Method, Table, CfoResidual or Cfo describes the ideal one.",
                          StringValue(""),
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
                          "The share of a link's offset that this receiver leaves uncorrected. "
                          "When negative: all of it, unless the receiver finds the offset itself.",
                          DoubleValue(-1),
                          MakeDoubleAccessor(&Model::m_cfoResidual),
                          MakeDoubleChecker<double>(-1, 1))
            .AddAttribute(
                "Cfo",
                "An offset in subcarrier spacings that every link has, after any correction.",
                DoubleValue(0),
                MakeDoubleAccessor(&Model::m_cfo),
                MakeDoubleChecker<double>())
            .AddAttribute("TraceChannel",
                          "Whether the trace source Frame has each subcarrier's gain.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&Model::m_tracesChannel),
                          MakeBooleanChecker())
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

AuditCount
CodedOfdmErrorRateModel::GetAudit() const
{
    AuditCount audit;
    for (const auto& [channel, state] : m_states)
    {
        audit += state->judge.GetVerdicts().GetAudit();
    }
    return audit;
}

std::string
CodedOfdmErrorRateModel::ChooseRadio() const
{
    if (!m_radio.empty() || m_phy == nullptr)
    {
        return m_radio.empty() ? "ideal" : m_radio;
    }
    StringValue scheme;
    m_phy->GetAttribute("Scheme", scheme);
    const bool isOnMeanSnr =
        !m_table.empty() || (!m_method.empty() && !GetErrorMethod(m_method).FollowsChannel());
    return GetDefaultRadio(isOnMeanSnr || m_cfoResidual >= 0 || m_cfo != 0, scheme.Get());
}

CodedOfdmErrorRateModel::State&
CodedOfdmErrorRateModel::GetState() const
{
    if (m_state)
    {
        return *m_state;
    }
    const bool hasOffset = m_oscillatorPpm != 0 || m_oscillatorTolerancePpm != 0;
    const DeviceRadio radio(
        ChooseRadio(),
        GetOfdmStandard(FrameFormat::NON_HT, m_phy ? release::GetWidthMhz(*m_phy) : 20));
    RequireSetting(m_phy != nullptr || radio.IsIdeal(),
                   "radio",
                   m_radio,
                   "sets each mode's transmit power too",
                   "allowed: a PHY from CodedOfdmHelper");
    const bool fades = m_phy != nullptr && m_table.empty() &&
                       (!m_channel.empty() || hasOffset || !radio.IsIdeal());
    const ErrorMethod& method =
        GetErrorMethod(m_method.empty() ? (fades ? "fading" : "table") : m_method);
    Require(m_phy != nullptr || !hasOffset,
            "OscillatorError: needs every device's oscillator; allowed: a PHY from "
            "CodedOfdmHelper, or the attribute Cfo");
    Require(method.FollowsChannel() || m_oscillatorTolerancePpm == 0,
            "OscillatorTolerance: would need a table for every link; allowed: the methods fading "
            "and waveform");
    Require(method.FollowsChannel() || !m_tracesChannel,
            "TraceChannel: a method on the mean SNR has no channel; allowed: the methods fading "
            "and waveform");
    auto state = std::make_unique<State>(JudgeSettings{method,
                                                       m_channel.empty() ? "awgn" : m_channel,
                                                       m_table,
                                                       m_kFactor,
                                                       m_minSpeed,
                                                       m_cfoResidual < 0 ? 1 : m_cfoResidual,
                                                       m_cfo,
                                                       m_phy != nullptr,
                                                       radio,
                                                       m_correlation,
                                                       IsFlatInterference(m_interference),
                                                       m_tracesChannel},
                                         m_phy ? m_phy : FindStockPhy(),
                                         m_frameTrace);
    m_state = state.get();
    m_states[m_phy ? PeekPointer(m_phy->GetChannel()) : nullptr] = std::move(state);
    if (m_phy)
    {
        // A table draws the radio's own offsets anew for each frame.
        const double radioPpm = radio.hasStandardTolerance
                                    ? GetTolerancePpm(1e6 * release::GetWidthMhz(*m_phy))
                                    : radio.tolerancePpm;
        const double tolerancePpm = m_oscillatorTolerancePpm == 0 && method.FollowsChannel()
                                        ? radioPpm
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
CodedOfdmErrorRateModel::Attach(WifiPhy* phy)
{
    NS_LOG_FUNCTION(this << phy);
    NS_ASSERT_MSG(m_phy == nullptr || m_phy == phy, "each PHY has its own model");
    m_phy = phy;
    // Until the simulation starts, the script may still change the attributes and the loss models.
    const auto known = m_states.find(PeekPointer(phy->GetChannel()));
    m_state = m_isStarted && known != m_states.end() ? known->second.get() : nullptr;
    const bool isNew = m_state == nullptr;
    // A PHY that moves to another link of its device takes that link's fading.
    if (!m_isStarted || !release::IsMultiLink(*phy))
    {
        GetState().judge.CheckPhy();
    }
    if (m_isStarted && isNew)
    {
        Start();
    }
}

void
CodedOfdmErrorRateModel::Start()
{
    NS_LOG_FUNCTION(this);
    NS_ASSERT_MSG(m_phy, "Attach() comes first");
    m_isStarted = true;
    const auto phys = release::GetPhys(m_phy->GetDevice());
    const uint64_t place = std::find(phys.begin(), phys.end(), m_phy) - phys.begin();
    GetState().judge.Start(
        Random(GetRunKey(m_stream), GetNodeId(*m_phy), place << 32U | m_states.size()).GetWord());
}

double
CodedOfdmErrorRateModel::DoGetChunkSuccessRate(
    WifiMode mode,
    const WifiTxVector& txVector,
    double snr,
    uint64_t nbits,
    uint8_t /* numRxAntennas: ns-3 has put their gain in snr */,
    WifiPpduField field,
    uint16_t staId) const
{
    try
    {
        return Judge(mode, txVector, snr, nbits, field, staId);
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
                               WifiPpduField field,
                               uint16_t staId) const
{
    State& state = GetState();
    const bool isPayload = field == WIFI_PPDU_FIELD_DATA;
    if (nbits <= 1)
    {
        return nbits == 1 && isPayload && !txVector.IsMu()
                   ? state.oneBit.GetSuccess(snr, state.judge.GetThresholdDb(mode, txVector))
                   : 1;
    }

    if (const Event* event = state.reception ? PeekPointer(*state.reception) : nullptr)
    {
        return state.follower.Judge(
            *event,
            {mode, txVector, snr, static_cast<double>(nbits), field, staId});
    }
    // With no frame to look at, the chunk is the frame.
    LinkFinder& links = state.judge.GetLinks();
    const FrameKind kind = isPayload ? FrameKind::Of(txVector, staId) : FrameKind();
    ModeLink& link =
        isPayload ? links.GetPayloadLink(mode, kind, {}) : links.GetHeaderLink(txVector, {});
    return 1 - (link.*state.judge.GetSettings().method.GetMeanCurve())(
                   ToDb(state.judge.GetOwnSnr(link, snr)),
                   DivideRoundingUp(nbits * kind.streams, 8),
                   true);
}

} // namespace ns3

// SPDX-License-Identifier: GPL-2.0-only

#include "tgn-propagation-loss-model.h"

#include "../mode/mode-link-impl.h"
#include "../ns3-releases-impl.h"
#include "channel-losses-impl.h"
#include "shared-air-impl.h"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/script-error.h"

#include <utility>

namespace ns3
{

using namespace codedofdm;

namespace
{

struct TgnLoss
{
    std::string_view model;
    double breakpointM;
    double farDeviationDb;
};

// IEEE 802.11-03/940r4, path loss model parameters.
constexpr double NEAR_DEVIATION_DB = 3;
constexpr std::array<TgnLoss, 5> TGN_LOSSES{
    {{"tgn-b", 5, 4}, {"tgn-c", 5, 5}, {"tgn-d", 10, 5}, {"tgn-e", 20, 6}, {"tgn-f", 30, 6}}};

/** None of the fading's, which may have the same stream. */
constexpr uint64_t SHADOWING_SUBSTREAM = UINT64_MAX;

const TgnLoss&
FindTgnLoss(const std::string& model)
{
    for (const TgnLoss& loss : TGN_LOSSES)
    {
        if (model == loss.model || model == Concat(loss.model, "-los"))
        {
            return loss;
        }
    }
    Refuse("pathLoss", model, "is no TGn model", "allowed: tgn-b, tgn-c, tgn-d, tgn-e, tgn-f");
}

void
WarnIfMoreThanDistance(const PropagationLossModel& model)
{
    const std::string name = model.GetInstanceTypeId().GetName();
    if (name != "ns3::LogDistancePropagationLossModel" && name != "ns3::FriisPropagationLossModel")
    {
        Warn("TGn's path loss takes the place of the channel's " + name +
             "; to have both, put an ns3::TgnPropagationLossModel in the channel's own chain");
    }
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(TgnPropagationLossModel);

TypeId
TgnPropagationLossModel::GetTypeId()
{
    static const TypeId typeId =
        TypeId("ns3::TgnPropagationLossModel")
            .SetParent<PropagationLossModel>()
            .SetGroupName("CodedOfdm")
            .AddConstructor<TgnPropagationLossModel>()
            .AddAttribute("Model",
                          "tgn-b to tgn-f.",
                          StringValue("tgn-d"),
                          MakeStringAccessor(&TgnPropagationLossModel::SetModel,
                                             &TgnPropagationLossModel::GetModel),
                          MakeStringChecker())
            .AddAttribute("Shadowing",
                          "Whether each pair of nodes has its log-normal shadowing.",
                          BooleanValue(true),
                          MakeBooleanAccessor(&TgnPropagationLossModel::m_hasShadowing),
                          MakeBooleanChecker())
            .AddAttribute(
                "Frequency",
                "The carrier in Hz, for senders other than Wi-Fi PHYs, which have their own.",
                DoubleValue(5.18e9),
                MakeDoubleAccessor(&TgnPropagationLossModel::m_frequencyHz),
                MakeDoubleChecker<double>(1));
    return typeId;
}

void
TgnPropagationLossModel::Install(const Ptr<Channel>& channel,
                                 const std::string& model,
                                 bool hasShadowing)
{
    const TgnLoss& wanted = FindTgnLoss(model);
    const auto models = ChannelLosses::List(*channel);
    Ptr<TgnPropagationLossModel> loss;
    bool hasOthers = false;
    for (const auto& other : models)
    {
        if (const auto own = DynamicCast<TgnPropagationLossModel>(other))
        {
            RequireSetting(&FindTgnLoss(own->m_model) == &wanted &&
                               own->m_hasShadowing == hasShadowing,
                           "pathLoss",
                           model,
                           "this ns-3 channel has the path loss of {}{} shadowing",
                           "allowed: the same for all its PHYs",
                           own->m_model,
                           own->m_hasShadowing ? " with" : " without");
            hasOthers = std::exchange(loss, own) || hasOthers;
        }
        else if (PeekPointer(other) != SharedAir::Of(channel)->GetFading())
        {
            hasOthers = true;
            WarnIfMoreThanDistance(*other);
        }
    }
    if (loss && !hasOthers)
    {
        return;
    }
    PointerValue first;
    channel->GetAttribute("PropagationLossModel", first);
    const auto watcher = first.Get<ChannelLosses>();
    const auto assigned = watcher ? watcher->GetNextStream() : std::nullopt;
    // By default negative, so that it is no stream that a script assigns.
    const int64_t stream =
        loss ? loss->m_stream : assigned.value_or(-1 - static_cast<int64_t>(channel->GetId()));
    // A new one, since the script's own may lead on to its other models.
    loss = CreateObject<TgnPropagationLossModel>();
    loss->SetModel(model);
    loss->m_hasShadowing = hasShadowing;
    loss->m_stream = stream;
    channel->SetAttribute("PropagationLossModel", PointerValue(loss));
}

void
TgnPropagationLossModel::CheckModel(const std::string& model)
{
    FindTgnLoss(model);
}

double
TgnPropagationLossModel::GetBreakpointM(const std::string& model)
{
    return FindTgnLoss(model).breakpointM;
}

void
TgnPropagationLossModel::SetModel(const std::string& model)
{
    const TgnLoss loss =
        InScriptTerms(Surface::ATTRIBUTES, nullptr, [&] { return FindTgnLoss(model); });
    m_model = model;
    m_breakpointM = loss.breakpointM;
    m_farDeviationDb = loss.farDeviationDb;
}

std::string
TgnPropagationLossModel::GetModel() const
{
    return m_model;
}

double
TgnPropagationLossModel::GetMedianLossDb(const Ptr<MobilityModel>& a,
                                         const Ptr<MobilityModel>& b) const
{
    return std::max(GetLossDb(a->GetDistanceFrom(b), FindFrequencyHz(*a)), 0.0);
}

double
TgnPropagationLossModel::GetLossDb(double distanceM, double frequencyHz) const
{
    return 20 * std::log10(4 * PI * std::min(distanceM, m_breakpointM) * frequencyHz /
                           SPEED_OF_LIGHT) +
           35 * std::log10(std::max(distanceM / m_breakpointM, 1.0));
}

uint32_t
TgnPropagationLossModel::GetId(const Ptr<MobilityModel>& mobility) const
{
    // A model without a node is known by its turn, counted down from the largest id.
    const auto node = mobility->GetObject<Node>();
    return node ? node->GetId()
                : m_nodelessIds.try_emplace(mobility, UINT32_MAX - m_nodelessIds.size())
                      .first->second;
}

double
TgnPropagationLossModel::FindFrequencyHz(const MobilityModel& sender) const
{
    const WifiPhy* found = nullptr;
    const auto node = sender.GetObject<Node>();
    for (uint32_t i = 0; node && i < node->GetNDevices(); ++i)
    {
        for (const auto& phy : release::GetPhys(node->GetDevice(i)))
        {
            const auto models = ChannelLosses::List(*phy->GetChannel());
            if ((!found || phy->IsStateTx()) &&
                std::any_of(models.begin(), models.end(), [this](const auto& model) {
                    return PeekPointer(model) == this;
                }))
            {
                found = PeekPointer(phy);
            }
        }
    }
    return found ? FrameBand::Of(*found, 20).carrierHz : m_frequencyHz;
}

double
TgnPropagationLossModel::DoCalcRxPower(double txPowerDbm,
                                       Ptr<MobilityModel> a,
                                       Ptr<MobilityModel> b) const
{
    // Time zero is also a script's, which may change any setting between two questions.
    const Time now = Simulator::Now();
    if (!m_sender || m_sender->mobility != PeekPointer(a) || m_sender->time != now || now.IsZero())
    {
        m_sender = {PeekPointer(a), now, GetId(a), FindFrequencyHz(*a), GetRunKey(m_stream)};
    }
    const double distanceM = a->GetDistanceFrom(b);
    double lossDb = GetLossDb(distanceM, m_sender->frequencyHz);
    if (m_hasShadowing)
    {
        const uint32_t id = GetId(b);
        const uint64_t pair =
            uint64_t{std::min(id, m_sender->id)} << 32U | std::max(id, m_sender->id);
        lossDb += Random(m_sender->runKey, pair, SHADOWING_SUBSTREAM).GetNormal() *
                  (distanceM <= m_breakpointM ? NEAR_DEVIATION_DB : m_farDeviationDb);
    }
    return txPowerDbm - std::max(lossDb, 0.0);
}

int64_t
TgnPropagationLossModel::DoAssignStreams(int64_t stream)
{
    m_stream = stream;
    m_sender.reset();
    return 1;
}

} // namespace ns3

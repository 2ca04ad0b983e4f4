// SPDX-License-Identifier: GPL-2.0-only

#include "channel-losses-impl.h"

#include "ns3/mobility-model.h"
#include "ns3/pointer.h"

#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr const char* LOSS_ATTRIBUTE = "PropagationLossModel";

Ptr<PropagationLossModel>
GetFirstLoss(const Channel& channel)
{
    PointerValue first;
    channel.GetAttribute(LOSS_ATTRIBUTE, first);
    return first.Get<PropagationLossModel>();
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(ChannelLosses);

TypeId
ChannelLosses::GetTypeId()
{
    static const TypeId typeId =
        TypeId("ns3::codedofdm::ChannelLosses")
            .SetParent<PropagationLossModel>()
            .SetGroupName("CodedOfdm")
            .AddAttribute("PathLoss",
                          "The first of the loss models that the script gave the channel.",
                          PointerValue(),
                          MakePointerAccessor(&ChannelLosses::m_own),
                          MakePointerChecker<PropagationLossModel>());
    return typeId;
}

void
ChannelLosses::Wrap(Channel& channel)
{
    if (PeekPointer(GetFirstLoss(channel)) != this)
    {
        Unwrap(channel);
        m_own = GetFirstLoss(channel);
        channel.SetAttribute(LOSS_ATTRIBUTE, PointerValue(this));
    }
}

void
ChannelLosses::Unwrap(Channel& channel)
{
    auto model = GetFirstLoss(channel);
    if (PeekPointer(model) == this && m_own)
    {
        channel.SetAttribute(LOSS_ATTRIBUTE, PointerValue(m_own));
        return;
    }
    // A spectrum channel puts a model that is added later in front.
    for (; model; model = model->GetNext())
    {
        if (PeekPointer(model->GetNext()) == this)
        {
            model->SetNext(m_own);
            return;
        }
    }
}

std::vector<Ptr<PropagationLossModel>>
ChannelLosses::List(const Channel& channel)
{
    std::vector<Ptr<PropagationLossModel>> models;
    const auto add = [&models](const auto& self, Ptr<PropagationLossModel> first) -> void {
        for (auto model = first; model; model = model->GetNext())
        {
            if (const auto losses = DynamicCast<ChannelLosses>(model))
            {
                self(self, losses->m_own);
            }
            else
            {
                models.push_back(model);
            }
        }
    };
    add(add, GetFirstLoss(channel));
    return models;
}

double
ChannelLosses::DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const
{
    return m_own && !m_isBypassed ? m_own->CalcRxPower(txPowerDbm, a, b) : txPowerDbm;
}

int64_t
ChannelLosses::DoAssignStreams(int64_t stream)
{
    const int64_t taken = m_own ? m_own->AssignStreams(stream) : 0;
    m_nextStream = stream + taken;
    return taken;
}

} // namespace ns3::codedofdm

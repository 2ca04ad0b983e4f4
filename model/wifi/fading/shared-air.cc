// SPDX-License-Identifier: GPL-2.0-only

#include "shared-air-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-channel.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <utility>

namespace ns3::codedofdm
{

namespace
{

void
WarnIfFading(const ObjectBase& model)
{
    const std::string name = model.GetInstanceTypeId().GetName();
    for (const char* word : {"Nakagami", "Jakes", "Fading", "Rayleigh", "Rician"})
    {
        if (name.find(word) != std::string::npos)
        {
            Warn("the channel already has " + name +
                 ", so its links fade twice; remove that model, or do not call SetFading()");
            return;
        }
    }
}

} // namespace

TypeId
SharedAir::GetTypeId()
{
    static const TypeId typeId =
        TypeId("ns3::codedofdm::SharedAir").SetParent<Object>().SetGroupName("CodedOfdm");
    return typeId;
}

Ptr<SharedAir>
SharedAir::Of(const Ptr<Channel>& channel)
{
    auto air = channel->GetObject<SharedAir>();
    if (!air)
    {
        air = CreateObject<SharedAir>();
        channel->AggregateObject(air);
    }
    return air;
}

Radio&
SharedAir::GetRadio(const Ptr<WifiPhy>& phy)
{
    const auto [entry, isNew] = m_radios.try_emplace(PeekPointer(phy), Radio{PeekPointer(phy)});
    if (isNew)
    {
        m_oscillatorsPpm.insert(0);
        phy->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&SharedAir::OnTransmission, this, &entry->second));
    }
    return entry->second;
}

void
SharedAir::FindRadios()
{
    const auto channel = GetObject<Channel>();
    if (std::exchange(m_devicesSeen, channel->GetNDevices()) == channel->GetNDevices())
    {
        return;
    }
    for (size_t i = 0; i < m_devicesSeen; ++i)
    {
        if (const auto device = DynamicCast<WifiNetDevice>(channel->GetDevice(i));
            device && device->GetPhy())
        {
            GetRadio(device->GetPhy());
        }
    }
}

void
SharedAir::AddFading(const std::string& channel, double kFactor, double minSpeed, uint32_t widthMhz)
{
    const auto medium = GetObject<Channel>();
    PointerValue head;
    medium->GetAttribute("PropagationLossModel", head);
    Ptr<PropagationLossModel> last;
    bool isInChain = false;
    for (auto model = head.Get<PropagationLossModel>(); model; model = model->GetNext())
    {
        if (const auto fading = DynamicCast<PairFadingLossModel>(model))
        {
            m_fading = fading;
            isInChain = true;
        }
        else
        {
            WarnIfFading(*model);
        }
        last = model;
    }
    if (const auto spectrum = DynamicCast<SpectrumChannel>(medium);
        spectrum && spectrum->GetSpectrumPropagationLossModel())
    {
        WarnIfFading(*spectrum->GetSpectrumPropagationLossModel());
    }

    if (!m_fading)
    {
        m_fading = CreateObjectWithAttributes<PairFadingLossModel>("Channel",
                                                                   StringValue(channel),
                                                                   "KFactor",
                                                                   DoubleValue(kFactor),
                                                                   "MinSpeed",
                                                                   DoubleValue(minSpeed),
                                                                   "ChannelWidth",
                                                                   UintegerValue(widthMhz));
        // Negative, so that it is no stream that a script assigns.
        m_fading->AssignStreams(-1 - static_cast<int64_t>(medium->GetId()));
    }
    StringValue ownChannel;
    DoubleValue ownKFactor;
    DoubleValue ownMinSpeed;
    m_fading->GetAttribute("Channel", ownChannel);
    m_fading->GetAttribute("KFactor", ownKFactor);
    m_fading->GetAttribute("MinSpeed", ownMinSpeed);
    Require(ownChannel.Get() == channel && ownKFactor.Get() == kFactor &&
                ownMinSpeed.Get() == minSpeed,
            "Channel=",
            channel,
            ": other PHYs on this ns-3 channel fade with ",
            ownChannel.Get(),
            ", KFactor=",
            ownKFactor.Get(),
            ", MinSpeed=",
            ownMinSpeed.Get(),
            "; allowed: the same for all of them");

    // Last, because models such as FixedRssLossModel ignore the power that they are given.
    if (!isInChain && last)
    {
        last->SetNext(m_fading);
    }
    else if (!isInChain)
    {
        medium->SetAttribute("PropagationLossModel", PointerValue(m_fading));
    }
}

// NOLINTBEGIN(performance-unnecessary-value-param): the trace source's signature
void
SharedAir::OnTransmission(SharedAir* air,
                          Radio* sender,
                          WifiConstPsduMap psdus,
                          WifiTxVector txVector,
                          double /* powerW */)
{
    // A receiver asks at the end of the L-SIG, so this allows for 500 km of propagation.
    static constexpr int64_t MEMORY_US = 2000;
    const Time now = Simulator::Now();
    auto& recent = air->m_recent;
    while (!recent.empty() && recent.front().forgotten < now)
    {
        recent.pop_front();
    }
    sender->mobility = PeekPointer(sender->phy->GetMobility());
    const double frequencyHz = 1e6 * sender->phy->GetFrequency();
    const auto widthMhz = static_cast<uint32_t>(txVector.GetChannelWidth());
    recent.push_back(
        {psdus.begin()->second, sender, now, now + MicroSeconds(MEMORY_US), frequencyHz, widthMhz});
    if (air->m_fading)
    {
        air->m_fading->SetBand(frequencyHz, widthMhz);
    }
}

// NOLINTEND(performance-unnecessary-value-param)

const Transmission*
SharedAir::Find(const WifiPsdu* psdu) const
{
    for (auto sent = m_recent.rbegin(); sent != m_recent.rend(); ++sent)
    {
        if (PeekPointer(sent->psdu) == psdu)
        {
            return &*sent;
        }
    }
    return nullptr;
}

void
SharedAir::SetOscillator(Radio& radio, double ppm)
{
    m_oscillatorsPpm.erase(m_oscillatorsPpm.find(std::exchange(radio.oscillatorPpm, ppm)));
    m_oscillatorsPpm.insert(ppm);
}

double
SharedAir::GetWidestOffsetPpm(const Radio& radio) const
{
    return std::max(radio.oscillatorPpm - *m_oscillatorsPpm.begin(),
                    *m_oscillatorsPpm.rbegin() - radio.oscillatorPpm);
}

void
SharedAir::DoDispose()
{
    m_recent.clear();
    m_fading = nullptr;
    Object::DoDispose();
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "frame-counter.h"

#include "../../model/wifi/error-model/link-finder-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"

#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"

#include <algorithm>

namespace ns3::codedofdm
{

FrameCounts&
FrameCounts::operator+=(const FrameCounts& more)
{
    transmissions += more.transmissions;
    receptions += more.receptions;
    collided += more.collided;
    missed += more.missed;
    return *this;
}

FrameCounter::FrameCounter(const NetDeviceContainer& devices)
    : m_sniffed(WifiPhy::GetTypeId().LookupTraceSourceByName("MonitorSnifferRx"))
{
    for (size_t i = 0; i < devices.GetN(); ++i)
    {
        const auto phy = release::GetPhys(devices.Get(i)).at(0);
        const auto address = Mac48Address::ConvertFrom(devices.Get(i)->GetAddress());
        m_devices.push_back({PeekPointer(phy), address, MakeBoundCallback(&OnReceive, this, i)});
        m_places[address] = i;
        phy->TraceConnectWithoutContext("PhyTxPsduBegin", MakeBoundCallback(&OnSend, this, i));
        phy->TraceConnectWithoutContext("PhyRxPayloadBegin",
                                        MakeBoundCallback(&OnPayload, this, i));
    }
}

void
FrameCounter::Count(const Time& start, const Time& end)
{
    m_counts.clear();
    m_start = start;
    m_end = end;
}

FrameCounts
FrameCounter::Get(size_t sender, size_t receiver) const
{
    const auto found = m_counts.find({sender, receiver});
    return found == m_counts.end() ? FrameCounts() : found->second;
}

// NOLINTBEGIN(performance-unnecessary-value-param): the trace sources' signatures
void
FrameCounter::OnSend(FrameCounter* self,
                     size_t sender,
                     WifiConstPsduMap psdus,
                     WifiTxVector txVector,
                     double powerW)
{
    const Time now = Simulator::Now();
    auto& frames = self->m_frames;
    const auto awaited = std::find_if(frames.begin(), frames.end(), [](const Frame& frame) {
        return frame.receiver;
    });
    for (const Time horizon = awaited == frames.end() ? now : awaited->start;
         !frames.empty() && frames.front().end < horizon;)
    {
        frames.pop_front();
    }
    WifiPhy& phy = *self->m_devices[sender].phy;
    const Time duration = WifiPhy::CalculateTxDuration(psdus, txVector, phy.GetPhyBand());
    Frame& frame = frames.emplace_back(Frame{sender, now, now + duration, powerW});
    const WifiPsdu& psdu = *psdus.begin()->second;
    const auto place = self->m_places.find(psdu.GetAddr1());
    if (!psdu.GetHeader(0).IsData() || now < self->m_start || now >= self->m_end ||
        place == self->m_places.end())
    {
        return;
    }
    frame.receiver = place->second;
    frame.counts.transmissions = psdu.GetNMpdus();
    Device& receiver = self->m_devices[place->second];
    if (receiver.awaited++ == 0)
    {
        self->m_sniffed->ConnectWithoutContext(receiver.phy, receiver.sniffer);
    }
    const double flightS =
        phy.GetMobility()->GetDistanceFrom(receiver.phy->GetMobility()) / SPEED_OF_LIGHT;
    Simulator::Schedule(duration + NanoSeconds(std::llround(1e9 * flightS) + 2),
                        &FrameCounter::Settle,
                        self,
                        &frame,
                        place->second);
}

void
FrameCounter::OnPayload(FrameCounter* self,
                        size_t receiver,
                        WifiTxVector /* txVector */,
                        Time duration)
{
    self->m_devices[receiver].payloadEnd = Simulator::Now() + duration;
}

void
FrameCounter::OnReceive(FrameCounter* self,
                        size_t receiver,
                        Ptr<const Packet> packet,
                        uint16_t /* frequency */,
                        WifiTxVector /* txVector */,
                        MpduInfo mpdu,
                        SignalNoiseDbm /* power */,
                        uint16_t /* staId */)
{
    // The sender's address, in the header that follows any A-MPDU delimiter.
    std::array<uint8_t, 20> bytes{};
    packet->CopyData(bytes.data(), bytes.size());
    Mac48Address sender;
    sender.CopyFrom(&bytes[mpdu.type == NORMAL_MPDU ? 10 : 14]);
    for (Frame& frame : self->m_frames)
    {
        if (frame.receiver == receiver && frame.end <= Simulator::Now() &&
            self->m_devices[frame.sender].address == sender)
        {
            ++frame.counts.receptions;
            return;
        }
    }
}

// NOLINTEND(performance-unnecessary-value-param)

bool
FrameCounter::Collides(const Frame& frame, size_t receiver) const
{
    WifiPhy& phy = *m_devices[receiver].phy;
    const auto isHeard = [&phy](WifiPhy& sender, double powerW) {
        PointerValue loss;
        phy.GetChannel()->GetAttribute("PropagationLossModel", loss);
        const double heardDbm = loss.Get<PropagationLossModel>()->CalcRxPower(ToDb(1e3 * powerW),
                                                                              sender.GetMobility(),
                                                                              phy.GetMobility());
        return heardDbm + phy.GetRxGain() >
               ToDb(1e3 * release::GetNoiseDensity(phy) * release::GetWidthMhz(phy));
    };
    return std::any_of(m_frames.begin(), m_frames.end(), [&](const Frame& other) {
        WifiPhy& sender = *m_devices[other.sender].phy;
        return &other != &frame && other.start < frame.end && other.end > frame.start &&
               sender.GetFrequency() == phy.GetFrequency() &&
               (other.sender == receiver || isHeard(sender, other.powerW));
    });
}

void
FrameCounter::Settle(Frame* frame, size_t receiver)
{
    Device& device = m_devices[receiver];
    if (--device.awaited == 0)
    {
        m_sniffed->DisconnectWithoutContext(device.phy, device.sniffer);
    }
    FrameCounts& counts = frame->counts;
    if (const uint64_t lost = counts.transmissions - counts.receptions;
        lost > 0 && Collides(*frame, receiver))
    {
        counts.collided = lost;
    }
    else if (Abs(device.payloadEnd - Simulator::Now()) > MicroSeconds(1))
    {
        counts.missed = lost;
    }
    m_counts[{frame->sender, receiver}] += counts;
    frame->receiver.reset();
}

} // namespace ns3::codedofdm

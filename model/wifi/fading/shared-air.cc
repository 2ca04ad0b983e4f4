// SPDX-License-Identifier: GPL-2.0-only

#include "../../channel/trace/channel-trace-impl.h"
#include "../ns3-releases-impl.h"
#include "../ns3-releases-spectrum-impl.h"
#include "shared-air-impl.h"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/double.h"
#include "ns3/node-list.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/spectrum-channel.h"
#include "ns3/spectrum-phy.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-spectrum-signal-parameters.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

void
RefuseSecondFading(const ObjectBase& model, const std::string& channel)
{
    const std::string name = model.GetInstanceTypeId().GetName();
    const auto has = [&name](const char* word) { return name.find(word) != std::string::npos; };
    RequireSetting(has("Shadow") || !(has("Nakagami") || has("Jakes") || has("Fading") ||
                                      has("Rayleigh") || has("Rician")),
                   "channel",
                   channel,
                   "the ns-3 channel has {} too, so each link would fade twice",
                   "allowed: one of the two, so remove that model",
                   name);
}

} // namespace

FrameBand
FrameBand::Of(const WifiPhy& sender, uint32_t widthMhz)
{
    const uint32_t ownMhz = release::GetWidthMhz(sender);
    // DSSS calls itself 22 MHz wide.
    widthMhz = std::min(widthMhz < 40 ? std::min(widthMhz, 20U) : widthMhz, ownMhz);
    if (ownMhz < 40)
    {
        return {1e6 * sender.GetFrequency(), 0, widthMhz};
    }
    const auto& channel = sender.GetOperatingChannel();
    const double carrierHz = 1e6 * channel.GetPrimaryChannelCenterFrequency(20);
    // A channel in two parts is taken for one, around the centre of its primary part.
    const auto partMhz = std::min(widthMhz, static_cast<uint32_t>(channel.GetWidth()));
    return {carrierHz,
            1e6 * channel.GetPrimaryChannelCenterFrequency(partMhz) - carrierHz,
            widthMhz};
}

std::vector<Ptr<WifiPhy>>
ListAllPhys()
{
    std::vector<Ptr<WifiPhy>> phys;
    for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
    {
        for (uint32_t i = 0; i < (*node)->GetNDevices(); ++i)
        {
            const auto own = release::GetPhys((*node)->GetDevice(i));
            phys.insert(phys.end(), own.begin(), own.end());
        }
    }
    return phys;
}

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
        if (phy->GetNMcs() > 0)
        {
            m_htRadios.push_back(&entry->second);
        }
        if (phy->IsStateTx())
        {
            // A device that is installed late is found by its first frame, most likely a non-HT
            // one.
            Record(entry->second, {{SU_STA_ID, nullptr}}, WifiTxVector(), phy->GetDelayUntilIdle());
        }
    }
    return entry->second;
}

void
SharedAir::FindRadios()
{
    // Each PHY asks as it starts, and all of a script's start at one time.
    if (std::exchange(m_searched, Simulator::Now()) == Simulator::Now())
    {
        return;
    }
    const auto channel = GetObject<Channel>();
    for (const auto& phy : ListAllPhys())
    {
        if (phy->GetChannel() == channel)
        {
            GetRadio(phy);
        }
    }
}

const std::vector<const Radio*>&
SharedAir::FindHtRadios()
{
    FindRadios();
    return m_htRadios;
}

const Radio*
SharedAir::FindRadio(Mac48Address address)
{
    FindRadios();
    for (const auto& [phy, radio] : m_radios)
    {
        if (release::GetAddress(*phy) == address)
        {
            return &radio;
        }
    }
    return nullptr;
}

uint32_t
SharedAir::GetWidestMhz() const
{
    uint32_t widestMhz = 0;
    for (const auto& [phy, radio] : m_radios)
    {
        widestMhz = std::max(widestMhz, FrameBand::Of(*phy, release::GetWidthMhz(*phy)).widthMhz);
    }
    return widestMhz;
}

void
SharedAir::WatchStreams()
{
    if (const auto medium = GetObject<Channel>();
        !m_fading && !ChannelLosses::List(*medium).empty())
    {
        m_losses->Wrap(*medium);
    }
}

void
SharedAir::CheckPlace(const Radio& radio)
{
    const auto channel = GetObject<SpectrumChannel>();
    if (!release::OnePlaceLoss::IS_NEEDED || !channel || m_fading->GetProfile()->IsAwgn())
    {
        return;
    }
    for (const auto& [phy, other] : m_radios)
    {
        if (const auto there = phy->GetMobility(); there && PeekPointer(there) != radio.mobility &&
                                                   there->GetDistanceFrom(radio.mobility) == 0 &&
                                                   !std::exchange(m_hasOnePlaceLoss, true))
        {
            release::OnePlaceLoss::Add(*channel, m_fading);
        }
    }
}

void
SharedAir::SetChannelModel(const Ptr<MatrixBasedChannelModel>& model)
{
    Require(!m_fading || m_channelModel == model,
            "SetFading(): other PHYs on this ns-3 channel fade otherwise; allowed: the same "
            "channel model for all of them");
    m_channelModel = model;
}

void
SharedAir::ReleaseLosses(const std::string& channel)
{
    const auto profile = channel == MATRIX_CHANNEL ? nullptr : m_links->GetProfile(channel, 0, 20);
    const ChannelTrace* trace = profile ? ChannelTrace::Of(*profile) : nullptr;
    RequireSetting(
        profile && !(trace && trace->ReplacesPathLoss()),
        "channel",
        channel,
        "it gives each pair of nodes its own loss, which a curve on mean SNR cannot follow",
        "allowed with: {errorModel=fading} or waveform");
    if (trace)
    {
        std::vector<uint32_t> antennas{1, 1};
        for (const auto& [phy, radio] : m_radios)
        {
            antennas.push_back(radio.GetAntennas());
        }
        std::sort(antennas.rbegin(), antennas.rend());
        trace->CheckAntennas({antennas[1], antennas[0]});
    }
    if (!m_losses->GetNext())
    {
        m_losses->Unwrap(*GetObject<Channel>());
    }
}

void
SharedAir::AddFading(const std::string& channel,
                     double kFactor,
                     double minSpeed,
                     const std::string& correlation,
                     uint32_t widthMhz)
{
    const auto medium = GetObject<Channel>();
    if (!m_fading && DynamicCast<SpectrumChannel>(medium))
    {
        medium->TraceConnectWithoutContext("TxSigParams",
                                           MakeCallback(&SharedAir::OnEmission, this));
    }
    for (const auto& model : ChannelLosses::List(*medium))
    {
        if (const auto fading = DynamicCast<PairFadingLossModel>(model); fading && !m_fading)
        {
            m_fading = fading; // the script's own
        }
    }
    if (!m_fading)
    {
        m_fading = CreateObjectWithAttributes<PairFadingLossModel>("Channel",
                                                                   StringValue(channel),
                                                                   "KFactor",
                                                                   DoubleValue(kFactor),
                                                                   "MinSpeed",
                                                                   DoubleValue(minSpeed),
                                                                   "Correlation",
                                                                   StringValue(correlation),
                                                                   "ChannelWidth",
                                                                   UintegerValue(widthMhz));
        if (channel == MATRIX_CHANNEL && m_channelModel)
        {
            m_fading->SetAttribute("ChannelModel", PointerValue(m_channelModel));
        }
        // By default negative, so that it is no stream that a script assigns.
        m_fading->AssignStreams(
            m_losses->GetNextStream().value_or(-1 - static_cast<int64_t>(medium->GetId())));
    }
    StringValue ownChannel;
    DoubleValue ownKFactor;
    DoubleValue ownMinSpeed;
    StringValue ownCorrelation;
    m_fading->GetAttribute("Correlation", ownCorrelation);
    m_fading->GetAttribute("Channel", ownChannel);
    m_fading->GetAttribute("KFactor", ownKFactor);
    m_fading->GetAttribute("MinSpeed", ownMinSpeed);
    RequireSetting(
        ownChannel.Get() == channel && ownKFactor.Get() == kFactor &&
            ownMinSpeed.Get() == minSpeed && ownCorrelation.Get() == correlation,
        "channel",
        channel,
        "other PHYs on this ns-3 channel fade with {}, KFactor={}, MinSpeed={}, Correlation={}",
        "allowed: the same for all of them",
        ownChannel.Get(),
        ownKFactor.Get(),
        ownMinSpeed.Get(),
        ownCorrelation.Get());

    const auto models = ChannelLosses::List(*medium);
    if (!m_fading->GetProfile()->IsFixed())
    {
        for (const auto& model : models)
        {
            if (model != m_fading)
            {
                RefuseSecondFading(*model, channel);
            }
        }
        if (const auto spectrum = DynamicCast<SpectrumChannel>(medium);
            spectrum && spectrum->GetSpectrumPropagationLossModel())
        {
            RefuseSecondFading(*spectrum->GetSpectrumPropagationLossModel(), channel);
        }
    }
    // Where nothing fades, the script's models stay where its Config paths expect them.
    if (!m_fading->GetProfile()->IsAwgn() &&
        std::count(models.begin(), models.end(), m_fading) == 0)
    {
        m_losses->SetNext(m_fading);
        if (const ChannelTrace* trace = ChannelTrace::Of(*m_fading->GetProfile());
            trace && trace->ReplacesPathLoss())
        {
            m_losses->Bypass();
        }
    }
    m_losses->GetNext() ? m_losses->Wrap(*medium) : m_losses->Unwrap(*medium);
}

void
SharedAir::Forget()
{
    // This allows for 300 km of propagation.
    const Time flight = MilliSeconds(1);
    const Time now = Simulator::Now();
    if (now < m_forgotten + flight)
    {
        return;
    }
    m_forgotten = now;
    const auto oldest =
        std::find_if(m_recent.begin(), m_recent.end(), [&](const Transmission& frame) {
            return frame.end + flight >= now;
        });
    const Time horizon = (oldest == m_recent.end() ? now : oldest->start) - flight;
    const auto isOver = [&horizon](const auto& signal) { return signal.end < horizon; };
    m_recent.erase(std::remove_if(m_recent.begin(), m_recent.end(), isOver), m_recent.end());
    m_emissions.erase(std::remove_if(m_emissions.begin(), m_emissions.end(), isOver),
                      m_emissions.end());
}

void
SharedAir::Record(Radio& sender,
                  const WifiConstPsduMap& psdus,
                  const WifiTxVector& txVector,
                  const Time& duration)
{
    Forget();
    sender.mobility = PeekPointer(sender.phy->GetMobility());
    sender.last = {nullptr,
                   &sender,
                   Simulator::Now(),
                   Simulator::Now() + duration,
                   FrameBand::Of(*sender.phy, release::GetWidthMhz(txVector)),
                   txVector.IsLdpc(),
                   sender.powerOffsetDb,
                   txVector.GetModeInitialized() ? txVector.GetModulationClass()
                                                 : WIFI_MOD_CLASS_OFDM,
                   txVector.IsUlMu()};
    for (const auto& [staId, psdu] : psdus)
    {
        m_recent.push_back(*sender.last);
        m_recent.back().psdu = psdu;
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
    if (release::IsMultiLink(*sender->phy) && PeekPointer(Of(sender->phy->GetChannel())) != air)
    {
        return; // the PHY is on another of its device's links
    }
    air->Record(*sender,
                psdus,
                txVector,
                WifiPhy::CalculateTxDuration(psdus, txVector, sender->phy->GetPhyBand()));
}

void
SharedAir::OnEmission(Ptr<SpectrumSignalParameters> signal)
{
    Forget();
    // A script may add a spectrum loss model at any time.
    release::SpectrumLossWatcher::Watch(
        *GetObject<SpectrumChannel>(),
        [this](auto& a, auto& b, const auto& sent, const auto& received) {
            m_fading->NoteSpectrum(a, b, sent, received);
        });
    const auto wifi = DynamicCast<WifiSpectrumSignalParameters>(signal);
    const auto mobility = signal->txPhy ? signal->txPhy->GetMobility() : nullptr;
    m_emissions.push_back({Simulator::Now(),
                           Simulator::Now() + signal->duration,
                           signal->psd,
                           wifi ? wifi->ppdu->GetPsdu() : nullptr,
                           mobility,
                           mobility ? m_fading->GetBand(*mobility) : FrameBand{}});
}

// NOLINTEND(performance-unnecessary-value-param)

const Transmission*
SharedAir::FindRecorded(const WifiPsdu* psdu) const
{
    const auto sent = std::find_if(m_recent.rbegin(), m_recent.rend(), [psdu](const auto& frame) {
        return PeekPointer(frame.psdu) == psdu;
    });
    return sent == m_recent.rend() ? nullptr : &*sent;
}

const Transmission*
SharedAir::Find(const WifiPsdu* psdu)
{
    if (const Transmission* sent = FindRecorded(psdu))
    {
        return sent;
    }
    // Its sender was installed after the last search. Of several such, the frame may name it.
    FindRadios();
    auto* sent = const_cast<Transmission*>(FindRecorded(nullptr));
    for (Transmission& frame : m_recent)
    {
        const WifiPhy& phy = *frame.sender->phy;
        if (!frame.psdu && phy.GetDevice() &&
            release::GetAddress(phy) == psdu->GetHeader(0).GetAddr2())
        {
            sent = &frame;
        }
    }
    if (sent)
    {
        sent->psdu = psdu;
    }
    return sent;
}

uint32_t
SharedAir::GetFewestAntennas(const Radio& radio, uint32_t streams) const
{
    std::optional<uint32_t> fewest;
    for (const auto& [phy, other] : m_radios)
    {
        if (&other != &radio && other.GetAntennas() >= streams)
        {
            fewest = std::min(fewest.value_or(MAX_ANTENNAS), other.GetAntennas());
        }
    }
    return fewest.value_or(radio.GetAntennas());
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
    m_emissions.clear();
    m_fading = nullptr;
    m_channelModel = nullptr;
    m_links.reset();
    Object::DoDispose();
}

} // namespace ns3::codedofdm

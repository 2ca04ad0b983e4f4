// SPDX-License-Identifier: GPL-2.0-only

#include "saturated-devices.h"

#include "../../model/channel/trace/channel-trace-impl.h"
#include "../../model/wifi/fading/shared-air-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"

#include "ns3/boolean.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/plain-text.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/scheme-modes.h"
#include "ns3/tgn-propagation-loss-model.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

NodeContainer
PlaceNodes(const NetworkOptions& options, uint32_t stations, double heightM)
{
    const double radiusM = options.snrDb ? 1 : options.distanceM;
    NodeContainer nodes;
    nodes.Create(stations + 1);
    for (uint32_t i = 0; i <= stations; ++i)
    {
        const double angle = 2 * PI * i / stations;
        const auto place = CreateObject<ConstantVelocityMobilityModel>();
        place->SetPosition(
            i == 0 ? Vector(0, 0, heightM)
                   : Vector(radiusM * std::cos(angle), radiusM * std::sin(angle), heightM));
        place->SetVelocity({options.driftSpeed, 0, 0});
        nodes.Get(i)->AggregateObject(place);
    }
    return nodes;
}

template <typename StockHelper>
std::unique_ptr<WifiPhyHelper>
MakeHelper(const NetworkOptions& options, uint32_t widthMhz, bool isStation)
{
    if (options.scheme == STOCK_SCHEME && !options.IsPerLink())
    {
        RequireSetting(options.manager != "effective-snr",
                       "manager",
                       options.manager,
                       "stock is ns-3's own PHY under {errorModel=}",
                       "allowed: the scheme ofdm, or {errorModel=fading}",
                       options.errorModel);
        RequireSetting(!(release::STALLS_ON_NARROW_SPECTRUM && options.isSpectrum && widthMhz < 20),
                       "phy",
                       "spectrum",
                       "this release's own PHY stalls on 802.11p",
                       "allowed: {phy=yans}, or {errorModel=fading}");
        auto phy = std::make_unique<StockHelper>();
        phy->DisablePreambleDetectionModel();
        return phy;
    }
    auto phy = std::make_unique<BasicCodedOfdmHelper<StockHelper>>(options.scheme);
    phy->SetErrorModel(options.errorModel);
    // A given SNR takes the place of any path loss, and so of a trace's.
    const auto profile = ReadProfile(options.channel, 0, widthMhz);
    const ChannelTrace* trace = ChannelTrace::Of(*profile);
    const bool isRescaled = options.snrDb && trace && trace->ReplacesPathLoss();
    phy->SetFading(options.channel + (isRescaled ? ",gain=relative" : ""), options.kFactor);
    const bool hasOwnOffset =
        options.cfoPpm != 0 && options.radio.find("tolerancePpm=") == std::string::npos;
    phy->SetRadio(options.GetRadio() + (hasOwnOffset ? ":tolerancePpm=0" : ""));
    phy->SetTable(options.table);
    phy->SetAntennaCorrelation(options.correlation);
    phy->SetInterference(options.interference);
    phy->SetLadder(options.scheme == STOCK_SCHEME ? "" : options.ladder);
    phy->SetCfoResidual(options.cfoResidual.value_or(1));
    if (options.speed)
    {
        phy->SetEnvironmentSpeed(*options.speed);
    }
    if (isStation)
    {
        phy->SetOscillatorError(options.cfoPpm);
    }
    if (options.neighbourDb)
    {
        phy->SetSpectrum("own");
    }
    return phy;
}

/** The same loss between every two nodes of the network, and between those of its neighbour. */
class EvenLoss : public PropagationLossModel
{
  public:
    double lossDb{0};
    double neighbourDb{0};
    const MobilityModel* centre{nullptr};
    std::array<const MobilityModel*, 2> neighbours{}; ///< the receiver and the sender

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override
    {
        constexpr double APART_DB = 200;
        const auto isNeighbour = [this](const auto& node) {
            return std::count(neighbours.begin(), neighbours.end(), PeekPointer(node)) > 0;
        };
        const bool isLeak = PeekPointer(a) == neighbours[1] && PeekPointer(b) == centre;
        return txPowerDbm - lossDb +
               (isLeak                             ? neighbourDb
                : isNeighbour(a) != isNeighbour(b) ? -APART_DB
                                                   : 0);
    }

    int64_t DoAssignStreams(int64_t /* stream */) override
    {
        return 0;
    }
};

/** Null for ns-3's log-distance law. */
Ptr<TgnPropagationLossModel>
CreateTgnLoss(const NetworkOptions& options)
{
    if (options.pathLoss == "log-distance")
    {
        return nullptr;
    }
    RequireSetting(!options.snrDb,
                   "pathLoss",
                   options.pathLoss,
                   "{snr} takes the place of any path loss",
                   "allowed: {distance}");
    return CreateObjectWithAttributes<TgnPropagationLossModel>("Model",
                                                               StringValue(options.pathLoss),
                                                               "Shadowing",
                                                               BooleanValue(options.hasShadowing));
}

/** The SNR of a link without loss, as ns-3 works it out. */
double
GetLosslessSnrDb(const WifiPhy& phy, uint32_t widthMhz)
{
    const double noiseDbm = ToDb(1e3 * release::GetNoiseDensity(phy) * widthMhz);
    return phy.GetTxPowerStart() + phy.GetTxGain() + phy.GetRxGain() - noiseDbm;
}

} // namespace

std::unique_ptr<WifiPhyHelper>
MakePhyHelper(const NetworkOptions& options, const WifiTuning& tuning, bool isStation)
{
    auto phy = options.isSpectrum
                   ? MakeHelper<SpectrumWifiPhyHelper>(options, tuning.widthMhz, isStation)
                   : MakeHelper<YansWifiPhyHelper>(options, tuning.widthMhz, isStation);
    release::SetChannelWidth(*phy, tuning.widthMhz, tuning.band);
    phy->Set("Antennas", UintegerValue(isStation ? options.txAntennas : options.rxAntennas));
    phy->Set("MaxSupportedTxSpatialStreams", UintegerValue(options.streams));
    phy->Set("MaxSupportedRxSpatialStreams", UintegerValue(options.streams));
    if (!options.backoff.empty())
    {
        phy->Set("TxGain", DoubleValue(options.GetExtraPowerDb()));
    }
    return phy;
}

Ptr<Channel>
MakeChannel(const std::vector<WifiPhyHelper*>& phys, const Ptr<PropagationLossModel>& loss)
{
    const auto delay = CreateObject<ConstantSpeedPropagationDelayModel>();
    if (dynamic_cast<YansWifiPhyHelper*>(phys.front()) != nullptr)
    {
        const auto channel = CreateObject<YansWifiChannel>();
        channel->SetPropagationLossModel(loss);
        channel->SetPropagationDelayModel(delay);
        for (WifiPhyHelper* phy : phys)
        {
            dynamic_cast<YansWifiPhyHelper&>(*phy).SetChannel(channel);
        }
        return channel;
    }
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);
    for (WifiPhyHelper* phy : phys)
    {
        dynamic_cast<SpectrumWifiPhyHelper&>(*phy).SetChannel(channel);
    }
    return channel;
}

void
SetHtFeatures(const NetDeviceContainer& devices, const NetworkOptions& options)
{
    for (uint32_t i = 0; i < devices.GetN() && GetOfdmStandard(options).HasMcs(); ++i)
    {
        const auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        if (options.UsesLdpc())
        {
            device->GetHtConfiguration()->SetAttribute("LdpcSupported", BooleanValue(true));
        }
        if (device->GetHeConfiguration())
        {
            device->GetHeConfiguration()->SetAttribute(
                "GuardInterval",
                TimeValue(NanoSeconds(options.guardNs != 0 ? options.guardNs : 800)));
        }
        else if (options.guardNs != 0)
        {
            device->GetHtConfiguration()->SetAttribute("ShortGuardIntervalSupported",
                                                       BooleanValue(options.guardNs == 400));
        }
    }
}

double
GetWarmUpS(const NetworkOptions& options)
{
    if (options.manager != "minstrel" && options.manager != "thompson")
    {
        return options.warmUpS.value_or(options.manager == "aarf" ? 0.3 : 0.05);
    }
    // Managers that try each rate take longer, the more rates there are. Fitted on ns-3's own PHY.
    const OfdmStandard& standard = GetOfdmStandard(options);
    const double widths = 1 + std::log2(std::max(options.widthMhz, 20U) / 20.0);
    return options.warmUpS.value_or(
        standard.HasMcs() ? widths * options.streams * (standard.format < FrameFormat::HE ? 2 : 4)
                          : 1);
}

SimulatorSession::SimulatorSession(const NetworkOptions& options)
{
    RngSeedManager::SetSeed(options.seed);
    RngSeedManager::SetRun(options.run);
}

SimulatorSession::~SimulatorSession()
{
    Simulator::Stop();
    Simulator::Destroy();
}

SaturatedDevices
InstallSaturatedDevices(const NetworkOptions& options)
{
    WifiHelper wifi;
    const WifiTuning tuning = SetUpWifi(wifi, options);
    const auto even = CreateObject<EvenLoss>();
    const auto tgn = CreateTgnLoss(options);
    const Ptr<PropagationLossModel> path =
        tgn ? Ptr<PropagationLossModel>(tgn)
            : Ptr<PropagationLossModel>(CreateObject<LogDistancePropagationLossModel>());
    const NodeContainer nodes = PlaceNodes(options, options.stations, 0);
    const auto getPlace = [&nodes](uint32_t node) {
        return nodes.Get(node)->GetObject<MobilityModel>();
    };
    const auto centre = MakePhyHelper(options, tuning, false);
    const auto station = MakePhyHelper(options, tuning, true);
    const auto channel = MakeChannel({centre.get(), station.get()},
                                     options.snrDb ? Ptr<PropagationLossModel>(even) : path);
    if (options.links)
    {
        SharedAir::Of(channel)->ShareLinks(options.links);
    }
    const auto install = [&](const NodeContainer& members) {
        WifiMacHelper mac;
        mac.SetType(options.isInfrastructure ? "ns3::ApWifiMac" : "ns3::AdhocWifiMac");
        NetDeviceContainer installed = wifi.Install(*centre, mac, members.Get(0));
        mac.SetType(options.isInfrastructure ? "ns3::StaWifiMac" : "ns3::AdhocWifiMac");
        installed.Add(wifi.Install(*station, mac, members.Begin() + 1, members.End()));
        SetHtFeatures(installed, options);
        return installed;
    };
    const NetDeviceContainer devices = install(nodes);
    NetDeviceContainer neighbours;
    if (options.neighbourDb)
    {
        const NodeContainer others = PlaceNodes(options, 1, 1);
        for (WifiPhyHelper* phy : {centre.get(), station.get()})
        {
            release::SetChannelWidth(*phy,
                                     tuning.widthMhz,
                                     tuning.band,
                                     ListChannels(tuning, 2).back());
        }
        neighbours = install(others);
        even->neighbourDb = *options.neighbourDb;
        even->centre = PeekPointer(getPlace(0));
        even->neighbours = {PeekPointer(others.Get(0)->GetObject<MobilityModel>()),
                            PeekPointer(others.Get(1)->GetObject<MobilityModel>())};
    }
    wifi.AssignStreams({devices, neighbours}, 1);
    PointerValue losses;
    channel->GetAttribute("PropagationLossModel", losses);
    losses.Get<PropagationLossModel>()->AssignStreams(0);

    const double losslessDb =
        GetLosslessSnrDb(*release::GetPhys(devices.Get(0)).front(), tuning.widthMhz) -
        options.GetExtraPowerDb();
    const double pathLossDb = tgn ? tgn->GetMedianLossDb(getPlace(0), getPlace(1))
                                  : -path->CalcRxPower(0, getPlace(0), getPlace(1));
    const PairFadingLossModel* fading = SharedAir::Of(devices.Get(0)->GetChannel())->GetFading();
    if (const ChannelTrace* trace = fading ? ChannelTrace::Of(*fading->GetProfile()) : nullptr;
        trace && trace->ReplacesPathLoss())
    {
        return {devices, neighbours, losslessDb + ToDb(trace->GetLevel())};
    }
    even->lossDb = losslessDb - options.snrDb.value_or(0);
    return {devices, neighbours, options.snrDb.value_or(losslessDb - pathLossDb)};
}

} // namespace ns3::codedofdm

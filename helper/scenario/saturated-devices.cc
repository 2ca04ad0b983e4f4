// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/channel/trace/channel-trace-impl.h"
#include "../../model/wifi/fading/shared-air-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices-impl.h"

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
#include "ns3/scheme-modes.h"
#include "ns3/tgn-propagation-loss-model.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

void
SetHtFeatures(const WifiNetDevice& device, const NetworkOptions& options)
{
    if (!device.GetHtConfiguration())
    {
        return;
    }
    if (options.UsesLdpc())
    {
        device.GetHtConfiguration()->SetAttribute("LdpcSupported", BooleanValue(true));
    }
    if (device.GetHeConfiguration())
    {
        device.GetHeConfiguration()->SetAttribute(
            "GuardInterval",
            TimeValue(NanoSeconds(options.guardNs != 0 ? options.guardNs : 800)));
    }
    else if (options.guardNs != 0)
    {
        device.GetHtConfiguration()->SetAttribute("ShortGuardIntervalSupported",
                                                  BooleanValue(options.guardNs == 400));
    }
}

NodeContainer
PlaceNodes(const NetworkOptions& options)
{
    const uint32_t stations = options.stations;
    const double radiusM = options.snrDb ? 1 : options.distanceM;
    NodeContainer nodes;
    nodes.Create(stations + 1);
    for (uint32_t i = 0; i <= stations; ++i)
    {
        const double angle = 2 * PI * i / stations;
        const auto place = CreateObject<ConstantVelocityMobilityModel>();
        place->SetPosition(
            i == 0 ? Vector() : Vector(radiusM * std::cos(angle), radiusM * std::sin(angle), 0));
        place->SetVelocity({options.driftSpeed, 0, 0});
        nodes.Get(i)->AggregateObject(place);
    }
    return nodes;
}

Ptr<Channel>
SetChannel(YansWifiPhyHelper& phy, const Ptr<PropagationLossModel>& loss)
{
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    return channel;
}

Ptr<Channel>
SetChannel(SpectrumWifiPhyHelper& phy, const Ptr<PropagationLossModel>& loss)
{
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
    return channel;
}

/** Holds what both kinds of helper need, and installs with one of them. */
struct Installer
{
    template <typename StockHelper>
    NetDeviceContainer Install()
    {
        if (options.scheme == STOCK_SCHEME && !options.IsPerLink())
        {
            Require(options.manager != "effective-snr",
                    "--manager=effective-snr: stock is ns-3's own PHY under --errorModel=",
                    options.errorModel,
                    "; allowed: the scheme ofdm, or --errorModel=fading");
            Require(!(release::STALLS_ON_NARROW_SPECTRUM && options.isSpectrum && widthMhz < 20),
                    "--phy=spectrum: this release's own PHY stalls on 802.11p; allowed: "
                    "--phy=yans, or --errorModel=fading");
            StockHelper phy;
            phy.DisablePreambleDetectionModel();
            return Install(phy, [] {});
        }
        BasicCodedOfdmHelper<StockHelper> phy(options.scheme);
        phy.SetErrorModel(options.errorModel);
        // A given SNR takes the place of any path loss, and so of a trace's.
        const auto profile = ReadProfile(options.channel, 0, widthMhz);
        const ChannelTrace* trace = ChannelTrace::Of(*profile);
        const bool isRescaled = options.snrDb && trace && trace->ReplacesPathLoss();
        phy.SetFading(options.channel + (isRescaled ? ",gain=relative" : ""), options.kFactor);
        const bool hasOwnOffset =
            options.cfoPpm != 0 && options.radio.find("tolerancePpm=") == std::string::npos;
        phy.SetRadio(options.GetRadio() + (hasOwnOffset ? ":tolerancePpm=0" : ""));
        phy.SetTable(options.table);
        phy.SetAntennaCorrelation(options.correlation);
        phy.SetInterference(options.interference);
        phy.SetLadder(options.scheme == STOCK_SCHEME ? "" : options.ladder);
        phy.SetCfoResidual(options.cfoResidual.value_or(1));
        if (options.speed)
        {
            phy.SetEnvironmentSpeed(*options.speed);
        }
        return Install(phy, [&] { phy.SetOscillatorError(options.cfoPpm); });
    }

    template <typename PhyHelper>
    NetDeviceContainer Install(PhyHelper& phy, const std::function<void()>& beforeStations)
    {
        if (const Ptr<Channel> channel = SetChannel(phy, loss); options.links)
        {
            SharedAir::Of(channel)->ShareLinks(options.links);
        }
        release::SetChannelWidth(phy, widthMhz, band);
        phy.Set("Antennas", UintegerValue(options.rxAntennas));
        phy.Set("MaxSupportedTxSpatialStreams", UintegerValue(options.streams));
        phy.Set("MaxSupportedRxSpatialStreams", UintegerValue(options.streams));
        WifiMacHelper mac;
        mac.SetType(options.isInfrastructure ? "ns3::ApWifiMac" : "ns3::AdhocWifiMac");
        NetDeviceContainer devices = wifi.Install(phy, mac, nodes.Get(0));
        beforeStations();
        phy.Set("Antennas", UintegerValue(options.txAntennas));
        mac.SetType(options.isInfrastructure ? "ns3::StaWifiMac" : "ns3::AdhocWifiMac");
        devices.Add(wifi.Install(phy, mac, nodes.Begin() + 1, nodes.End()));
        return devices;
    }

    const NetworkOptions& options;
    WifiHelper& wifi;
    NodeContainer nodes;
    Ptr<PropagationLossModel> loss;
    uint32_t widthMhz;
    WifiPhyBand band;
};

/** The same loss between every two nodes. */
class EvenLoss : public PropagationLossModel
{
  public:
    double lossDb{0};

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> /* a */,
                         Ptr<MobilityModel> /* b */) const override
    {
        return txPowerDbm - lossDb;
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
    Require(!options.snrDb,
            "--pathLoss=",
            options.pathLoss,
            ": --snr takes the place of any path loss; allowed: --distance");
    return CreateObjectWithAttributes<TgnPropagationLossModel>("Model",
                                                               StringValue(options.pathLoss),
                                                               "Shadowing",
                                                               BooleanValue(options.hasShadowing));
}

/** The SNR of a link without loss, as ns-3 works it out. */
double
GetLosslessSnrDb(const WifiPhy& phy, uint32_t widthMhz)
{
    const auto getDefault = [](const char* name) {
        TypeId::AttributeInformation attribute;
        WifiPhy::GetTypeId().LookupAttributeByName(name, &attribute);
        return DynamicCast<const DoubleValue>(attribute.initialValue)->Get();
    };
    const double noiseDbm = ToDb(1.3803e-23 * 290 * widthMhz * 1e9) + getDefault("RxNoiseFigure");
    return phy.GetTxPowerStart() + phy.GetTxGain() + phy.GetRxGain() - noiseDbm;
}

} // namespace

SaturatedDevices
InstallSaturatedDevices(const NetworkOptions& options)
{
    WifiHelper wifi;
    const auto [band, widthMhz] = SetUpWifi(wifi, options);

    const auto even = CreateObject<EvenLoss>();
    const auto tgn = CreateTgnLoss(options);
    const Ptr<PropagationLossModel> path =
        tgn ? Ptr<PropagationLossModel>(tgn)
            : Ptr<PropagationLossModel>(CreateObject<LogDistancePropagationLossModel>());
    Installer installer{options,
                        wifi,
                        PlaceNodes(options),
                        options.snrDb ? Ptr<PropagationLossModel>(even) : path,
                        widthMhz,
                        band};
    const auto getPlace = [&installer](uint32_t node) {
        return installer.nodes.Get(node)->GetObject<MobilityModel>();
    };

    const auto devices = options.isSpectrum ? installer.Install<SpectrumWifiPhyHelper>()
                                            : installer.Install<YansWifiPhyHelper>();
    for (auto device = devices.Begin(); device != devices.End(); ++device)
    {
        SetHtFeatures(*DynamicCast<WifiNetDevice>(*device), options);
    }
    wifi.AssignStreams(devices, 1);
    PointerValue losses;
    devices.Get(0)->GetChannel()->GetAttribute("PropagationLossModel", losses);
    losses.Get<PropagationLossModel>()->AssignStreams(0);
    const double losslessDb =
        GetLosslessSnrDb(*DynamicCast<WifiNetDevice>(devices.Get(0))->GetPhy(), widthMhz);
    const double pathLossDb = tgn ? tgn->GetMedianLossDb(getPlace(0), getPlace(1))
                                  : -path->CalcRxPower(0, getPlace(0), getPlace(1));
    const PairFadingLossModel* fading = SharedAir::Of(devices.Get(0)->GetChannel())->GetFading();
    if (const ChannelTrace* trace = fading ? ChannelTrace::Of(*fading->GetProfile()) : nullptr;
        trace && trace->ReplacesPathLoss())
    {
        return {devices, losslessDb + ToDb(trace->GetLevel())};
    }
    even->lossDb = losslessDb - options.snrDb.value_or(0);
    return {devices, options.snrDb.value_or(losslessDb - pathLossDb)};
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/value-checks-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/link-method.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/plain-text.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/scheme-modes.h"
#include "ns3/table-file.h"
#include "ns3/wifi-net-device.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

struct StandardInfo
{
    std::string name;
    WifiStandard standard;
    std::vector<uint32_t> widthsMhz; ///< the default first
    std::string mcsPrefix;           ///< empty before 802.11n
    int mcsCount;
};

const std::vector<StandardInfo>&
GetStandards()
{
    static const std::vector<StandardInfo> standards{
        {"802.11a", WIFI_STANDARD_80211a, {20}, "", 0},
        {"802.11p", WIFI_STANDARD_80211p, {10, 5}, "", 0},
        {"802.11n", release::STANDARD_N, {20, 40}, "HtMcs", 8},
        {"802.11ac", WIFI_STANDARD_80211ac, {20, 40, 80, 160}, "VhtMcs", 10},
        {"802.11ax", release::STANDARD_AX, {20, 40, 80, 160}, "HeMcs", 12}};
    return standards;
}

struct ManagerInfo
{
    std::string name;
    std::string type;
    std::string htType; ///< empty when it has none
};

const std::vector<ManagerInfo>&
GetManagers()
{
    static const std::vector<ManagerInfo> managers{
        {"constant", "ns3::ConstantRateWifiManager", "ns3::ConstantRateWifiManager"},
        {"ideal", "ns3::IdealWifiManager", "ns3::IdealWifiManager"},
        {"minstrel", "ns3::MinstrelWifiManager", "ns3::MinstrelHtWifiManager"},
        {"aarf", "ns3::AarfWifiManager", ""}};
    return managers;
}

uint32_t
GetWidthMhz(const NetworkOptions& options, const StandardInfo& standard)
{
    const uint32_t widthMhz = options.widthMhz == 0 ? standard.widthsMhz.front() : options.widthMhz;
    std::vector<std::string> allowed;
    for (const uint32_t width : standard.widthsMhz)
    {
        if (width == widthMhz)
        {
            return width;
        }
        allowed.push_back(Concat(width));
    }
    Fail("--width=",
         widthMhz,
         ": ",
         standard.name,
         " has no such channel; allowed, in MHz: ",
         Join(allowed));
}

WifiMode
GetSlowestStockMode(uint32_t widthMhz)
{
    const uint32_t legacyMhz = std::min(widthMhz, 20U);
    return OfdmPhy::GetOfdmRate(uint64_t{300000} * legacyMhz, static_cast<uint16_t>(legacyMhz));
}

WifiMode
FindStockMode(const NetworkOptions& options, const StandardInfo& standard, uint32_t widthMhz)
{
    std::vector<WifiMode> modes;
    for (int mcs = 0; mcs < standard.mcsCount; ++mcs)
    {
        if (const WifiMode mode(Concat(standard.mcsPrefix, mcs));
            mode.IsAllowed(static_cast<uint16_t>(widthMhz), 1))
        {
            modes.push_back(mode);
        }
    }
    if (modes.empty())
    {
        const OfdmPhy entity(widthMhz == 5    ? OFDM_PHY_5_MHZ
                             : widthMhz == 10 ? OFDM_PHY_10_MHZ
                                              : OFDM_PHY_DEFAULT);
        modes.assign(entity.begin(), entity.end());
    }
    std::vector<std::string> allowed;
    for (const WifiMode mode : modes)
    {
        const LinkOptions link = DescribeMode(mode);
        if (link.modulation == options.modulation && link.fec == options.fec)
        {
            return mode;
        }
        allowed.push_back(link.modulation + " " + link.fec);
    }
    Fail("--modulation=",
         options.modulation,
         " --fec=",
         options.fec,
         ": stock ",
         standard.name,
         " has no such mode; allowed: ",
         Join(allowed),
         ", or another scheme");
}

void
SetManager(WifiHelper& wifi,
           const NetworkOptions& options,
           const StandardInfo& standard,
           uint32_t widthMhz)
{
    const ManagerInfo& manager = FindByName(GetManagers(), options.manager, "--manager");
    const std::string& type = standard.mcsCount > 0 ? manager.htType : manager.type;
    Require(!type.empty(),
            "--manager=",
            manager.name,
            ": ns-3 has none for ",
            standard.name,
            "; allowed: constant, ideal, minstrel");
    if (manager.name != "constant")
    {
        wifi.SetRemoteStationManager(type);
        return;
    }
    const bool isStock = options.scheme == STOCK_SCHEME;
    const WifiMode mode =
        isStock ? FindStockMode(options, standard, widthMhz)
                : GetSchemeMode(options.scheme, options.modulation, options.fec, widthMhz);
    if (!options.table.empty() && !isStock)
    {
        TableFile(options.table).Get(*FindSchemeLink(mode));
    }
    wifi.SetRemoteStationManager(type,
                                 "DataMode",
                                 WifiModeValue(mode),
                                 "ControlMode",
                                 WifiModeValue(GetSlowestStockMode(widthMhz)));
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

void
SetChannel(YansWifiPhyHelper& phy, const Ptr<PropagationLossModel>& loss)
{
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
}

void
SetChannel(SpectrumWifiPhyHelper& phy, const Ptr<PropagationLossModel>& loss)
{
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    phy.SetChannel(channel);
}

/** Holds what both kinds of helper need, and installs with one of them. */
struct Installer
{
    template <typename StockHelper>
    NetDeviceContainer Install()
    {
        if (options.scheme == STOCK_SCHEME && !options.IsPerLink())
        {
            Require(!(release::STALLS_ON_NARROW_SPECTRUM && options.isSpectrum && widthMhz < 20),
                    "--phy=spectrum: this release's own PHY stalls on 802.11p; allowed: "
                    "--phy=yans, or --errorModel=fading");
            StockHelper phy;
            phy.DisablePreambleDetectionModel();
            return Install(phy, [] {});
        }
        BasicCodedOfdmHelper<StockHelper> phy(options.scheme);
        phy.SetErrorModel(options.errorModel);
        phy.SetFading(options.channel, options.kFactor);
        phy.SetTable(options.table);
        phy.SetLadder(options.scheme == STOCK_SCHEME ? "" : options.ladder);
        phy.SetCfoResidual(options.cfoResidual);
        if (options.speed)
        {
            phy.SetEnvironmentSpeed(*options.speed);
        }
        return Install(phy, [&] { phy.SetOscillatorError(options.cfoPpm); });
    }

    template <typename PhyHelper>
    NetDeviceContainer Install(PhyHelper& phy, const std::function<void()>& beforeStations)
    {
        SetChannel(phy, loss);
        release::SetChannelWidth(phy, widthMhz);
        WifiMacHelper mac;
        mac.SetType(options.isInfrastructure ? "ns3::ApWifiMac" : "ns3::AdhocWifiMac");
        NetDeviceContainer devices = wifi.Install(phy, mac, nodes.Get(0));
        beforeStations();
        mac.SetType(options.isInfrastructure ? "ns3::StaWifiMac" : "ns3::AdhocWifiMac");
        devices.Add(wifi.Install(phy, mac, nodes.Begin() + 1, nodes.End()));
        return devices;
    }

    const NetworkOptions& options;
    WifiHelper& wifi;
    NodeContainer nodes;
    Ptr<PropagationLossModel> loss;
    uint32_t widthMhz;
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

std::vector<std::string>
GetStandardNames()
{
    return ListNames(GetStandards());
}

std::vector<std::string>
GetManagerNames()
{
    return ListNames(GetManagers());
}

void
CheckScheme(const NetworkOptions& options)
{
    const StandardInfo& standard = FindByName(GetStandards(), options.standard, "--standard");
    Require(options.scheme == STOCK_SCHEME || standard.mcsCount == 0,
            "--standard=",
            standard.name,
            ": scheme ",
            options.scheme,
            " runs on the 802.11a mask; allowed: 802.11a, 802.11p, or --schemes=stock");
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    const bool isConstant = options.manager == "constant";
    if (options.scheme == STOCK_SCHEME)
    {
        if (isConstant)
        {
            FindStockMode(options, standard, widthMhz);
        }
        return;
    }
    const WifiMode mode =
        isConstant ? GetSchemeMode(options.scheme, options.modulation, options.fec, widthMhz)
                   : GetLadder(options.scheme, widthMhz, options.ladder).front();
    if (options.errorModel == "closed-form")
    {
        const auto obstacle = GetMethod("closed-form").findObstacle(*FindSchemeLink(mode));
        Require(!obstacle, obstacle.value_or(""));
    }
}

SaturatedDevices
InstallSaturatedDevices(const NetworkOptions& options)
{
    CheckScheme(options);
    const StandardInfo& standard = FindByName(GetStandards(), options.standard, "--standard");
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    WifiHelper wifi;
    wifi.SetStandard(standard.standard);
    SetManager(wifi, options, standard, widthMhz);

    const auto even = CreateObject<EvenLoss>();
    const Ptr<PropagationLossModel> path = CreateObject<LogDistancePropagationLossModel>();
    Installer installer{options,
                        wifi,
                        PlaceNodes(options),
                        options.snrDb ? Ptr<PropagationLossModel>(even) : path,
                        widthMhz};
    const auto getPlace = [&installer](uint32_t node) {
        return installer.nodes.Get(node)->GetObject<MobilityModel>();
    };
    const double pathLossDb = -path->CalcRxPower(0, getPlace(0), getPlace(1));

    const auto devices = options.isSpectrum ? installer.Install<SpectrumWifiPhyHelper>()
                                            : installer.Install<YansWifiPhyHelper>();
    wifi.AssignStreams(devices, 1);
    PointerValue losses;
    devices.Get(0)->GetChannel()->GetAttribute("PropagationLossModel", losses);
    losses.Get<PropagationLossModel>()->AssignStreams(0);
    const double losslessDb =
        GetLosslessSnrDb(*DynamicCast<WifiNetDevice>(devices.Get(0))->GetPhy(), widthMhz);
    even->lossDb = losslessDb - options.snrDb.value_or(0);
    return {devices, options.snrDb.value_or(losslessDb - pathLossDb)};
}

} // namespace ns3::codedofdm

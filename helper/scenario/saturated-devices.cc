// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/base/value-checks-impl.h"
#include "../../model/wifi/error-model/device-radio-impl.h"
#include "../../model/wifi/mode/phy-modes-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices-impl.h"

#include "ns3/boolean.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/erp-ofdm-phy.h"
#include "ns3/he-configuration.h"
#include "ns3/ht-configuration.h"
#include "ns3/link-method.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/plain-text.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/scheme-modes.h"
#include "ns3/spatial-mapping.h"
#include "ns3/table-file.h"
#include "ns3/tgn-propagation-loss-model.h"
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
    WifiModulationClass modulationClass; ///< of its data frames
    std::vector<uint32_t> widthsMhz;     ///< the default first
    std::vector<double> bandsGhz;        ///< likewise
    std::vector<uint32_t> guardsNs;      ///< empty before 802.11n

    bool HasMcs() const
    {
        return modulationClass >= WIFI_MOD_CLASS_HT;
    }
};

const std::vector<StandardInfo>&
GetStandards()
{
    static const std::vector<StandardInfo> standards{
        {"802.11a", WIFI_STANDARD_80211a, WIFI_MOD_CLASS_OFDM, {20}, {5}, {}},
        {"802.11g", WIFI_STANDARD_80211g, WIFI_MOD_CLASS_ERP_OFDM, {20}, {2.4}, {}},
        {"802.11p", WIFI_STANDARD_80211p, WIFI_MOD_CLASS_OFDM, {10, 5}, {5}, {}},
        {"802.11n", release::STANDARD_N, WIFI_MOD_CLASS_HT, {20, 40}, {5, 2.4}, {800, 400}},
        {"802.11ac", WIFI_STANDARD_80211ac, WIFI_MOD_CLASS_VHT, {20, 40, 80, 160}, {5}, {800, 400}},
        {"802.11ax",
         release::STANDARD_AX,
         WIFI_MOD_CLASS_HE,
         {20, 40, 80, 160},
         {5, 2.4, 6},
         {800, 3200}}}; // ns-3 takes a peer's 1600 ns for 3200
    return standards;
}

const StandardInfo&
GetStandard(const NetworkOptions& options)
{
    Require(options.standard != "802.11b",
            "--standard=802.11b: is not OFDM; allowed: ",
            Join(ListNames(GetStandards())));
    return FindByName(GetStandards(), options.standard, "--standard");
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
        {"aarf", "ns3::AarfWifiManager", ""},
        {"thompson", "ns3::ThompsonSamplingWifiManager", "ns3::ThompsonSamplingWifiManager"},
        {"effective-snr", "ns3::EffectiveSnrWifiManager", "ns3::EffectiveSnrWifiManager"}};
    return managers;
}

/** The first of the standard's choices for 0, and otherwise the value, if the standard has it. */
template <typename Value>
Value
PickForStandard(const char* flag,
                Value value,
                const std::vector<Value>& choices,
                const StandardInfo& standard,
                const char* what)
{
    std::vector<std::string> allowed;
    for (const Value choice : choices)
    {
        if (value == 0 || choice == value)
        {
            return choice;
        }
        allowed.push_back(Concat(choice));
    }
    Require(value == 0,
            flag,
            value,
            ": ",
            standard.name,
            " has no such ",
            what,
            ": ",
            allowed.empty() ? "0" : Join(allowed));
    return value;
}

WifiPhyBand
GetBand(const NetworkOptions& options, const StandardInfo& standard)
{
    const double bandGhz = PickForStandard("--band=",
                                           options.bandGhz,
                                           standard.bandsGhz,
                                           standard,
                                           "band; allowed, in GHz");
    Require(release::HAS_SCHEME_MCS || bandGhz == standard.bandsGhz.front(),
            "--band=",
            bandGhz,
            ": needs ns-3.37 or later; allowed here: ",
            standard.bandsGhz.front());
    return bandGhz < 5   ? WIFI_PHY_BAND_2_4GHZ
           : bandGhz > 5 ? WIFI_PHY_BAND_6GHZ
                         : WIFI_PHY_BAND_5GHZ;
}

uint32_t
GetWidthMhz(const NetworkOptions& options, const StandardInfo& standard)
{
    const uint32_t widthMhz = PickForStandard("--width=",
                                              options.widthMhz,
                                              standard.widthsMhz,
                                              standard,
                                              "channel; allowed, in MHz");
    Require(widthMhz <= 40 || GetBand(options, standard) != WIFI_PHY_BAND_2_4GHZ,
            "--width=",
            widthMhz,
            ": the 2.4 GHz band has no such channel; allowed, in MHz: 20, 40");
    return widthMhz;
}

/** The non-HT modes of a band and a width, slowest first. */
std::vector<WifiMode>
GetStockModes(WifiPhyBand band, uint32_t widthMhz)
{
    const auto list = [](const PhyEntity& entity) {
        return std::vector(entity.begin(), entity.end());
    };
    return band == WIFI_PHY_BAND_2_4GHZ ? list(ErpOfdmPhy())
                                        : list(OfdmPhy(widthMhz == 5    ? OFDM_PHY_5_MHZ
                                                       : widthMhz == 10 ? OFDM_PHY_10_MHZ
                                                                        : OFDM_PHY_DEFAULT));
}

/** The constant manager's. */
WifiMode
FindFixedMode(const NetworkOptions& options, const StandardInfo& standard, uint32_t widthMhz)
{
    const bool isStock = options.scheme == STOCK_SCHEME ||
                         (standard.modulationClass != WIFI_MOD_CLASS_OFDM &&
                          options.ladder.empty() && IsStandardScheme(options.scheme));
    if (!isStock && !standard.HasMcs())
    {
        return GetSchemeMode(options.scheme, options.modulation, options.fec, widthMhz);
    }
    const bool isLdpc = standard.HasMcs() && GetFec(options.fec).family == FecFamily::LDPC;
    std::vector<std::string> allowed;
    for (const WifiMode stock : standard.HasMcs()
                                    ? GetStockMcsList(standard.modulationClass, options.streams)
                                    : GetStockModes(GetBand(options, standard), widthMhz))
    {
        const bool hasOtherStreams = standard.modulationClass == WIFI_MOD_CLASS_HT &&
                                     stock.GetMcsValue() / 8U + 1 != options.streams;
        if (hasOtherStreams || !stock.IsAllowed(static_cast<uint16_t>(widthMhz), options.streams))
        {
            continue;
        }
        const WifiMode mode = isStock ? stock : RegisterMcs(options.scheme, stock);
        const LinkOptions link = DescribeFrame(mode, {40, 800, isLdpc});
        if (link.modulation == options.modulation && link.fec == options.fec)
        {
            return mode;
        }
        if (const std::string name = link.modulation + " " + link.fec;
            allowed.empty() || allowed.back() != name)
        {
            allowed.push_back(name);
        }
    }
    Fail("--modulation=",
         options.modulation,
         " --fec=",
         options.fec,
         ": ",
         options.scheme,
         " ",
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
    const std::string& type = standard.HasMcs() ? manager.htType : manager.type;
    Require(!type.empty(),
            "--manager=",
            manager.name,
            ": ns-3 has none for ",
            standard.name,
            "; allowed: any other");
    if (manager.name != "constant")
    {
        wifi.SetRemoteStationManager(type);
        return;
    }
    const WifiMode mode = FindFixedMode(options, standard, widthMhz);
    if (!options.table.empty() && options.scheme != STOCK_SCHEME)
    {
        TableFile(options.table)
            .Get(LinkSpec(DescribeFrame(mode, {widthMhz, 800, options.UsesLdpc()})));
    }
    wifi.SetRemoteStationManager(
        type,
        "DataMode",
        WifiModeValue(mode),
        "ControlMode",
        WifiModeValue(GetStockModes(GetBand(options, standard), widthMhz).front()));
}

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
        phy.SetFading(options.channel, options.kFactor);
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
        SetChannel(phy, loss);
        release::SetChannelWidth(phy, widthMhz, GetBand(options, GetStandard(options)));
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

const OfdmStandard&
GetOfdmStandard(const NetworkOptions& options)
{
    const StandardInfo& standard = GetStandard(options);
    return GetOfdmStandard(FindFrameFormat(standard.modulationClass).value_or(FrameFormat::NON_HT),
                           standard.widthsMhz.front());
}

std::string
NetworkOptions::GetRadio() const
{
    return radio.empty() ? GetDefaultRadio(!IsPerLink() || cfoResidual, scheme) : radio;
}

bool
NetworkOptions::UsesLdpc() const
{
    if (manager == "constant")
    {
        return isLdpc.value_or(false) || GetFec(fec).family == FecFamily::LDPC;
    }
    return isLdpc.value_or(GetOfdmStandard(*this).format >= FrameFormat::VHT);
}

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
    const StandardInfo& standard = GetStandard(options);
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    GetBand(options, standard);
    PickForStandard("--guardInterval=",
                    options.guardNs,
                    standard.guardsNs,
                    standard,
                    "guard interval; allowed, in ns");
    Require(!options.isLdpc.value_or(false) || standard.HasMcs(),
            "--ldpc: ",
            standard.name,
            " has no such frames; allowed: 802.11n, ac or ax, or ldpc codes in --ladder or --fec");
    RequireInRange("--txAntennas=", options.txAntennas, 1, MAX_ANTENNAS);
    RequireInRange("--rxAntennas=", options.rxAntennas, 1, MAX_ANTENNAS);
    Require(options.streams >= 1 &&
                options.streams <=
                    (standard.HasMcs() ? std::min(options.txAntennas, options.rxAntennas) : 1),
            "--streams=",
            options.streams,
            ": each needs an antenna at both ends, and 802.11n or later; allowed: up to the fewer "
            "of --txAntennas and --rxAntennas");
    const DeviceRadio radio(options.GetRadio());
    const bool isStock = options.scheme == STOCK_SCHEME;
    const PhyModes modes({options.scheme,
                          isStock ? "" : options.ladder,
                          {standard.modulationClass},
                          widthMhz,
                          false,
                          false,
                          options.streams});
    const auto* own = modes.FindList(standard.modulationClass);
    const WifiMode mode = options.manager == "constant" ? FindFixedMode(options, standard, widthMhz)
                          : own                         ? own->front()
                                                        : OfdmPhy::GetOfdmRate6Mbps();
    if (isStock)
    {
        return;
    }
    if (options.errorModel == "closed-form")
    {
        const auto obstacle =
            GetMethod("closed-form")
                .findObstacle(LinkSpec(DescribeFrame(mode, {widthMhz, 800, options.UsesLdpc()})));
        Require(!obstacle, obstacle.value_or(""));
    }
}

SaturatedDevices
InstallSaturatedDevices(const NetworkOptions& options)
{
    CheckScheme(options);
    const StandardInfo& standard = GetStandard(options);
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    WifiHelper wifi;
    wifi.SetStandard(standard.standard);
    SetManager(wifi, options, standard, widthMhz);

    const auto even = CreateObject<EvenLoss>();
    const auto tgn = CreateTgnLoss(options);
    const Ptr<PropagationLossModel> path =
        tgn ? Ptr<PropagationLossModel>(tgn)
            : Ptr<PropagationLossModel>(CreateObject<LogDistancePropagationLossModel>());
    Installer installer{options,
                        wifi,
                        PlaceNodes(options),
                        options.snrDb ? Ptr<PropagationLossModel>(even) : path,
                        widthMhz};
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
    even->lossDb = losslessDb - options.snrDb.value_or(0);
    return {devices, options.snrDb.value_or(losslessDb - pathLossDb)};
}

} // namespace ns3::codedofdm

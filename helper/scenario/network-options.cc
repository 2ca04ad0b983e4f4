// SPDX-License-Identifier: GPL-2.0-only

// From a network's options to ns-3's standard, band, manager and mode.

#include "../../model/base/value-checks-impl.h"
#include "../../model/wifi/error-model/device-radio-impl.h"
#include "../../model/wifi/mode/mode-link-impl.h"
#include "../../model/wifi/mode/phy-modes-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices.h"

#include "ns3/erp-ofdm-phy.h"
#include "ns3/link-method.h"
#include "ns3/plain-text.h"
#include "ns3/scheme-modes.h"
#include "ns3/spatial-mapping.h"
#include "ns3/table-file.h"
#include "ns3/transmitter-quality.h"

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
    static const std::vector<StandardInfo> standards
    {
        {"802.11a", WIFI_STANDARD_80211a, WIFI_MOD_CLASS_OFDM, {20}, {5}, {}},
            {"802.11g", WIFI_STANDARD_80211g, WIFI_MOD_CLASS_ERP_OFDM, {20}, {2.4}, {}},
            {"802.11p", WIFI_STANDARD_80211p, WIFI_MOD_CLASS_OFDM, {10, 5}, {5}, {}},
            {"802.11n", release::STANDARD_N, WIFI_MOD_CLASS_HT, {20, 40}, {5, 2.4}, {800, 400}},
            {"802.11ac",
             WIFI_STANDARD_80211ac,
             WIFI_MOD_CLASS_VHT,
             {20, 40, 80, 160},
             {5},
             {800, 400}},
            {"802.11ax",
             release::STANDARD_AX,
             WIFI_MOD_CLASS_HE,
             {20, 40, 80, 160},
             {5, 2.4, 6},
             {800, 3200}}, // ns-3 takes a peer's 1600 ns for 3200
#if CODED_OFDM_NS3_MINOR >= 38
            {"802.11be",
             WIFI_STANDARD_80211be,
             WIFI_MOD_CLASS_EHT,
             {20, 40, 80, 160, 320},
             {5, 2.4, 6},
             {800, 3200}},
#endif
    };
    return standards;
}

const StandardInfo&
GetStandard(const NetworkOptions& options)
{
    RequireSetting(options.standard != "802.11b",
                   "standard",
                   "802.11b",
                   "is not OFDM",
                   "allowed: {}",
                   Join(ListNames(GetStandards())));
    return FindByName(GetStandards(), options.standard, "standard");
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
    const double bandGhz =
        PickForStandard("--band=",
                        options.bandGhz == 0 && options.widthMhz > 160 ? 6 : options.bandGhz,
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
    const WifiPhyBand band = GetBand(options, standard);
    const uint32_t mostMhz = band == WIFI_PHY_BAND_2_4GHZ ? 40
                             : band == WIFI_PHY_BAND_5GHZ ? 160
                                                          : release::WIDEST_MHZ;
    RequireSetting(widthMhz <= mostMhz,
                   "width",
                   widthMhz,
                   "this band has no such channel in this release of ns-3",
                   "allowed, in MHz: up to {}",
                   mostMhz);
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

PhyModes
MakeModes(const NetworkOptions& options, const StandardInfo& standard, uint32_t widthMhz)
{
    return PhyModes({options.scheme,
                     options.scheme == STOCK_SCHEME ? "" : options.ladder,
                     {standard.modulationClass},
                     widthMhz,
                     false,
                     false,
                     options.streams});
}

void
SetManager(WifiHelper& wifi,
           const NetworkOptions& options,
           const StandardInfo& standard,
           uint32_t widthMhz)
{
    const ManagerInfo& manager = FindByName(GetManagers(), options.manager, "manager");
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
    return (radio.empty() ? GetDefaultRadio(!IsPerLink() || cfoResidual, scheme) : radio) +
           (backoff.empty() ? "" : ":backoff=" + backoff);
}

double
NetworkOptions::GetExtraPowerDb() const
{
    if (backoff.empty())
    {
        return 0;
    }
    // ns-3's transmit power is that of plain OFDM's slowest mode.
    const auto getBackoffDb = [this](const std::string& rule) {
        NetworkOptions plain = *this;
        plain.scheme = "ofdm";
        plain.manager = "ideal";
        plain.ladder.clear();
        plain.backoff = rule;
        const LinkSpec slowest(ListLinks(plain).front());
        RequireSetting(slowest.GetRadio().HasBackoffRule(),
                       "backoff",
                       backoff,
                       "in a scheme's name it sets one rule against another",
                       "allowed there: least or typical, on a radio that has one of them");
        return GetTransmitterQuality(slowest)->backoffDb.value_or(0);
    };
    return getBackoffDb("") - getBackoffDb(backoff);
}

std::vector<uint8_t>
ListChannels(const WifiTuning& tuning, size_t most)
{
    // The first and the last 20 MHz channel of each part of a band.
    using Parts = std::vector<std::pair<uint32_t, uint32_t>>;
    const Parts parts = tuning.band == WIFI_PHY_BAND_6GHZ ? Parts{{1, 189}}
                        : tuning.band == WIFI_PHY_BAND_5GHZ
                            ? Parts{{36, 64}, {100, 144}, {149, 161}}
                        : tuning.widthMhz == 20 ? Parts{{1, 1}, {6, 6}, {11, 11}}
                                                : Parts{{1, 13}};
    RequireSetting(tuning.widthMhz >= 20,
                   "width",
                   tuning.widthMhz,
                   "has no plan of channels here",
                   "allowed: 20 MHz or more");
    const uint32_t span = tuning.widthMhz / 5 - 4;
    std::vector<uint8_t> numbers;
    for (const auto& [first, last] : parts)
    {
        for (uint32_t low = first; low + span <= last && numbers.size() < most; low += span + 4)
        {
            numbers.push_back(static_cast<uint8_t>(low + span / 2));
        }
    }
    return numbers;
}

std::vector<LinkOptions>
ListLinks(const NetworkOptions& options)
{
    const StandardInfo& standard = GetStandard(options);
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    const PhyModes own = MakeModes(options, standard, widthMhz);
    const auto* list = own.FindList(standard.modulationClass);
    const auto modes = options.manager == "constant"
                           ? std::vector{FindFixedMode(options, standard, widthMhz)}
                       : list              ? *list
                       : standard.HasMcs() ? GetStockMcsList(standard.modulationClass)
                                           : GetStockModes(GetBand(options, standard), widthMhz);
    const DeviceRadio radio(options.GetRadio(), GetOfdmStandard(options));
    std::vector<LinkOptions> links;
    for (size_t i = 0; i < modes.size() && (standard.modulationClass != WIFI_MOD_CLASS_HT || i < 8);
         ++i)
    {
        LinkOptions& link = links.emplace_back(DescribeFrame(
            modes[i],
            {widthMhz, options.guardNs != 0 ? options.guardNs : 800, options.UsesLdpc()}));
        link.radio = radio.receiver;
        link.radio.insert(radio.transmitter.begin(), radio.transmitter.end());
        const LinkSpec still(link);
        const double carrierHz = still.GetRadio().carrierHz;
        link.channel = options.channel;
        link.kFactor = options.kFactor;
        link.doppler = options.speed.value_or(0) * carrierHz / SPEED_OF_LIGHT;
        if (radio.findsFrame)
        {
            link.Set(options.cfoPpm != 0 ? "offsetPpm" : "tolerancePpm",
                     Concat(options.cfoPpm != 0 ? options.cfoPpm : radio.tolerancePpm));
        }
        else
        {
            link.cfo = options.cfoResidual.value_or(1) * options.cfoPpm * GetCfoPerPpm(still);
        }
    }
    return links;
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

std::shared_ptr<LinkStore>
MakeLinkStore()
{
    return std::make_shared<LinkStore>();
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
    RequireInRange("txAntennas", options.txAntennas, 1, MAX_ANTENNAS);
    RequireInRange("rxAntennas", options.rxAntennas, 1, MAX_ANTENNAS);
    RequireSetting(
        options.streams >= 1 &&
            options.streams <=
                (standard.HasMcs() ? std::min(options.txAntennas, options.rxAntennas) : 1),
        "streams",
        options.streams,
        "each needs an antenna at both ends, and 802.11n or later",
        "allowed: up to the fewer of {txAntennas} and {rxAntennas}");
    const DeviceRadio radio(options.GetRadio());
    const bool isStock = options.scheme == STOCK_SCHEME;
    const PhyModes modes = MakeModes(options, standard, widthMhz);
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

WifiTuning
SetUpWifi(WifiHelper& wifi, const NetworkOptions& options)
{
    CheckScheme(options);
    const StandardInfo& standard = GetStandard(options);
    const uint32_t widthMhz = GetWidthMhz(options, standard);
    wifi.SetStandard(standard.standard);
    SetManager(wifi, options, standard, widthMhz);
    return {GetBand(options, standard), widthMhz};
}

} // namespace ns3::codedofdm

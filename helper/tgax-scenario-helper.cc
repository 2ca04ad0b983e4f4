// SPDX-License-Identifier: GPL-2.0-only

#include "tgax-scenario-helper.h"

#include "../model/base/value-checks-impl.h"
#include "../model/wifi/ns3-releases-impl.h"
#include "scenario/tgax-layout-impl.h"
#include "scenario/traffic-flow-impl.h"

#include "ns3/double.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/mobility-model.h"
#include "ns3/plain-text.h"
#include "ns3/saturated-devices.h"
#include "ns3/script-error.h"
#include "ns3/ssid.h"
#include "ns3/wifi-mac.h"

#include <set>

namespace ns3
{

using namespace codedofdm;

namespace
{

/** Flow n has this port plus n. */
constexpr uint16_t FIRST_PORT = 1000;
constexpr double DELAY_STEP_S = 5e-5;

/** The delays' percentiles, of the packets that a histogram has gained. */
std::array<double, 3>
GetPercentilesMs(Histogram now, Histogram before)
{
    std::vector<double> sums(now.GetNBins() + 1);
    for (uint32_t bin = 0; bin < now.GetNBins(); ++bin)
    {
        sums[bin + 1] = sums[bin] + now.GetBinCount(bin) -
                        (bin < before.GetNBins() ? before.GetBinCount(bin) : 0);
    }
    std::array<double, 3> delaysMs{0.5, 0.95, 0.99};
    for (double& value : delaysMs)
    {
        const auto bins =
            std::lower_bound(sums.begin(), sums.end(), value * sums.back()) - sums.begin();
        value = sums.back() > 0 ? 1e3 * DELAY_STEP_S * (static_cast<double>(bins) - 0.5) : NAN;
    }
    return delaysMs;
}

} // namespace

struct TgaxScenarioHelper::State
{
    struct Route
    {
        uint32_t station;
        bool isUplink;
    };

    Ptr<NetDevice> GetStation(uint32_t station) const
    {
        return devices.Get(layout.accessPoints.GetN() + station);
    }

    Ptr<NetDevice> GetAccessPoint(uint32_t station) const
    {
        return devices.Get(layout.served[station]);
    }

    static void OnAssociation(State* self, uint32_t station, Mac48Address /* accessPoint */)
    {
        // The station empties its ARP cache first. Traffic waits for the others, which it would
        // delay.
        const Time wait =
            Max(MilliSeconds(200) - Simulator::Now(), Time()) + MicroSeconds(100 + 10 * station);
        Simulator::Schedule(wait, &State::StartFlows, self, station);
    }

    void StartFlows(uint32_t station)
    {
        PinAddress(GetStation(station), GetAccessPoint(station));
        PinAddress(GetAccessPoint(station), GetStation(station));
        const bool isNew = joined.insert(station).second;
        for (size_t i = 0; isNew && i < routes.size(); ++i)
        {
            if (routes[i].station == station)
            {
                flows[i].Start(sources);
            }
        }
    }

    /** By flow. */
    std::vector<Histogram> GetDelays()
    {
        std::vector<Histogram> delays(flows.size());
        const auto classifier = DynamicCast<Ipv4FlowClassifier>(monitor.GetClassifier());
        for (const auto& [id, statistics] : monitor.GetMonitor()->GetFlowStats())
        {
            if (const size_t flow = size_t{classifier->FindFlow(id).destinationPort} - FIRST_PORT;
                flow < flows.size())
            {
                delays[flow] = statistics.delayHistogram;
            }
        }
        return delays;
    }

    TgaxLayout layout;
    WifiTuning tuning{WIFI_PHY_BAND_5GHZ, 80};
    uint32_t channelCount{0};
    std::vector<uint8_t> channelNumbers{}; ///< of each access point
    NetDeviceContainer devices{};
    std::vector<Route> routes{};
    std::deque<TrafficFlow> flows{};
    std::map<const NetDevice*, SaturatedSource> sources{};
    std::set<uint32_t> joined{};
    FlowMonitorHelper monitor{};
    std::optional<FrameCounter> frames{};
};

TgaxScenarioHelper::TgaxScenarioHelper(const std::string& layout, uint32_t rooms, uint32_t stations)
{
    ExitOnUncaughtScriptError();
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        m_state.reset(new State{{layout, rooms, stations}});
    }); // NOLINT(modernize-make-unique)
}

TgaxScenarioHelper::~TgaxScenarioHelper() = default;

std::vector<std::string>
TgaxScenarioHelper::GetLayoutNames()
{
    return TgaxLayout::GetNames();
}

std::vector<std::string>
TgaxScenarioHelper::GetTrafficNames()
{
    return {"udp", "udp-down", "udp-up", "udp-both", "tcp", "tcp-down", "tcp-up", "tcp-both"};
}

Ptr<Building>
TgaxScenarioHelper::GetBuilding() const
{
    return m_state->layout.building;
}

NodeContainer
TgaxScenarioHelper::GetNodes() const
{
    return {m_state->layout.accessPoints, m_state->layout.stations};
}

void
TgaxScenarioHelper::SetChannels(uint32_t widthMhz, WifiPhyBand band, uint32_t count)
{
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        const size_t most = ListChannels({band, widthMhz}, SIZE_MAX).size();
        RequireSetting(most > 0 && widthMhz % 20 == 0 && (widthMhz / 20 & (widthMhz / 20 - 1)) == 0,
                       "width",
                       widthMhz,
                       "the band has no such channel",
                       "allowed: 20 MHz, doubled as far as the band goes");
        RequireSetting(count <= most,
                       "channels",
                       count,
                       "the band has fewer of this width",
                       "allowed: up to {}",
                       most);
    });
    m_state->tuning = {band, widthMhz};
    m_state->channelCount = count;
}

NetDeviceContainer
TgaxScenarioHelper::Install(WifiHelper& wifi, WifiPhyHelper& phy, WifiPhyHelper* stationPhy)
{
    State& state = *m_state;
    const TgaxLayout& layout = state.layout;
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        Require(state.devices.GetN() == 0,
                "TgaxScenarioHelper::Install(): has been called already");
    });
    stationPhy = stationPhy ? stationPhy : &phy;
    MakeChannel({&phy, stationPhy}, layout.MakeLoss());
    const auto numbers =
        ListChannels(state.tuning,
                     state.channelCount > 0 ? state.channelCount : layout.usualChannels);
    const auto install = [&](WifiPhyHelper& own, const Ptr<Node>& node, uint32_t cell) {
        const SsidValue ssid(Ssid(Concat("tgax-", cell)));
        WifiMacHelper mac;
        // Under load a station misses beacons, and a real one does not leave for that.
        node == layout.accessPoints.Get(cell) ? mac.SetType("ns3::ApWifiMac", "Ssid", ssid)
                                              : mac.SetType("ns3::StaWifiMac",
                                                            "Ssid",
                                                            ssid,
                                                            "MaxMissedBeacons",
                                                            UintegerValue(100000));
        release::SetChannelWidth(own,
                                 state.tuning.widthMhz,
                                 state.tuning.band,
                                 state.channelNumbers[cell]);
        state.devices.Add(wifi.Install(own, mac, node));
    };
    for (const size_t channel : layout.ChooseChannels(numbers.size()))
    {
        const auto cell = static_cast<uint32_t>(state.channelNumbers.size());
        state.channelNumbers.push_back(numbers[channel]);
        install(phy, layout.accessPoints.Get(cell), cell);
    }
    for (uint32_t i = 0; i < layout.stations.GetN(); ++i)
    {
        install(*stationPhy, layout.stations.Get(i), layout.served[i]);
        DynamicCast<WifiNetDevice>(state.GetStation(i))
            ->GetMac()
            ->TraceConnectWithoutContext("Assoc",
                                         MakeBoundCallback(&State::OnAssociation, &state, i));
    }
    wifi.AssignStreams(state.devices, 1);
    InstallIp(state.devices);
    state.monitor.SetMonitorAttribute("DelayBinWidth", DoubleValue(DELAY_STEP_S));
    state.monitor.Install(GetNodes());
    state.frames.emplace(state.devices);
    return state.devices;
}

void
TgaxScenarioHelper::AddTraffic(const std::string& traffic, double mbps, uint32_t payloadBytes)
{
    State& state = *m_state;
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        const auto names = GetTrafficNames();
        RequireSetting(std::count(names.begin(), names.end(), traffic) > 0,
                       "traffic",
                       traffic,
                       "unknown name",
                       "allowed: {}",
                       Join(names));
        RequireSetting(mbps == 0 || (mbps >= 1e-6 && mbps <= 1e4),
                       "load",
                       mbps,
                       "out of range",
                       "allowed: 0, or 1e-6 to 10000 Mb/s");
        RequireInRange("payloadBytes", payloadBytes, 12, 2244);
        Require(state.devices.GetN() > 0 && state.joined.empty() && state.flows.size() < 40000,
                "AddTraffic(): comes after Install() and before the run, for up to 40,000 flows");
    });
    for (uint32_t station = 0; station < state.layout.stations.GetN(); ++station)
    {
        for (const bool isUplink : {false, true})
        {
            if (EndsWith(traffic, "-both") || isUplink == EndsWith(traffic, "-up"))
            {
                const std::array ends{state.GetAccessPoint(station), state.GetStation(station)};
                state.flows.emplace_back(
                    TrafficFlow::Setting{StartsWith(traffic, "tcp"), mbps, payloadBytes},
                    ends[isUplink ? 1 : 0],
                    ends[isUplink ? 0 : 1],
                    FIRST_PORT + state.routes.size());
                state.routes.push_back({station, isUplink});
            }
        }
    }
}

std::vector<TgaxFlow>
TgaxScenarioHelper::Measure(const Time& duration, const Time& warmUp)
{
    State& state = *m_state;
    const TgaxLayout& layout = state.layout;
    InScriptTerms(Surface::HELPER, nullptr, [&] {
        Require(!state.flows.empty() && duration.IsStrictlyPositive() &&
                    !warmUp.IsStrictlyNegative(),
                "Measure(): comes after AddTraffic(), with a duration above zero and a warm-up of "
                "zero or more");
    });
    const auto run = [](const Time& time) {
        Simulator::Stop(time);
        Simulator::Run();
    };
    // A station that is out of range never joins.
    while (state.joined.size() < layout.stations.GetN() && Simulator::Now() < Seconds(1))
    {
        run(MilliSeconds(25));
    }
    run(warmUp);
    const std::vector<Histogram> delaysBefore = state.GetDelays();
    std::vector<uint64_t> bytesBefore;
    for (const TrafficFlow& flow : state.flows)
    {
        bytesBefore.push_back(flow.GetReceivedBytes());
    }
    FrameCounter& frames =
        state.frames.value(); // NOLINT(bugprone-unchecked-optional-access): it has flows
    frames.Count(Simulator::Now(), Simulator::Now() + duration);
    run(duration);

    const std::vector<Histogram> delays = state.GetDelays();
    std::vector<TgaxFlow> results;
    for (size_t i = 0; i < state.flows.size(); ++i)
    {
        const auto [station, isUplink] = state.routes[i];
        const uint32_t cell = layout.served[station];
        const size_t place = layout.accessPoints.GetN() + station;
        results.push_back(
            {station / layout.stationsARoom,
             layout.stations.Get(station)->GetId(),
             isUplink,
             state.channelNumbers[cell],
             layout.stations.Get(station)->GetObject<MobilityModel>()->GetPosition(),
             layout.accessPoints.Get(cell)->GetObject<MobilityModel>()->GetPosition(),
             8e-6 * static_cast<double>(state.flows[i].GetReceivedBytes() - bytesBefore[i]) /
                 duration.GetSeconds(),
             GetPercentilesMs(delays[i], delaysBefore[i]),
             isUplink ? frames.Get(place, cell) : frames.Get(cell, place)});
    }
    return results;
}

} // namespace ns3

// SPDX-License-Identifier: GPL-2.0-only

#include "saturated-network.h"

#include "../../model/base/value-checks-impl.h"
#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices.h"
#include "saturated-source-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-ofdm-helper.h"
#include "ns3/seq-ts-header.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-psdu.h"

#include <list>
#include <utility>

namespace ns3::codedofdm
{

namespace
{

constexpr uint16_t PORT = 9;

/**
 * Tells when every station has joined. One has when two of its packets have arrived, so that its
 * rate manager has had an answer, and when it sends aggregates if its standard has them.
 */
class JoinWatch
{
  public:
    JoinWatch(const NetworkOptions& options, bool aggregates)
        : m_stations(options.stations),
          m_stepsLeft(options.stations * (aggregates ? 3 : 2)),
          m_leastPatience(MilliSeconds(options.isInfrastructure ? 600 : 250))
    {
    }

    void OnPacket(size_t station)
    {
        Count(++m_stations[station].packets <= 2);
    }

    void OnAggregate(size_t station)
    {
        Count(!std::exchange(m_stations[station].aggregates, true));
    }

    /** Some stations are out of range, so it also ends when none has made a step for long. */
    bool IsOver() const
    {
        return m_stepsLeft == 0 ||
               Simulator::Now() - m_lastStep > Max(m_leastPatience, m_lastStep / 2);
    }

  private:
    struct Station
    {
        uint64_t packets{0};
        bool aggregates{false};
    };

    void Count(bool isStep)
    {
        m_stepsLeft -= isStep ? 1 : 0;
        m_lastStep = isStep ? Simulator::Now() : m_lastStep;
    }

    std::vector<Station> m_stations;
    size_t m_stepsLeft;
    Time m_leastPatience;
    Time m_lastStep;
};

/** Counts the packets that arrive after the warm-up. */
struct Counter
{
    // NOLINTBEGIN(performance-unnecessary-value-param): the trace sources' signatures
    static void OnSend(Counter* counter,
                       size_t station,
                       WifiConstPsduMap psdus,
                       WifiTxVector /* txVector */,
                       double /* powerW */)
    {
        if (psdus.begin()->second->GetNMpdus() > 1)
        {
            counter->joins.OnAggregate(station);
        }
    }

    void OnPackets(Ptr<Socket> socket)
    {
        const Time now = Simulator::Now();
        Address sender;
        while (const auto packet = socket->RecvFrom(sender))
        {
            joins.OnPacket(InetSocketAddress::ConvertFrom(sender).GetIpv4().Get() -
                           firstStation.Get());
            if (now < start || now >= end)
            {
                continue;
            }
            SeqTsHeader stamp;
            packet->PeekHeader(stamp);
            ++result.packets;
            result.totalDelayS += (now - stamp.GetTs()).GetSeconds();
            const auto slices = static_cast<int64_t>(result.sliceMbps.size());
            result.sliceMbps.at((now - start).GetTimeStep() * slices /
                                (end - start).GetTimeStep()) += packet->GetSize();
        }
    }

    // NOLINTEND(performance-unnecessary-value-param)

    JoinWatch joins;
    Time start{Time::Max()};
    Time end{Time::Max()};
    NetworkResult result{};
    Ipv4Address firstStation{};
};

} // namespace

NetworkResult
RunSaturatedNetwork(const NetworkOptions& options,
                    const std::function<void(const NetDeviceContainer&)>& beforeRun)
{
    RequireInRange("payloadBytes", options.payloadBytes, SeqTsHeader().GetSerializedSize(), 2268);
    RequireInRange("stations", options.stations, 1, 1000);
    RequireInRange("duration", options.durationS, 1e-6, 1e5, " s");
    Counter counter{{options, GetOfdmStandard(options).HasMcs()}};
    std::list<SaturatedSource> sources;
    std::optional<FrameCounter> frames;
    const SimulatorSession session(options);
    const auto [devices, neighbours, snrDb] = InstallSaturatedDevices(options);
    InstallIp({devices, neighbours});
    frames.emplace(devices);
    counter.firstStation = GetIpAddress(devices.Get(1));
    const auto centre = DynamicCast<WifiNetDevice>(devices.Get(0));
    const auto sink = Socket::CreateSocket(centre->GetNode(), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    sink->SetRecvCallback(MakeCallback(&Counter::OnPackets, &counter));
    for (uint32_t i = 1; i < devices.GetN(); ++i)
    {
        const auto station = DynamicCast<WifiNetDevice>(devices.Get(i));
        station->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&Counter::OnSend, &counter, size_t{i - 1}));
        sources.emplace_back(station, options.payloadBytes).AddSink(centre, PORT);
    }
    if (options.neighbourDb)
    {
        const auto drain =
            Socket::CreateSocket(neighbours.Get(0)->GetNode(), UdpSocketFactory::GetTypeId());
        drain->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        sources.emplace_back(neighbours.Get(1), options.payloadBytes)
            .AddSink(neighbours.Get(0), PORT);
    }
    if (beforeRun)
    {
        beforeRun(devices);
    }

    // Long enough for the last counted transmission to end.
    WifiTxVector slowest;
    slowest.SetMode(centre->GetPhy()->GetDefaultMode());
    slowest.SetPreambleType(WIFI_PREAMBLE_LONG);
    const Time lastFrame = WifiPhy::CalculateTxDuration(options.payloadBytes + 128,
                                                        slowest,
                                                        centre->GetPhy()->GetPhyBand());
    // In steps, so that most schemes count the same stretch of a run's channel.
    while (options.waitsForStations && !counter.joins.IsOver())
    {
        Simulator::Stop(MilliSeconds(25));
        Simulator::Run();
    }
    counter.start = Simulator::Now() + Seconds(GetWarmUpS(options));
    counter.end = counter.start + Seconds(options.durationS);
    frames->Count(counter.start, counter.end);
    Simulator::Stop(counter.end - Simulator::Now() + Max(lastFrame, MilliSeconds(6)));
    Simulator::Run();

    NetworkResult result = counter.result;
    result.snrDb = snrDb;
    if (options.IsPerLink())
    {
        result.audit = GetCodedOfdmErrorRateModel(centre)->GetAudit();
    }
    for (uint32_t i = 1; i < devices.GetN(); ++i)
    {
        result += frames->Get(i, 0);
    }
    for (double& slice : result.sliceMbps)
    {
        result.goodputMbps += 8e-6 * slice / options.durationS;
        slice *= 8e-6 * static_cast<double>(result.sliceMbps.size()) / options.durationS;
    }
    return result;
}

void
PrepareSaturatedNetwork(NetworkOptions options)
{
    options.stations = 1;
    options.durationS = 0.01;
    options.warmUpS = 0;
    options.waitsForStations = options.isInfrastructure = false;
    RunSaturatedNetwork(options);
}

} // namespace ns3::codedofdm

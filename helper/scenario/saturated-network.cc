// SPDX-License-Identifier: GPL-2.0-only

#include "saturated-network.h"

#include "../../model/wifi/ns3-releases-impl.h"
#include "saturated-devices-impl.h"
#include "saturated-source-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/coded-ofdm-helper.h"
#include "ns3/ht-configuration.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4.h"
#include "ns3/rng-seed-manager.h"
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

Ipv4Address
GetAddress(uint32_t index)
{
    return Ipv4Address(Ipv4Address("10.0.0.1").Get() + index);
}

/** Counts what starts, or arrives, after the warm-up. */
struct Counter
{
    // NOLINTBEGIN(performance-unnecessary-value-param): the trace sources' signatures
    static void OnSend(Counter* counter,
                       size_t station,
                       WifiConstPsduMap psdus,
                       WifiTxVector /* txVector */,
                       double /* powerW */)
    {
        const WifiPsdu& psdu = *psdus.begin()->second;
        if (psdu.GetNMpdus() > 1)
        {
            counter->joins.OnAggregate(station);
        }
        if (psdu.GetHeader(0).IsData() && Simulator::Now() >= counter->start &&
            Simulator::Now() < counter->end)
        {
            counter->result.transmissions += psdu.GetNMpdus();
        }
    }

    void OnPayloadStart(WifiTxVector txVector, Time /* duration */)
    {
        const Time sent =
            Simulator::Now() - WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector);
        isCounted = sent >= start && sent < end;
    }

    void OnReceive(Ptr<const Packet> packet,
                   uint16_t /* frequency */,
                   WifiTxVector /* txVector */,
                   MpduInfo mpdu,
                   SignalNoiseDbm /* power */,
                   uint16_t /* staId */)
    {
        // The type in the frame control field, which follows any A-MPDU delimiter.
        std::array<uint8_t, 5> bytes{};
        packet->CopyData(bytes.data(), bytes.size());
        const uint8_t control = bytes[mpdu.type == NORMAL_MPDU ? 0 : 4];
        result.receptions += isCounted && (control & 0x0cU) == 0x08 ? 1 : 0;
    }

    void OnPackets(Ptr<Socket> socket)
    {
        const Time now = Simulator::Now();
        Address sender;
        while (const auto packet = socket->RecvFrom(sender))
        {
            joins.OnPacket(InetSocketAddress::ConvertFrom(sender).GetIpv4().Get() -
                           GetAddress(1).Get());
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
    bool isCounted{false};
};

/** Leaves the simulator ready for the next run, whatever happens in this one. */
struct SimulatorSession
{
    SimulatorSession() = default;
    SimulatorSession(const SimulatorSession&) = delete;
    SimulatorSession& operator=(const SimulatorSession&) = delete;

    ~SimulatorSession()
    {
        Simulator::Stop();
        Simulator::Destroy();
    }
};

/** Without the queue discipline that Ipv4AddressHelper would add. */
void
InstallIp(const NetDeviceContainer& devices)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto node = devices.Get(i)->GetNode();
        stack.Install(node);
        const auto ip = node->GetObject<Ipv4>();
        const uint32_t interface = ip->AddInterface(devices.Get(i));
        ip->AddAddress(interface, Ipv4InterfaceAddress(GetAddress(i), Ipv4Mask("255.0.0.0")));
        ip->SetUp(interface);
    }
}

/** Managers that try each rate take longer, the more rates there are. Fitted on ns-3's own PHY. */
double
GetLearningS(const NetworkOptions& options)
{
    if (options.manager != "minstrel" && options.manager != "thompson")
    {
        return options.manager == "aarf" ? 0.3 : 0.05;
    }
    const OfdmStandard& standard = GetOfdmStandard(options);
    const double widths = 1 + std::log2(std::max(options.widthMhz, 20U) / 20.0);
    return standard.HasMcs()
               ? widths * options.streams * (standard.format < FrameFormat::HE ? 2 : 4)
               : 1;
}

} // namespace

NetworkResult
RunSaturatedNetwork(const NetworkOptions& options,
                    const std::function<void(const NetDeviceContainer&)>& beforeRun)
{
    constexpr uint32_t MAX_PAYLOAD_BYTES = 2268;
    const uint32_t leastBytes = SeqTsHeader().GetSerializedSize();
    Require(options.payloadBytes >= leastBytes && options.payloadBytes <= MAX_PAYLOAD_BYTES,
            "--payloadBytes=",
            options.payloadBytes,
            ": out of range; allowed: ",
            leastBytes,
            " to ",
            MAX_PAYLOAD_BYTES);
    Require(options.stations >= 1, "--stations=0: out of range; allowed: 1 or more");
    Require(options.durationS >= 1e-6,
            "--duration=",
            options.durationS,
            ": out of range; allowed: a microsecond or more");
    RngSeedManager::SetSeed(options.seed);
    RngSeedManager::SetRun(options.run);

    Counter counter{{options, GetOfdmStandard(options).HasMcs()}};
    std::list<SaturatedSource> sources;
    const SimulatorSession session;
    const auto [devices, snrDb] = InstallSaturatedDevices(options);
    InstallIp(devices);

    const auto centre = DynamicCast<WifiNetDevice>(devices.Get(0));
    centre->GetPhy()->TraceConnectWithoutContext("PhyRxPayloadBegin",
                                                 MakeCallback(&Counter::OnPayloadStart, &counter));
    centre->GetPhy()->TraceConnectWithoutContext("MonitorSnifferRx",
                                                 MakeCallback(&Counter::OnReceive, &counter));
    const auto sink = Socket::CreateSocket(centre->GetNode(), UdpSocketFactory::GetTypeId());
    sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
    sink->SetRecvCallback(MakeCallback(&Counter::OnPackets, &counter));
    for (uint32_t i = 1; i < devices.GetN(); ++i)
    {
        const auto station = DynamicCast<WifiNetDevice>(devices.Get(i));
        station->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&Counter::OnSend, &counter, size_t{i - 1}));
        // The packet in service and the next, or two full A-MPDUs.
        sources.emplace_back(station,
                             GetAddress(0),
                             centre->GetAddress(),
                             PORT,
                             options.payloadBytes,
                             station->GetHtConfiguration() ? 128 : 2);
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
    counter.start = Simulator::Now() + Seconds(options.warmUpS.value_or(GetLearningS(options)));
    counter.end = counter.start + Seconds(options.durationS);
    Simulator::Stop(counter.end - Simulator::Now() + Max(lastFrame, MilliSeconds(6)));
    Simulator::Run();

    NetworkResult result = counter.result;
    result.snrDb = snrDb;
    if (options.IsPerLink())
    {
        result.audit = GetCodedOfdmErrorRateModel(centre)->GetAudit();
    }
    // A transmission at either edge may be counted at one end of its path only.
    result.receptions = std::min(result.receptions, result.transmissions);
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

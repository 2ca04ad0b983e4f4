// SPDX-License-Identifier: GPL-2.0-only

// A car broadcasts on 802.11p to the convoy behind it: delivery ratio against distance and speed.

#include "repeated-trials.h"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/link-flags.h"
#include "ns3/network-study.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/scheme-modes.h"
#include "ns3/simulator.h"

#include <algorithm>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t WIDTH_MHZ = 10;
constexpr double POWER_DBM = 23;
constexpr double LOSS_AT_1M_DB = 47.8; // free space at 5.86 GHz
constexpr uint32_t HEADER_BYTES = 36;  // MAC header, LLC and FCS

struct Road
{
    std::string channel{"v2v-highway-nlos"};
    std::string errorModel{"fading"};
    std::string radio;
    std::vector<double> distancesM{150, 175, 200, 225, 250, 275, 300, 325, 350, 375, 400, 450};
    double exponent{2.7};
    double tolerancePpm{0};
    double rateMbps{6};
    uint32_t payloadBytes{300};
    uint32_t frames{100};
};

struct Drive
{
    std::string scheme;
    WifiMode mode;
    double speed;

    std::string GetName() const
    {
        return Concat(scheme, " at ", speed, " m/s");
    }
};

double
GetAirtimeUs(WifiMode mode, uint32_t payloadBytes)
{
    WifiTxVector txVector;
    txVector.SetMode(mode);
    txVector.SetChannelWidth(WIDTH_MHZ);
    txVector.SetPreambleType(WIFI_PREAMBLE_LONG);
    return 1e6 *
           WifiPhy::CalculateTxDuration(payloadBytes + HEADER_BYTES, txVector, WIFI_PHY_BAND_5GHZ)
               .GetSeconds();
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the callback's signature
bool
Count(double* received,
      Ptr<NetDevice> /* device */,
      Ptr<const Packet> /* packet */,
      uint16_t /* protocol */,
      const Address& /* sender */)
{
    *received += 1;
    return true;
}

/** The share of the frames that each follower receives. */
std::vector<double>
Simulate(const Road& road, const Drive& drive)
{
    NodeContainer cars;
    cars.Create(static_cast<uint32_t>(road.distancesM.size()) + 1);
    for (uint32_t i = 0; i < cars.GetN(); ++i)
    {
        const auto motion = CreateObject<ConstantVelocityMobilityModel>();
        motion->SetPosition({i == 0 ? 0 : -road.distancesM[i - 1], 0, 0});
        motion->SetVelocity({drive.speed, 0, 0});
        cars.Get(i)->AggregateObject(motion);
    }

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::LogDistancePropagationLossModel",
                               "Exponent",
                               DoubleValue(road.exponent),
                               "ReferenceLoss",
                               DoubleValue(LOSS_AT_1M_DB));
    CodedOfdmHelper phy(drive.scheme);
    phy.SetFading(road.channel);
    phy.SetErrorModel(road.errorModel);
    phy.SetRadio(road.radio);
    phy.SetEnvironmentSpeed(1);
    phy.SetOscillatorError(0, road.tolerancePpm);
    phy.SetChannel(channel.Create());
    phy.Set("TxPowerStart", DoubleValue(POWER_DBM));
    phy.Set("TxPowerEnd", DoubleValue(POWER_DBM));
    phy.Set("RxSensitivity", DoubleValue(-110));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211p);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "NonUnicastMode",
                                 WifiModeValue(drive.mode));
    const auto devices = wifi.Install(phy, WifiMacHelper(), cars);
    wifi.AssignStreams(devices, 0);

    std::vector<double> shares(road.distancesM.size());
    for (uint32_t i = 1; i < devices.GetN(); ++i)
    {
        devices.Get(i)->SetReceiveCallback(MakeBoundCallback(&Count, &shares[i - 1]));
    }
    constexpr uint16_t WSMP = 0x88dc;
    const auto leader = devices.Get(0);
    for (uint32_t frame = 1; frame <= road.frames; ++frame)
    {
        Simulator::ScheduleWithContext(0,
                                       MilliSeconds(100) * frame,
                                       &NetDevice::Send,
                                       leader,
                                       Create<Packet>(road.payloadBytes),
                                       leader->GetBroadcast(),
                                       WSMP);
    }
    Simulator::Run();
    Simulator::Destroy();
    for (double& share : shares)
    {
        share /= road.frames;
    }
    return shares;
}

void
Run(Program& program)
{
    Road road;
    std::vector<std::string>
        schemes{"stock", "ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"};
    std::vector<double> speeds{5, 40};
    uint32_t runs = 4;
    LinkOptions radioFlags;
    program.AllowNs3Settings();
    program.AddNames("schemes", "stock, " + Join(GetSchemeNames()), schemes);
    program.Add("channel", "the delay profile, as for coded-ofdm-link", road.channel);
    program.AddChoice("errorModel",
                      "how frames are judged",
                      road.errorModel,
                      {"fading", "waveform"});
    program.AddList("distance", "metres from the leader to each follower", road.distancesM, 1, 1e5);
    program.AddList("speed", "of the convoy, m/s", speeds, 0, 1000);
    program.Add("exponent", "of the path loss", road.exponent, 1, 8);
    program.Add("cfoPpm",
                "each car's oscillator error is drawn within this either way; the ideal radio "
                "leaves it uncorrected",
                road.tolerancePpm,
                0,
                100);
    AddRadioFlags(program, radioFlags);
    program.Add("rate",
                "Mb/s: each scheme sends in its mode that is nearest",
                road.rateMbps,
                0.1,
                100);
    program.Add("payloadBytes", "of a broadcast", road.payloadBytes, 1, 2296);
    program.Add("frames", "broadcasts in a run, ten a second", road.frames, 1, 100000);
    program.Add("runs", "independent runs of each point; one gives no interval", runs, 1, 1000);
    program.Parse("coded-ofdm-vehicular",
                  "Delivery ratio of 802.11p broadcasts against distance and speed.");

    road.radio = GetRadioText(radioFlags);
    const std::string radioNote =
        DescribeRadio(road.radio, GetOfdmStandard(FrameFormat::NON_HT, WIDTH_MHZ));
    std::vector<Drive> drives;
    for (const double speed : speeds)
    {
        for (const std::string& scheme : schemes)
        {
            const WifiMode mode = GetNearestMode(scheme, road.rateMbps, WIDTH_MHZ);
            if (speed == speeds.front())
            {
                // One frame, so that the workers share the mode's transmitter and table.
                Road brief = road;
                brief.frames = 1;
                Simulate(brief, {scheme, mode, speed});
            }
            drives.push_back({scheme, mode, speed});
        }
    }
    const auto shares = RepeatTrials(program,
                                     drives,
                                     runs,
                                     {"schemes", "speed", "runs"},
                                     [&road](const Drive& drive) { return Simulate(road, drive); });

    Report report(program,
                  {"scheme",
                   "mode",
                   "airtime_us",
                   "speed_mps",
                   "distance_m",
                   "delivery",
                   "delivery_low",
                   "delivery_high"});
    report.AddNote(Concat("802.11p at 10 MHz and ",
                          POWER_DBM,
                          " dBm; channel ",
                          road.channel,
                          " with its Doppler scaled to the convoy's speed; path loss exponent ",
                          road.exponent));
    report.AddNote(Concat("one sender of ",
                          road.payloadBytes,
                          "-byte broadcasts; each scheme uses its mode nearest ",
                          road.rateMbps,
                          " Mb/s, so compare the airtimes too; intervals are 95%, over ",
                          runs,
                          " runs"));
    report.AddNote(radioNote);
    std::map<double, LinePlot> plots;
    for (size_t i = 0; i < drives.size(); ++i)
    {
        const Drive& drive = drives[i];
        const double airtimeUs = GetAirtimeUs(drive.mode, road.payloadBytes);
        PlotSeries series =
            GetSchemeSeries(schemes,
                            drive.scheme,
                            Concat(drive.scheme, " (", std::lround(airtimeUs), " µs)"));
        series.points = shares[i];
        for (size_t car = 0; car < series.points.size(); ++car)
        {
            auto& [distanceM, delivery, low, high] = series.points[car];
            distanceM = road.distancesM[car];
            high = std::min(high, std::optional(1.0));
            report.AddRow({drive.scheme,
                           drive.mode.GetUniqueName(),
                           airtimeUs,
                           drive.speed,
                           distanceM,
                           delivery,
                           low,
                           high});
        }
        const LinePlot empty{Concat("802.11p broadcasts of ",
                                    road.payloadBytes,
                                    " bytes, ",
                                    ReplaceAll(road.radio, ":", " "),
                                    " radio, ",
                                    road.channel,
                                    ", ",
                                    drive.speed,
                                    " m/s"),
                             {"Distance (m)"},
                             {"Delivery ratio", false, 0, 1}};
        plots.try_emplace(drive.speed, empty).first->second.series.push_back(series);
    }
    for (const auto& [speed, plot] : plots)
    {
        report.AddPlot(plot, Concat("coded-ofdm-vehicular-", speed));
    }
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

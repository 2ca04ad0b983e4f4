// SPDX-License-Identifier: GPL-2.0-only

// Two 802.11a networks on adjacent channels: goodput against the gap between them.

#include "../model/wifi/ns3-releases-impl.h"
#include "repeated-trials.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/link-flags.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/network-study.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/radiated-spectrum.h"
#include "ns3/scheme-modes.h"

#include <algorithm>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t WIDTH_MHZ = 20;
constexpr uint32_t PAYLOAD_BYTES = 1500;
constexpr double WARM_UP_S = 0.01;

struct Site
{
    std::string model{"tgn-d"};
    std::string errorModel{"fading"};
    std::string radio;
    double lengthM{25};
    std::optional<double> speed;
    double durationS{0.05};
};

struct Trial
{
    std::string scheme;
    WifiMode mode;
    double gapM;

    std::string GetName() const
    {
        return Concat(scheme, " in ", mode, " at ", gapM, " m");
    }
};

// NOLINTNEXTLINE(performance-unnecessary-value-param): the callback's signature
bool
AddBits(double* bits,
        Ptr<NetDevice> /* device */,
        Ptr<const Packet> packet,
        uint16_t /* protocol */,
        const Address& /* sender */)
{
    *bits += Simulator::Now() >= Seconds(WARM_UP_S) ? 8 * packet->GetSize() : 0;
    return true;
}

/** Offers frames as fast as the mode's bits go, which is more than the MAC can send. */
void
Saturate(const Ptr<NetDevice>& sender, const Address& receiver, const Time& interval)
{
    constexpr uint16_t EXPERIMENTAL = 0x88b5;
    sender->Send(Create<Packet>(PAYLOAD_BYTES), receiver, EXPERIMENTAL);
    Simulator::Schedule(interval, &Saturate, sender, receiver, interval);
}

/**
 * The mean goodput of the two networks in Mb/s. Each is one link. They lie side by side and point
 * opposite ways, so that each receiver has the other network's sender across the gap.
 */
double
Simulate(const Site& site, const Trial& trial)
{
    NodeContainer nodes;
    for (const Vector& place : {Vector(0, 0, 0),
                                Vector(site.lengthM, 0, 0),
                                Vector(site.lengthM, trial.gapM, 0),
                                Vector(0, trial.gapM, 0)})
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition(place);
        nodes.Create(1);
        nodes.Get(nodes.GetN() - 1)->AggregateObject(mobility);
    }
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    CodedOfdmSpectrumHelper phy(trial.scheme);
    phy.SetSpectrum("own");
    phy.SetFading(site.model);
    phy.SetPathLoss(site.model, false);
    phy.SetErrorModel(site.errorModel);
    phy.SetRadio(site.radio);
    if (site.speed)
    {
        phy.SetEnvironmentSpeed(*site.speed);
    }
    phy.SetChannel(channel);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 WifiModeValue(trial.mode));
    const auto devices = wifi.Install(phy, WifiMacHelper(), nodes);
    wifi.AssignStreams(devices, 0);

    double bits = 0;
    for (uint32_t i = 0; i < devices.GetN(); ++i)
    {
        const auto own = release::GetPhys(devices.Get(i)).front();
        release::Tune(*own, i < 2 ? 36 : 40, WIDTH_MHZ, WIFI_PHY_BAND_5GHZ);
        // A frame on another channel is mere energy, which the standard senses from -62 dBm. Some
        // releases of ns-3 sense it from -82 dBm.
        own->SetAttributeFailSafe("CcaSensitivity", DoubleValue(-62));
        devices.Get(i)->SetReceiveCallback(MakeBoundCallback(&AddBits, &bits));
    }
    const Time interval = Seconds(8.0 * PAYLOAD_BYTES / trial.mode.GetDataRate(WIDTH_MHZ));
    for (const uint32_t i : {0, 2})
    {
        Simulator::ScheduleWithContext(i,
                                       MicroSeconds(100),
                                       &Saturate,
                                       devices.Get(i),
                                       devices.Get(i + 1)->GetAddress(),
                                       interval);
    }
    Simulator::Stop(Seconds(WARM_UP_S + site.durationS));
    Simulator::Run();
    Simulator::Destroy();
    return 1e-6 * bits / 2 / site.durationS;
}

/** What the data and the preamble put in the next channel, in dB of the frame's power. */
std::array<std::optional<double>, 2>
GetLeaksDb(const Trial& trial, const OptionValues& radio)
{
    if (trial.scheme == STOCK_SCHEME)
    {
        return {};
    }
    LinkOptions link = DescribeMode(trial.mode);
    link.radio = radio;
    const RadiatedSpectrum& spectrum = GetRadiatedSpectrum(LinkSpec(link));
    const auto getDb = [](const PowerShares& shares) {
        return ToDb((shares.GetBetween(-30e6, -10e6) + shares.GetBetween(10e6, 30e6)) / 2);
    };
    return {getDb(spectrum.data), getDb(spectrum.preamble)};
}

void
Run(Program& program)
{
    Site site;
    std::vector<std::string>
        schemes{"stock", "ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay"};
    std::vector<double> gapsM{0.5, 1, 2, 4, 8, 16, 32};
    std::vector<double> ratesMbps{12, 24, 36, 54};
    uint32_t runs = 16;
    LinkOptions radioFlags;
    program.AllowNs3Settings();
    program.AddNames("schemes", "stock (with ns-3's mask), " + Join(GetSchemeNames()), schemes);
    program.AddChoice("channel",
                      "the TGn model, for its fading and its path loss",
                      site.model,
                      {"tgn-b", "tgn-c", "tgn-d", "tgn-e", "tgn-f"});
    program.AddChoice("errorModel",
                      "how frames are judged",
                      site.errorModel,
                      {"fading", "waveform"});
    program.AddList("gap", "metres from a receiver to the other network's sender", gapsM, 0.1, 1e5);
    program.Add("distance", "metres from a sender to its own receiver", site.lengthM, 0.1, 1e5);
    program.Add("speed",
                "m/s: gives the fading its Doppler; by default the nodes stand still",
                site.speed,
                0,
                2000);
    AddRadioFlags(program, radioFlags);
    program.AddList("rate",
                    "Mb/s: each scheme tries its mode that is nearest to each",
                    ratesMbps,
                    0.1,
                    100);
    program.Add("duration", "seconds of each run that are counted", site.durationS, 1e-3, 1e5);
    program.Add("runs", "independent runs of each point; one gives no interval", runs, 1, 1000);
    program.Parse("coded-ofdm-adjacent",
                  "Goodput of two saturated 802.11a networks on adjacent channels.");
    radioFlags.radio.insert({"radio", "typical"});
    site.radio = GetRadioText(radioFlags);
    const std::string radioNote = DescribeRadio(site.radio);
    constexpr size_t MAX_JOBS = 1000000;
    Require(1.0 * schemes.size() * gapsM.size() * ratesMbps.size() * runs <= MAX_JOBS,
            "--runs=",
            runs,
            ": gives too many simulations with these lists; allowed: up to ",
            MAX_JOBS,
            " in all");

    std::vector<Trial> trials;
    for (const std::string& scheme : schemes)
    {
        std::set<WifiMode> modes;
        for (const double rateMbps : ratesMbps)
        {
            const WifiMode mode = GetNearestMode(scheme, rateMbps, WIDTH_MHZ);
            if (!modes.insert(mode).second)
            {
                continue;
            }
            // A few frames, so that the workers share the mode's transmitter, spectrum and table.
            Site brief = site;
            brief.durationS = 1e-3;
            Simulate(brief, {scheme, mode, 1e3});
            for (const double gapM : gapsM)
            {
                trials.push_back({scheme, mode, gapM});
            }
        }
    }
    const auto goodputs =
        RepeatTrials(program,
                     trials,
                     runs,
                     {"schemes", "gap", "rate", "runs"},
                     [&site](const Trial& trial) { return std::vector{Simulate(site, trial)}; });

    Report report(program,
                  {"scheme",
                   "mode",
                   "rate_mbps",
                   "leak_db",
                   "preamble_leak_db",
                   "gap_m",
                   "goodput_mbps",
                   "goodput_low",
                   "goodput_high"});
    report.AddNote(Concat("two links of ",
                          site.lengthM,
                          " m on channels 36 and 40, each saturated with ",
                          PAYLOAD_BYTES,
                          "-byte packets in one mode of one scheme; goodput is that of one link"));
    report.AddNote(Concat("channel ",
                          site.model,
                          site.speed ? Concat(" at ", *site.speed, " m/s") : " between still nodes",
                          ", with its path loss and no shadowing; intervals are 95%, over ",
                          runs,
                          " run(s)"));
    report.AddNote(
        "each scheme radiates its own spectrum, and stock ns-3's mask; the leaks are into the next "
        "20 MHz, "
        "over the frame's power; receivers reject all that is outside their own channel");
    report.AddNote(radioNote);
    std::map<std::string, std::map<double, PlotPoint>> best;
    for (size_t i = 0; i < trials.size(); ++i)
    {
        if (goodputs[i].empty())
        {
            continue;
        }
        const Trial& trial = trials[i];
        PlotPoint point = goodputs[i].front();
        point.x = trial.gapM;
        const auto [leakDb, preambleLeakDb] = GetLeaksDb(trial, radioFlags.radio);
        report.AddRow({trial.scheme,
                       trial.mode.GetUniqueName(),
                       1e-6 * static_cast<double>(trial.mode.GetDataRate(WIDTH_MHZ)),
                       leakDb,
                       preambleLeakDb,
                       point.x,
                       point.y,
                       point.low,
                       point.high});
        PlotPoint& kept = best[trial.scheme].try_emplace(point.x, point).first->second;
        kept = point.y > kept.y ? point : kept;
    }
    LinePlot plot{Concat("802.11a on adjacent channels, ",
                         ReplaceAll(site.radio, ":", " "),
                         " radio, ",
                         site.model,
                         ", the best mode tried"),
                  {"From a receiver to the other network's sender (m)",
                   true,
                   0.8 * *std::min_element(gapsM.begin(), gapsM.end()),
                   1.25 * *std::max_element(gapsM.begin(), gapsM.end())},
                  {"Goodput of one network (Mb/s)", false, 0}};
    for (const std::string& scheme : schemes)
    {
        plot.series.push_back(
            GetSchemeSeries(schemes,
                            scheme,
                            scheme == STOCK_SCHEME ? "stock (ns-3's mask)" : scheme));
        for (const auto& [gapM, point] : best[scheme])
        {
            plot.series.back().points.push_back(point);
        }
    }
    report.AddPlot(plot);
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

// SPDX-License-Identifier: GPL-2.0-only

// TGax's flats and offices: each flow's goodput and delay, scheme beside scheme.

#include "ns3/double.h"
#include "ns3/network-study.h"
#include "ns3/saturated-devices.h"
#include "ns3/simulator.h"
#include "ns3/tgax-scenario-helper.h"

#include <algorithm>
#include <numeric>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

using Flows = std::vector<TgaxFlow>;

struct Site
{
    std::string layout{"residential"};
    uint32_t rooms{4};
    uint32_t channels{0};
    std::string traffic{"udp-down"};
    double loadMbps{0};
    double accessPointDbm{20};
    double stationDbm{15};
};

Flows
Simulate(const Site& site, const NetworkOptions& options)
{
    std::optional<TgaxScenarioHelper> scenario;
    const SimulatorSession session(options);
    scenario.emplace(site.layout, site.rooms, options.stations);
    WifiHelper wifi;
    const WifiTuning tuning = SetUpWifi(wifi, options);
    const auto makePhy = [&](bool isStation, double powerDbm) {
        auto phy = MakePhyHelper(options, tuning, isStation);
        phy->Set("TxPowerStart", DoubleValue(powerDbm));
        phy->Set("TxPowerEnd", DoubleValue(powerDbm));
        return phy;
    };
    scenario->SetChannels(tuning.widthMhz, tuning.band, site.channels);
    SetHtFeatures(scenario->Install(wifi,
                                    *makePhy(false, site.accessPointDbm),
                                    makePhy(true, site.stationDbm).get()),
                  options);
    scenario->AddTraffic(site.traffic, site.loadMbps, options.payloadBytes);
    // TCP takes a while to open its window.
    const double warmUpS =
        options.warmUpS.value_or(std::max(GetWarmUpS(options), site.traffic[0] == 't' ? 0.3 : 0.1));
    return scenario->Measure(Seconds(options.durationS), Seconds(warmUpS));
}

/** One figure of each flow of all the runs, ascending. A flow that delivered nothing has no delay.
 */
template <typename Get>
std::vector<double>
Collect(const std::vector<Flows>& runs, const Get& get)
{
    std::vector<double> values;
    for (const Flows& flows : runs)
    {
        std::transform(flows.begin(), flows.end(), std::back_inserter(values), get);
    }
    values.erase(std::remove_if(values.begin(),
                                values.end(),
                                [](double value) { return std::isnan(value); }),
                 values.end());
    std::sort(values.begin(), values.end());
    return values;
}

double
GetPercentile(const std::vector<double>& ascending, double share)
{
    return ascending.empty()
               ? NAN
               : ascending[static_cast<size_t>(share * static_cast<double>(ascending.size()))];
}

void
AddSummary(Report& report, const std::string& scheme, const std::vector<Flows>& runs)
{
    std::vector<double> sums;
    double fairness = 0;
    FrameCounts frames;
    for (const Flows& flows : runs)
    {
        double& sum = sums.emplace_back();
        double squares = 0;
        for (const TgaxFlow& flow : flows)
        {
            sum += flow.goodputMbps;
            squares += flow.goodputMbps * flow.goodputMbps;
            frames += flow.frames;
        }
        fairness += sum * sum / squares / static_cast<double>(flows.size() * runs.size());
    }
    const auto [mean, low, high] = GetMeanInterval(sums);
    const auto goodputs = Collect(runs, std::mem_fn(&TgaxFlow::goodputMbps));
    std::vector<Cell> cells{scheme,
                            mean,
                            runs.size() > 1 ? Cell(low) : Cell(),
                            runs.size() > 1 ? Cell(high) : Cell(),
                            GetPercentile(goodputs, 0.05),
                            GetPercentile(goodputs, 0.5),
                            fairness};
    for (size_t i = 0; i < 3; ++i)
    {
        cells.emplace_back(
            GetPercentile(Collect(runs, [i](const TgaxFlow& flow) { return flow.delaysMs[i]; }),
                          0.5));
    }
    cells.emplace_back(GetPer(frames));
    AddLossCells(cells, frames);
    report.AddRow(cells);
}

void
AddFlows(Report& report, const std::string& scheme, const std::vector<Flows>& runs)
{
    for (size_t run = 0; run < runs.size(); ++run)
    {
        for (const TgaxFlow& flow : runs[run])
        {
            std::vector<Cell> cells{scheme,
                                    run + 1,
                                    flow.room,
                                    flow.stationNodeId,
                                    flow.isUplink ? "up" : "down",
                                    flow.channelNumber,
                                    CalculateDistance(flow.station, flow.accessPoint),
                                    flow.goodputMbps};
            cells.insert(cells.end(), flow.delaysMs.begin(), flow.delaysMs.end());
            cells.emplace_back(GetPer(flow.frames));
            AddLossCells(cells, flow.frames);
            report.AddRow(cells);
        }
    }
}

void
AddDistribution(LinePlot& plot, PlotSeries series, const std::vector<double>& ascending)
{
    series.style = series.style == LineStyle::REFERENCE ? series.style : LineStyle::LINE;
    for (size_t i = 0; i < 2 * ascending.size(); ++i)
    {
        series.points.push_back(
            {ascending[i / 2],
             static_cast<double>(DivideRoundingUp(i, 2)) / static_cast<double>(ascending.size())});
    }
    plot.series.push_back(series);
}

/** The ground floor: its walls, and a line from each access point to its stations. */
LinePlot
DrawFloor(const Site& site, const Flows& flows)
{
    const Ptr<Building> building = TgaxScenarioHelper(site.layout, site.rooms, 1).GetBuilding();
    const Box box = building->GetBoundaries();
    const auto addLine = [](PlotSeries& series, const Vector& from, const Vector& to) {
        series.points.insert(series.points.end(), {{from.x, from.y}, {to.x, to.y}, {NAN, NAN}});
    };
    constexpr size_t GREY = 6;
    PlotSeries walls{"walls", {}, LineStyle::DASHED, GREY};
    const double roomM = box.xMax / building->GetNRoomsX();
    for (int i = 0; i <= std::max(building->GetNRoomsX(), building->GetNRoomsY()); ++i)
    {
        const double x = std::min(i * roomM, box.xMax);
        const double y = std::min(i * roomM, box.yMax);
        addLine(walls, {x, 0, 0}, {x, box.yMax, 0});
        addLine(walls, {0, y, 0}, {box.xMax, y, 0});
    }
    std::map<uint32_t, std::array<PlotSeries, 2>> byChannel;
    for (const TgaxFlow& flow : flows)
    {
        if (building->GetFloor(flow.station) == 1)
        {
            auto& [links, accessPoints] = byChannel[flow.channelNumber];
            addLine(links, flow.accessPoint, flow.station);
            accessPoints.points.push_back({flow.accessPoint.x, flow.accessPoint.y});
        }
    }
    // In the page's proportions, so that rooms are square.
    const double widthM = std::max(box.xMax, 1.8 * box.yMax);
    LinePlot plot{site.layout + ": the ground floor in the first run",
                  {"x (m)", false, -1, widthM + 1},
                  {"y (m)", false, -1, widthM / 1.8 + 1},
                  {walls}};
    for (const auto& [number, parts] : byChannel)
    {
        const size_t group = plot.series.size() / 2;
        plot.series.push_back({"", parts[0].points, LineStyle::LINE, group});
        plot.series.push_back({Concat("access point on channel ", number),
                               parts[1].points,
                               LineStyle::MARKERS,
                               group});
    }
    Simulator::Destroy();
    return plot;
}

void
Run(Program& program)
{
    NetworkOptions defaults;
    defaults.standard = "802.11ax";
    defaults.isInfrastructure = true;
    defaults.stations = 2;
    defaults.payloadBytes = 1448;
    defaults.durationS = 0.5;
    NetworkStudy study(program, defaults, {"ofdm", "dcm", "pcc", "hc"}, 3);
    Site site;
    std::string channel = "tgn-d";
    std::string show = "summary";
    double cfoPpm = 0;
    program.AddChoice("layout",
                      "flats or offices",
                      site.layout,
                      TgaxScenarioHelper::GetLayoutNames());
    program.Add("rooms", "up to 100 flats, or 8 offices", site.rooms, 1, 100);
    program.Add("channels",
                "how many the access points share; 0 for 3 in flats and 4 in offices",
                site.channels,
                0,
                100);
    program.AddChoice("traffic",
                      "each station's; without a direction it goes down",
                      site.traffic,
                      TgaxScenarioHelper::GetTrafficNames());
    program.Add("load",
                "Mb/s that each flow offers; 0 for as much as it can send",
                site.loadMbps,
                0,
                1e4);
    program.Add("apPower", "dBm, of an access point", site.accessPointDbm, -50, 50);
    program.Add("stationPower", "dBm, of a station", site.stationDbm, -50, 50);
    program.Add("channel", "the delay profile, as for coded-ofdm-link", channel);
    program.Add("cfoPpm",
                "the stations' oscillator error against the access points'",
                cfoPpm,
                -1000,
                1000);
    program.AddChoice("show",
                      "a row for each scheme, or for each flow; flows has one run by default",
                      show,
                      {"summary", "flows"});
    program.Parse("coded-ofdm-scenario",
                  "Goodput, delay and fairness in TGax's flats or offices, scheme beside scheme. "
                  "From 802.11ac on, the default width is 80 MHz.");
    NetworkOptions options = study.Settle();
    RequireSetting(options.isInfrastructure,
                   "infrastructure",
                   "false",
                   "the rooms have access points",
                   "allowed: true");
    options.channel = options.table.empty() || program.IsGiven("channel") ? channel : "awgn";
    options.cfoPpm = cfoPpm;
    if (options.widthMhz == 0 && GetOfdmStandard(options).format >= FrameFormat::VHT &&
        options.bandGhz != 2.4)
    {
        options.widthMhz = 80;
    }
    study.FixRuns(show == "flows" ? 1 : 3);

    std::vector<NetworkOptions> networks;
    for (const std::string& scheme : study.GetSchemes())
    {
        networks.push_back(WithScheme(options, scheme));
    }
    const auto results = study.Simulate(networks, [&site](const NetworkOptions& own) {
        return Simulate(site, own);
    });

    auto columns = show == "flows" ? std::vector<std::string>{"scheme",
                                                              "run",
                                                              "room",
                                                              "station",
                                                              "direction",
                                                              "channel",
                                                              "distance_m",
                                                              "goodput_mbps"}
                                   : std::vector<std::string>{"scheme",
                                                              "goodput_mbps",
                                                              "goodput_low",
                                                              "goodput_high",
                                                              "flow_p5_mbps",
                                                              "flow_p50_mbps",
                                                              "fairness"};
    columns.insert(columns.end(), {"delay_p50_ms", "delay_p95_ms", "delay_p99_ms", "per"});
    AddLossColumns(columns);
    Report report(program, columns);
    const std::string place = Concat(site.layout,
                                     ", ",
                                     site.rooms,
                                     " room(s) of ",
                                     options.stations,
                                     " station(s), ",
                                     site.traffic);
    report.AddNote(Concat("TGax's path loss, walls and shadowing; channel ",
                          options.channel,
                          "; each run has new places and channels"));
    if (show == "summary")
    {
        report.AddNote("goodput is the sum over the flows; fairness is Jain's index; each delay is "
                       "the median over the flows that delivered");
    }
    study.AddNotes(
        report,
        Concat(place,
               site.loadMbps > 0 ? Concat(" at ", site.loadMbps, " Mb/s a flow") : ", saturated",
               ", in packets"));
    const std::string title = place + "; " + study.GetSetting();
    LinePlot goodputs{title,
                      {"Goodput of a flow (Mb/s)", false, 0},
                      {"Share of the flows", false, 0, 1}};
    LinePlot delays{title, {"95th percentile of a flow's delay (ms)", false, 0}, goodputs.y};
    const Flows* drawn = nullptr;
    for (size_t i = 0; i < results.size(); ++i)
    {
        if (const std::string& scheme = study.GetSchemes()[i]; !results[i].empty())
        {
            (show == "flows" ? AddFlows : AddSummary)(report, scheme, results[i]);
            const PlotSeries series =
                GetSchemeSeries(study.GetSchemes(), scheme, study.GetLabel(scheme));
            AddDistribution(goodputs,
                            series,
                            Collect(results[i], std::mem_fn(&TgaxFlow::goodputMbps)));
            AddDistribution(delays, series, Collect(results[i], [](const TgaxFlow& flow) {
                                return flow.delaysMs[1];
                            }));
            drawn = &results[i].front();
        }
    }
    report.AddPlot(goodputs);
    report.AddPlot(delays, "coded-ofdm-scenario-delay");
    report.AddPlot(DrawFloor(site, drawn ? *drawn : Flows()), "coded-ofdm-scenario-floor");
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

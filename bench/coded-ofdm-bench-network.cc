// SPDX-License-Identifier: GPL-2.0-only

// The cost of the Wi-Fi models beside ns-3's own, in CPU time.

#include "../model/wifi/ns3-releases-impl.h"

#include "ns3/channel.h"
#include "ns3/ofdm-phy.h"
#include "ns3/pair-fading-loss-model.h"
#include "ns3/pointer.h"
#include "ns3/program-report.h"
#include "ns3/saturated-network.h"
#include "ns3/simulator.h"
#include "ns3/table-based-error-rate-model.h"
#include "ns3/wifi-tx-vector.h"

#include <algorithm>
#include <ctime>
#include <malloc.h>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

constexpr int TURNS = 21;

double
GetCpuS()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

struct Timing
{
    double cost;
    double per;
};

/** Ours and the peer's. */
using Timings = std::pair<Timing, Timing>;

/**
 * Times the two in turn, and keeps the turn with the median ratio. On a shared machine the speed
 * drifts by more than the two differ, so their best times need not be comparable.
 */
Timings
Compare(int turns, const std::function<Timing()>& ours, const std::function<Timing()>& peer)
{
    std::vector<Timings> timings(turns);
    for (Timings& turn : timings)
    {
        turn = {ours(), peer()};
    }
    std::sort(timings.begin(), timings.end(), [](const Timings& a, const Timings& b) {
        return a.first.cost / a.second.cost < b.first.cost / b.second.cost;
    });
    return timings[turns / 2];
}

/** Look-ups across the waterfall of 24 Mb/s. */
Timing
TimeCalls(const ErrorRateModel& model)
{
    constexpr int CALLS = 50000;
    WifiTxVector txVector;
    txVector.SetMode(OfdmPhy::GetOfdmRate24Mbps());
    const WifiMode mode = txVector.GetMode();
    double success = 0;
    const double start = GetCpuS();
    for (int i = 0; i < CALLS; ++i)
    {
        success += model.GetChunkSuccessRate(mode, txVector, 6 + 10.0 * i / CALLS, 8 * 1536);
    }
    return {1e9 * (GetCpuS() - start) / CALLS, 1 - success / CALLS};
}

/** CPU microseconds for each data frame sent. */
Timing
TimeNetwork(const NetworkOptions& options)
{
    double start = 0;
    double end = 0;
    const auto result = RunSaturatedNetwork(options, [&](const NetDeviceContainer& /* devices */) {
        release::Schedule(Seconds(*options.warmUpS), [&start] { start = GetCpuS(); });
        release::Schedule(Seconds(*options.warmUpS + options.durationS),
                          [&end] { end = GetCpuS(); });
    });
    const auto frames = static_cast<double>(result.transmissions);
    return {1e6 * (end - start) / frames, 1 - static_cast<double>(result.receptions) / frames};
}

Timings
CompareNetworks(const NetworkOptions& ours, int turns)
{
    NetworkOptions stock = ours;
    stock.scheme = "stock";
    stock.errorModel = "table";
    stock.radio = "ideal";
    PrepareSaturatedNetwork(ours);
    return Compare(
        turns,
        [&] { return TimeNetwork(ours); },
        [&] { return TimeNetwork(stock); });
}

double
GetBytesAPair(const NetworkOptions& options)
{
    double bytes = 0;
    RunSaturatedNetwork(options, [&](const NetDeviceContainer& devices) {
        PointerValue loss;
        devices.Get(0)->GetChannel()->GetAttribute("PropagationLossModel", loss);
        const auto fading =
            DynamicCast<PairFadingLossModel>(loss.Get<PropagationLossModel>()->GetNext());
        release::Schedule(Seconds(options.durationS), [&bytes, fading] {
            bytes = static_cast<double>(fading->GetStateBytes()) /
                    static_cast<double>(fading->GetPairCount());
        });
    });
    return bytes;
}

/** The heap in use, in kB, after the options' duration and after ten times that. */
std::pair<double, double>
GetHeapKb(NetworkOptions options)
{
    const auto getKb = [] { return 1e-3 * static_cast<double>(mallinfo2().uordblks); };
    const double shortS = options.durationS;
    options.durationS *= 10;
    std::pair<double, double> kb;
    RunSaturatedNetwork(options, [&](const NetDeviceContainer& /* devices */) {
        release::Schedule(Seconds(shortS), [&] { kb.first = getKb(); });
        release::Schedule(Seconds(options.durationS), [&] { kb.second = getKb(); });
    });
    return kb;
}

/** How many times longer a frame takes with 200 stations than with the 20 of `few`. */
Timings
CompareGrowth(NetworkOptions options, const Timings& few)
{
    options.stations = 200;
    auto many = CompareNetworks(options, 3);
    many.first.cost /= few.first.cost;
    many.second.cost /= few.second.cost;
    return many;
}

void
Run(Program& program)
{
    program.Parse("coded-ofdm-bench-network", "The cost of the Wi-Fi models beside ns-3's own.");
    Report report(program, {"case", "ours", "peer", "peer_name", "unit", "ratio"});
    const auto add = [&report](const std::string& name,
                               const Timings& timings,
                               const char* peerName,
                               const char* unit) {
        const auto& [ours, peer] = timings;
        report.AddRow({name, ours.cost, peer.cost, peerName, unit, peer.cost / ours.cost});
        report.AddNote(Concat(name,
                              ": PER ",
                              FormatNumber(ours.per, 3),
                              ", and the peer's ",
                              FormatNumber(peer.per, 3)));
    };

    const auto ourModel = CreateObject<CodedOfdmErrorRateModel>();
    const auto peerModel = CreateObject<TableBasedErrorRateModel>();
    const Timings calls = Compare(
        TURNS,
        [&] { return TimeCalls(*ourModel); },
        [&] { return TimeCalls(*peerModel); });
    add("error-model-call", calls, "ns-3 TableBasedErrorRateModel", "ns/call");

    // The turns share their links, since a run of 0.1 s would time little but their making.
    NetworkOptions options;
    options.links = MakeLinkStore();
    options.manager = "constant";
    options.modulation = "16qam";
    options.stations = 20;
    options.distanceM = 5;
    options.warmUpS = 0.02;
    options.waitsForStations = false;
    options.radio = "ideal";
    options.durationS = 0.1;
    options.errorModel = "table";
    const char* const growth = "time at 200 stations / at 20";
    const auto table = CompareNetworks(options, TURNS);
    add("network-table", table, "ns-3 stock PHY", "us/frame");
    add("scaling-table", CompareGrowth(options, table), "ns-3 stock PHY", growth);

    options.errorModel = "fading";
    options.radio = "typical";
    options.manager = "ideal";
    options.channel = "tgn-d";
    options.driftSpeed = 1.5;
    const auto fading = CompareNetworks(options, TURNS);
    add("network-fading", fading, "ns-3 stock PHY", "us/frame");
    add("scaling-fading", CompareGrowth(options, fading), "ns-3 stock PHY", growth);

    constexpr double BUDGET_BYTES = 4000;
    const double bytes = GetBytesAPair(options);
    report.AddRow(
        {"fading-state", bytes, BUDGET_BYTES, "budget", "bytes/pair", BUDGET_BYTES / bytes});
    const auto [shortKb, longKb] = GetHeapKb(options);
    report.AddRow({"network-memory",
                   longKb,
                   shortKb,
                   "a tenth of the frames",
                   "kB of heap",
                   shortKb / longKb});

    options.manager = "constant";
    NetworkOptions slow = options;
    slow.modulation = "bpsk";
    slow.payloadBytes = 2268;
    NetworkOptions busy = options;
    busy.payloadBytes = 150; // over ten times the frames in a second
    const double slowKb = GetHeapKb(slow).second;
    const double busyKb = GetHeapKb(busy).second;
    report.AddRow({"network-memory-traffic",
                   busyKb,
                   slowKb,
                   "a tenth of the traffic",
                   "kB of heap",
                   slowKb / busyKb});

    // A few aggregates from each station, which all the others hear too.
    constexpr int WIDE_TURNS = 7;
    options.standard = "802.11ax";
    options.stations = 10;
    options.manager = "ideal";
    options.durationS = 0.2;
    for (const uint32_t widthMhz : {80, 160})
    {
        options.widthMhz = widthMhz;
        add(Concat("network-ax-", widthMhz),
            CompareNetworks(options, WIDE_TURNS),
            "ns-3 stock PHY",
            "us/MPDU");
    }
    options.widthMhz = 80;
    options.txAntennas = options.rxAntennas = options.streams = 2;
    add("network-mimo", CompareNetworks(options, WIDE_TURNS), "ns-3 stock PHY", "us/MPDU");

    options.widthMhz = 20;
    options.txAntennas = options.rxAntennas = options.streams = 1;
    options.stations = 100;
    options.durationS = 0.5;
    for (const char* scheme : {"ofdm", "pcc"})
    {
        options.scheme = scheme;
        add(Concat("network-100-", scheme),
            CompareNetworks(options, 3),
            "ns-3 stock PHY",
            "us/MPDU");
    }
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

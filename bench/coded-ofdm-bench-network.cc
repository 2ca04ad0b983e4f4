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

#include <ctime>

using namespace ns3;
using namespace ns3::codedofdm;

namespace
{

constexpr int REPEATS = 5;

double
GetCpuS()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

struct Timing
{
    double cost{HUGE_VAL}; ///< the least of the repeats
    double per{0};
};

/** Look-ups across the waterfall of 24 Mb/s. */
void
TimeCalls(const ErrorRateModel& model, Timing& timing)
{
    constexpr int CALLS = 200000;
    WifiTxVector txVector;
    txVector.SetMode(OfdmPhy::GetOfdmRate24Mbps());
    const WifiMode mode = txVector.GetMode();
    double success = 0;
    const double start = GetCpuS();
    for (int i = 0; i < CALLS; ++i)
    {
        success += model.GetChunkSuccessRate(mode, txVector, 6 + 10.0 * i / CALLS, 8 * 1536);
    }
    timing = {std::min(timing.cost, 1e9 * (GetCpuS() - start) / CALLS), 1 - success / CALLS};
}

/** CPU microseconds for each data frame sent. */
void
TimeNetwork(const NetworkOptions& options, Timing& timing)
{
    double start = 0;
    double end = 0;
    const auto result = RunSaturatedNetwork(options, [&](const NetDeviceContainer& /* devices */) {
        release::Schedule(Seconds(*options.warmUpS), [&start] { start = GetCpuS(); });
        release::Schedule(Seconds(*options.warmUpS + options.durationS),
                          [&end] { end = GetCpuS(); });
    });
    const auto frames = static_cast<double>(result.transmissions);
    timing = {std::min(timing.cost, 1e6 * (end - start) / frames),
              1 - static_cast<double>(result.receptions) / frames};
}

/** Ours and the stock PHY's, in turn. */
std::pair<Timing, Timing>
CompareNetworks(NetworkOptions ours, int repeats)
{
    NetworkOptions stock = ours;
    stock.scheme = "stock";
    stock.errorModel = "table";
    PrepareSaturatedNetwork(ours);
    std::pair<Timing, Timing> timings;
    for (int i = 0; i < repeats; ++i)
    {
        TimeNetwork(ours, timings.first);
        TimeNetwork(stock, timings.second);
    }
    return timings;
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

void
Run(Program& program)
{
    program.Parse("coded-ofdm-bench-network", "The cost of the Wi-Fi models beside ns-3's own.");
    Report report(program, {"case", "ours", "peer", "peer_name", "unit", "ratio"});
    const auto add = [&report](const std::string& name,
                               const std::pair<Timing, Timing>& timings,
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
    std::pair<Timing, Timing> calls;
    for (int i = 0; i < REPEATS; ++i)
    {
        TimeCalls(*ourModel, calls.first);
        TimeCalls(*peerModel, calls.second);
    }
    add("error-model-call", calls, "ns-3 TableBasedErrorRateModel", "ns/call");

    NetworkOptions options;
    options.manager = "constant";
    options.modulation = "16qam";
    options.stations = 20;
    options.distanceM = 5;
    options.warmUpS = 0.05;
    options.durationS = 0.5;
    options.errorModel = "table";
    add("network-table", CompareNetworks(options, REPEATS), "ns-3 stock PHY", "us/frame");

    options.errorModel = "fading";
    options.channel = "tgn-d";
    options.driftSpeed = 1.5;
    const auto few = CompareNetworks(options, REPEATS);
    add("network-fading", few, "ns-3 stock PHY", "us/frame");
    constexpr double BUDGET_BYTES = 4000;
    const double bytes = GetBytesAPair(options);
    report.AddRow(
        {"fading-state", bytes, BUDGET_BYTES, "budget", "bytes/pair", BUDGET_BYTES / bytes});

    options.stations = 200;
    options.durationS = 0.05;
    const auto many = CompareNetworks(options, 2);
    add("network-scaling",
        {{many.first.cost / few.first.cost, many.first.per},
         {many.second.cost / few.second.cost, many.second.per}},
        "ns-3 stock PHY",
        "time at 200 stations / at 20");
    report.Finish();
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, Run);
}

// SPDX-License-Identifier: GPL-2.0-only

// Every scheme's speed beside plain OFDM's, a ladder of tables, and memory against frames.

#include "link-timing.h"

#include "ns3/abstraction-link.h"
#include "ns3/scheme-modes.h"
#include "ns3/table-store.h"
#include "ns3/waveform-link.h"

#include <chrono>
#include <sys/resource.h>

using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t FRAME_BYTES = 1458;

/** On 16QAM 1/2, or on the scheme's first modulation where it has no 16QAM. */
LinkOptions
GetLink(const std::string& scheme)
{
    const auto& modulations = GetSchemeInfo(scheme).modulations;
    LinkOptions options;
    options.scheme = scheme;
    options.modulation =
        modulations.empty() || std::count(modulations.begin(), modulations.end(), "16qam") > 0
            ? "16qam"
            : modulations.back();
    options.fec = "bcc-1/2";
    options.profile = std::make_shared<DelayProfile>(GetSixTapProfile());
    return options;
}

/** Data bits a second, over at least 0.4 s of frames. */
double
GetMbps(const std::function<void(Random&)>& sendFrame)
{
    uint64_t frames = 0;
    double seconds = 0;
    for (uint64_t batch = 1; seconds < 0.4; batch *= 2)
    {
        seconds = GetCpuSeconds([&] {
            for (frames = 0; frames < batch; ++frames)
            {
                Random random(1, frames);
                sendFrame(random);
            }
        });
    }
    return 8e-6 * FRAME_BYTES * static_cast<double>(frames) / seconds;
}

double
GetWaveformMbps(const LinkSpec& spec)
{
    WaveformLink link(spec);
    return GetMbps([&](Random& random) { link.Send(FromDb(14), FRAME_BYTES, random); });
}

double
GetAbstractionMbps(const LinkSpec& spec)
{
    AbstractionLink link(spec);
    ChannelDraws draws(spec);
    return GetMbps(
        [&](Random& random) { link.Estimate(draws.Draw(FromDb(14), random), FRAME_BYTES); });
}

void
CompareSchemes(Report& report, const std::vector<std::string>& schemes)
{
    for (const auto& [method, getMbps] :
         {std::pair{"waveform-", &GetWaveformMbps}, {"abstraction-", &GetAbstractionMbps}})
    {
        for (const std::string& scheme : schemes)
        {
            LinkOptions options = GetLink(scheme);
            const double ours = getMbps(LinkSpec(options));
            options.scheme = "ofdm";
            AddRates(report,
                     method + scheme,
                     ours,
                     getMbps(LinkSpec(options)),
                     "ofdm on " + options.modulation,
                     "Mb/s");
        }
    }
}

double
GetPeakMegabytes()
{
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

void
CompareMemory(Report& report)
{
    const LinkSpec spec(GetLink("ofdm"));
    MeasureWaveformPoint(spec, 14, {FRAME_BYTES, 5000, 5000});
    const double few = GetPeakMegabytes();
    MeasureWaveformPoint(spec, 14, {FRAME_BYTES, 50000, 50000});
    const double many = GetPeakMegabytes();
    report.AddRow({"memory-frames", many, few, "a tenth of the frames", "MB", few / many});
}

/** The tables are measured whatever the cache holds, and are not kept. */
void
TimeLadder(Report& report)
{
    const auto measure = [](const std::string& scheme) {
        const auto start = std::chrono::steady_clock::now();
        for (const ns3::WifiMode& mode : GetLadder(scheme))
        {
            LinkOptions options = FindSchemeLink(mode)->GetOptions();
            options.channel = "tgn-d";
            MeasureStoredTable(LinkSpec(options), GetDefaultTableEffort(), "");
        }
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    };
    const double ours = measure("hc");
    const double peer = measure("ofdm");
    report.AddRow({"ladder-hc", ours, peer, "ofdm's ladder", "s", peer / ours});
    report.AddNote("ladder-hc: the tables of all eight modes on tgn-d, on every core");
}

} // namespace

int
main(int argc, char** argv)
{
    return RunProgram(argc, argv, [](Program& program) {
        std::vector<std::string> schemes = GetSchemeNames();
        schemes.erase(std::find(schemes.begin(), schemes.end(), "ofdm"));
        program.AddNames("schemes", "the schemes to time", schemes, GetSchemeNames());
        program.Parse("coded-ofdm-bench-schemes",
                      "Times each scheme beside plain OFDM, for each data bit.");
        Report report = MakeBenchReport(program);
        CompareMemory(report);
        CompareSchemes(report, schemes);
        TimeLadder(report);
        report.Finish();
    });
}

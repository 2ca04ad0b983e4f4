// SPDX-License-Identifier: GPL-2.0-only

// Every scheme's speed beside plain OFDM's, a ladder of tables, and memory against frames.

#include "../model/link/abstraction/abstraction-link-impl.h"
#include "link-timing.h"

#include "ns3/channel-catalogue.h"
#include "ns3/scheme-modes.h"
#include "ns3/table-store.h"
#include "ns3/waveform-link.h"

#include <chrono>
#include <sys/resource.h>

using namespace ns3::codedofdm;

namespace
{

constexpr uint32_t FRAME_BYTES = 1458;
constexpr double DOPPLER_HZ = 500;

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

using FrameSender = std::function<void(Random&)>;

FrameSender
MakeWaveformSender(const LinkOptions& options)
{
    return [link = std::make_shared<WaveformLink>(LinkSpec(options))](Random& random) {
        link->Send(FromDb(14), FRAME_BYTES, random);
    };
}

FrameSender
MakeAbstractionSender(const LinkOptions& options)
{
    const LinkSpec spec(options);
    return [link = std::make_shared<AbstractionLink>(spec),
            draws = std::make_shared<ChannelDraws>(spec)](Random& random) {
        link->Predict(draws->Draw(FromDb(14), random), {FRAME_BYTES});
    };
}

/** A row of data bits a second. */
void
CompareSenders(Report& report,
               const std::string& name,
               const FrameSender& ours,
               const FrameSender& peer,
               const std::string& peerName)
{
    constexpr size_t ROUNDS = 15;
    constexpr double ROUND_S = 0.01;
    const auto send = [](const FrameSender& sender, size_t round, uint64_t frames) {
        for (uint64_t frame = 0; frame < frames; ++frame)
        {
            Random random(round, frame);
            sender(random);
        }
    };
    const auto countFrames = [&](const FrameSender& sender) {
        send(sender, 0, 1);
        uint64_t frames = 1;
        while (GetCpuSeconds([&] { send(sender, 0, frames); }) < ROUND_S)
        {
            frames *= 2;
        }
        return frames;
    };
    const uint64_t ourFrames = countFrames(ours);
    const uint64_t peerFrames = countFrames(peer);
    const TimedPair times = TimeInTurn(
        ROUNDS,
        [&](size_t round) { send(ours, round, ourFrames); },
        [&](size_t round) { send(peer, round, peerFrames); });
    const double mbit = 8e-6 * FRAME_BYTES;
    AddRates(report,
             name,
             mbit * ourFrames / times.oursS,
             mbit * peerFrames / times.peerS,
             peerName,
             "Mb/s");
}

LinkOptions
OnChannel(LinkOptions options, const std::string& channel, double dopplerHz)
{
    options.profile = nullptr;
    options.channel = channel;
    options.doppler = dopplerHz;
    return options;
}

void
CompareSchemes(Report& report, const std::vector<std::string>& schemes)
{
    using MakeSender = FrameSender (*)(const LinkOptions&);
    const MakeSender moving = [](const LinkOptions& options) {
        return MakeWaveformSender(OnChannel(options, "eva", DOPPLER_HZ));
    };
    for (const auto& [method, make] : {std::pair{"moving-", moving},
                                       {"waveform-", MakeWaveformSender},
                                       {"abstraction-", MakeAbstractionSender}})
    {
        for (const std::string& scheme : schemes)
        {
            LinkOptions options = GetLink(scheme);
            const FrameSender ours = make(options);
            options.scheme = "ofdm";
            CompareSenders(report,
                           method + scheme,
                           ours,
                           make(options),
                           "ofdm on " + options.modulation);
        }
    }
}

/** Each standard profile with Doppler, beside a still tgn-d. */
void
CompareProfiles(Report& report)
{
    const FrameSender still = MakeWaveformSender(OnChannel(GetLink("ofdm"), "tgn-d", 0));
    std::vector<std::string> channels = GetChannelNames();
    channels.erase(std::find(channels.begin(), channels.end(), "tdl-a:RMS"), channels.end());
    channels.erase(channels.begin(), std::find(channels.begin(), channels.end(), "tgn-b"));
    for (const char* model : {"a", "b", "c", "d", "e"})
    {
        channels.push_back(Concat("tdl-", model, ":100ns"));
    }
    for (const std::string& channel : channels)
    {
        CompareSenders(report,
                       "doppler-" + channel,
                       MakeWaveformSender(OnChannel(GetLink("ofdm"), channel, DOPPLER_HZ)),
                       still,
                       "a still tgn-d");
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
        CompareProfiles(report);
        CompareSchemes(report, schemes);
        TimeLadder(report);
        report.Finish();
    });
}

// SPDX-License-Identifier: GPL-2.0-only

#include "channel-trace-impl.h"

#include "ns3/file-access.h"
#include "ns3/tone-response.h"

#include <filesystem>
#include <fstream>

namespace ns3::codedofdm
{
namespace
{

bool
HasAntennas(const TraceTaps::Record& record, EndPair antennas, bool isTransposed)
{
    return antennas[0] <= record.antennas[isTransposed ? 1 : 0] &&
           antennas[1] <= record.antennas[isTransposed ? 0 : 1];
}

TraceFile
ReadTraceCsv(const InputFile& file)
{
    OpenForReading(file.GetPath());
    std::error_code error;
    const auto bytes = std::filesystem::file_size(file.GetPath(), error);
    file.Require(!error, "a trace must be a regular file, and no pipe or device");
    file.Require(bytes <= MAX_TRACE_BYTES,
                 "the trace is too large, at {} MiB; the limit is {} MiB; keep fewer records",
                 bytes >> 20U,
                 MAX_TRACE_BYTES >> 20U);
    std::ifstream stream(file.GetPath(), std::ios::binary);
    return ParseTraceCsv(file, stream);
}

} // namespace

DelayProfile
ChannelTrace::Read(const std::string& source, double sampleRateHz)
{
    // Each link of a study names its channel anew, so the last trace is kept until it is edited.
    static std::mutex mutex;
    static std::tuple<std::string, std::filesystem::file_time_type, uintmax_t> keptVersion;
    static TraceFile kept;
    static std::map<double, DelayProfile> profiles;
    const std::lock_guard lock(mutex);
    const InputFile file = OpenTrace(source);
    std::error_code error;
    if (std::tuple version{source,
                           std::filesystem::last_write_time(file.GetPath(), error),
                           std::filesystem::file_size(file.GetPath(), error)};
        version != keptVersion)
    {
        kept = IsQdPath(file.GetPath()) ? ReadQdFiles(file) : ReadTraceCsv(file);
        keptVersion = version;
        profiles.clear();
    }
    if (profiles.count(sampleRateHz) == 0)
    {
        profiles.emplace(sampleRateHz, MakeProfile("trace:" + source, {file, kept, sampleRateHz}));
    }
    return profiles.at(sampleRateHz);
}

DelayProfile
ChannelTrace::MakeProfile(const std::string& name, TraceTaps taps)
{
    auto paths = MapEach(taps.delaysS, [](double delayS) { return ChannelPath{delayS}; });
    const double share = static_cast<double>(paths.size()) / static_cast<double>(taps.taps.size());
    for (size_t i = 0; i < taps.taps.size(); ++i)
    {
        paths[i % paths.size()].fadingPower += share * Power(taps.taps[i]);
    }
    const auto trace = std::make_shared<ChannelTrace>();
    trace->m_shared.reset(new Shared{std::move(taps)});
    return {name, std::move(paths), trace};
}

std::shared_ptr<const DelayProfile>
ChannelTrace::Scale(std::shared_ptr<const DelayProfile> profile, const Numerology& numerology)
{
    if (!Of(*profile))
    {
        return profile;
    }
    const auto trace = std::make_shared<ChannelTrace>(*Of(*profile));
    const TraceTaps& file = trace->GetFile();
    const std::vector<int> tones = numerology.GetOccupiedTones();
    const auto tonesHz = MapEach(tones, [&](int tone) {
        return tone * numerology.sampleRateHz / numerology.fftSize;
    });
    // The taps reach a little past the last point, as from the tones of one standard to the next's.
    const double reachHz = numerology.sampleRateHz / 20;
    file.file.Require(file.bandHz.first - reachHz <= tonesHz.front() &&
                          file.bandHz.second + reachHz >= tonesHz.back(),
                      "the trace is too narrow: it covers {} to {} MHz, and the subcarriers {} "
                      "to {} MHz; allowed: a narrower channel",
                      file.bandHz.first / 1e6,
                      file.bandHz.second / 1e6,
                      tonesHz.front() / 1e6,
                      tonesHz.back() / 1e6);
    const std::lock_guard lock(trace->m_shared->mutex);
    double& power = trace->m_shared->meanPowers[tonesHz];
    if (power == 0)
    {
        ToneResponse response(tones,
                              numerology.fftSize,
                              profile->GetDelaysSamples(numerology.sampleRateHz));
        const size_t pairs = file.taps.size() / file.delaysS.size();
        for (size_t pair = 0; pair < pairs; ++pair)
        {
            power += response.GetBandPower(&file.taps[pair * file.delaysS.size()]) /
                     static_cast<double>(pairs);
        }
    }
    file.file.Require(power > 1e-9, "the trace has no power on these subcarriers");
    trace->m_meanPower = power;
    return std::make_shared<const DelayProfile>(profile->GetName(), profile->GetPaths(), trace);
}

DelayProfile
ChannelTrace::ForNetwork(const DelayProfile& profile)
{
    if (!Of(profile))
    {
        return profile;
    }
    const auto trace = std::make_shared<ChannelTrace>(*Of(profile));
    trace->m_isForNetwork = true;
    return {profile.GetName(), profile.GetPaths(), trace};
}

void
ChannelTrace::Draw(Random& random, std::vector<Complex>& draw) const
{
    GetTaps(GetTurn(random.TakeTurn(), {1, 1}), {0, 0}, draw.data());
}

void
ChannelTrace::CheckAntennas(EndPair antennas) const
{
    const auto& records = GetFile().records;
    if (m_isForNetwork)
    {
        CheckAntennas(records[GetTurn(0, antennas).record], antennas, true);
        return;
    }
    for (const TraceTaps::Record& record : records)
    {
        CheckAntennas(record, antennas, false);
    }
}

void
ChannelTrace::CheckAntennas(const TraceTaps::Record& record,
                            EndPair antennas,
                            bool mayTranspose) const
{
    GetFile().file.Require(HasAntennas(record, antennas, false) ||
                               (mayTranspose && HasAntennas(record, antennas, true)),
                           "the trace has too few antennas: {} that send and {} that receive, "
                           "where {} and {} are needed",
                           record.antennas[0],
                           record.antennas[1],
                           antennas[0],
                           antennas[1]);
}

ChannelTrace::View
ChannelTrace::GetTurn(uint64_t turn, EndPair antennas) const
{
    const auto& records = GetFile().records;
    if (m_isForNetwork)
    {
        // Steps of the golden ratio cover any length evenly.
        const double place = std::fmod(0.6180339887498949 * static_cast<double>(turn), 1);
        turn = static_cast<uint64_t>(place * static_cast<double>(records.size()));
    }
    for (size_t skipped = 0; skipped < records.size(); ++skipped)
    {
        const size_t record = (turn + skipped) % records.size();
        for (const bool isTransposed : {false, true})
        {
            if (HasAntennas(records[record], antennas, isTransposed))
            {
                return {record, isTransposed};
            }
        }
    }
    return {};
}

std::optional<ChannelTrace::View>
ChannelTrace::Find(EndPair nodes, EndPair antennas, double timeS) const
{
    using Record = TraceTaps::Record;
    const TraceTaps& trace = GetFile();
    const auto findPair = [&trace](EndPair wanted) {
        return std::equal_range(trace.records.begin(),
                                trace.records.end(),
                                Record{trace.hasNodes ? wanted : EndPair{}, 0, {}, 0},
                                [](const Record& a, const Record& b) { return a.nodes < b.nodes; });
    };
    const EndPair reversed{antennas[1], antennas[0]};
    auto [first, end] = findPair(nodes);
    bool isTransposed = first == end;
    if (!trace.hasNodes)
    {
        // The transmitter is the node with the higher id, unless only the other way has the
        // antennas.
        isTransposed = nodes[0] > nodes[1] ? !HasAntennas(*first, antennas, false)
                                           : HasAntennas(*first, antennas, true);
    }
    else if (isTransposed)
    {
        std::tie(first, end) = findPair({nodes[1], nodes[0]});
    }
    if (first == end)
    {
        trace.file.Require(trace.blocksMissing,
                           "the trace has no channel between the nodes {} and {}; add one, or "
                           "let such pairs hear nothing, as in {}",
                           nodes[0],
                           nodes[1],
                           trace.file.Suggest("missing=blocked"));
        return std::nullopt;
    }
    CheckAntennas(*first, isTransposed ? reversed : antennas, false);

    // The last record holds for as long as the others do on average, and a lone one for ever.
    const double lastS = (end - 1)->timeS;
    const double lengthS =
        end - first == 1 ? HUGE_VAL
                         : lastS + (lastS - first->timeS) / static_cast<double>(end - first - 1);
    if (timeS > lengthS && !trace.repeats)
    {
        trace.file.FailAt(
            0,
            Phrase::Fill("the trace is too short: it ends at {} s, and the run goes on; "
                         "stop sooner, or play it in a loop, as in {}",
                         {FormatNumber(lengthS), Phrase(trace.file.Suggest("repeat=yes"))}));
    }
    const double placeS = (trace.repeats ? std::fmod(timeS, lengthS) : timeS) + 1e-12;
    const auto next = std::partition_point(first + 1, end, [placeS](const Record& record) {
        return record.timeS <= placeS;
    });
    return View{static_cast<size_t>(next - 1 - trace.records.begin()), isTransposed};
}

void
ChannelTrace::GetTaps(View view, EndPair antenna, Complex* gains) const
{
    const TraceTaps& trace = GetFile();
    const TraceTaps::Record& record = trace.records[view.record];
    // A device asks a link to its like for its own transmitter, which no record need have.
    const size_t pair =
        record.firstPair +
        size_t{antenna[view.isTransposed ? 1 : 0] % record.antennas[0]} * record.antennas[1] +
        antenna[view.isTransposed ? 0 : 1] % record.antennas[1];
    const Complex* taps = &trace.taps[pair * trace.delaysS.size()];
    std::transform(taps,
                   taps + trace.delaysS.size(),
                   gains,
                   [scale = static_cast<float>(1 / std::sqrt(m_meanPower))](Complex tap) {
                       return scale * tap;
                   });
}

double
ChannelTrace::GetLevel() const
{
    return ReplacesPathLoss() || GetFile().gain == "unscaled" ? GetFile().level * m_meanPower : 1;
}

} // namespace ns3::codedofdm

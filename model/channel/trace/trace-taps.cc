// SPDX-License-Identifier: GPL-2.0-only

#include "channel-trace-impl.h"
#include "tap-grid-impl.h"

#include <boost/range/iterator_range.hpp>
#include <numeric>
#include <set>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t MAX_TRACE_TAPS = 32000000;
constexpr size_t MAX_RESPONSE_POINTS = 8192;

using RecordRows = boost::iterator_range<std::vector<TraceRow>::const_iterator>;

std::string
NameRecord(const TraceRow& row)
{
    return Format("the record at time_s {} from node {} to {}",
                  row.timeS,
                  row.nodes[0],
                  row.nodes[1]);
}

size_t
CountPairs(const TraceTaps::Record& record)
{
    return size_t{record.antennas[0]} * record.antennas[1];
}

/** Lists the records, and returns each one's rows. */
std::vector<RecordRows>
FindRecords(std::vector<TraceRow>& rows, TraceTaps& trace)
{
    std::stable_sort(rows.begin(), rows.end(), [](const TraceRow& a, const TraceRow& b) {
        return std::tie(a.nodes, a.timeS, a.antennas, a.place) <
               std::tie(b.nodes, b.timeS, b.antennas, b.place);
    });
    double startS = HUGE_VAL;
    std::map<EndPair, EndPair> antennas;
    for (const TraceRow& row : rows)
    {
        startS = std::min(startS, row.timeS);
        EndPair& most = antennas[row.nodes];
        most = {std::max(most[0], row.antennas[0] + 1), std::max(most[1], row.antennas[1] + 1)};
    }
    std::vector<RecordRows> ranges;
    size_t pairs = 0;
    for (auto first = rows.cbegin(), end = first; first != rows.cend(); first = end)
    {
        size_t found = 1;
        while (++end != rows.cend() && end->nodes == first->nodes && end->timeS == first->timeS)
        {
            found += end->antennas != (end - 1)->antennas ? 1 : 0;
        }
        const TraceTaps::Record& record = trace.records.emplace_back(
            TraceTaps::Record{first->nodes, first->timeS - startS, antennas[first->nodes], pairs});
        if (found != CountPairs(record))
        {
            trace.file.FailAt(0,
                              NameRecord(*first),
                              Format(" has {} of its {} by {} pairs of antennas, which count from "
                                     "0; the file is truncated, or a pair without paths needs a "
                                     "row of zero gain",
                                     found,
                                     record.antennas[0],
                                     record.antennas[1]));
        }
        pairs += found;
        ranges.emplace_back(first, end);
    }
    return ranges;
}

/** Makes room for the taps, once the delays are known. */
void
AllocateTaps(TraceTaps& trace)
{
    const size_t pairs = trace.records.back().firstPair + CountPairs(trace.records.back());
    trace.file.Require(trace.delaysS.size() <= MAX_PATHS &&
                           pairs * trace.delaysS.size() <= MAX_TRACE_TAPS,
                       "it needs {} taps for each of {} records and pairs of antennas; the "
                       "limits are {} for each, and {} in all",
                       trace.delaysS.size(),
                       pairs,
                       MAX_PATHS,
                       MAX_TRACE_TAPS);
    trace.taps.resize(pairs * trace.delaysS.size());
}

/** Calls visit(pair, delayS, gain) for each path that has power, from its record's first path. */
template <typename Visit>
void
VisitPaths(const std::vector<RecordRows>& ranges, const TraceTaps& trace, const Visit& visit)
{
    for (size_t r = 0; r < ranges.size(); ++r)
    {
        const TraceTaps::Record& record = trace.records[r];
        double firstS = HUGE_VAL;
        for (const TraceRow& row : ranges[r])
        {
            firstS = row.gain != Complex() ? std::min(firstS, row.place) : firstS;
        }
        for (const TraceRow& row : ranges[r])
        {
            if (row.gain != Complex())
            {
                visit(record.firstPair + size_t{row.antennas[0]} * record.antennas[1] +
                          row.antennas[1],
                      std::round(1e13 * (row.place - firstS)) / 1e13,
                      row.gain);
            }
        }
    }
}

/** Keeps the paths' own delays where they are few, and else shares each among a grid's. */
void
PlacePaths(const std::vector<RecordRows>& ranges, double sampleRateHz, TraceTaps& trace)
{
    const double tapsASecond = PATH_TAPS_A_SAMPLE * sampleRateHz;
    std::set<double> own{0};
    std::set<size_t> grid{0};
    VisitPaths(ranges, trace, [&](size_t /* pair */, double delayS, Complex /* gain */) {
        trace.file.Require(delayS * sampleRateHz < MAX_DELAY_SAMPLES - 1,
                           "a path is {} s behind the first; the limit is {} samples; check "
                           "the unit",
                           delayS,
                           MAX_DELAY_SAMPLES);
        const TapShares shares(delayS * tapsASecond);
        for (size_t i = 0; i < shares.count; ++i)
        {
            grid.insert(shares.first + i);
        }
        if (own.size() <= MAX_PATHS)
        {
            own.insert(delayS);
        }
    });
    constexpr size_t FEW_DELAYS = 64;
    const bool isExact = own.size() <= std::max(FEW_DELAYS, grid.size());
    const auto getDelayS = [&](size_t tap) { return static_cast<double>(tap) / tapsASecond; };
    trace.delaysS = isExact ? std::vector(own.begin(), own.end()) : MapEach(grid, getDelayS);
    AllocateTaps(trace);
    const std::vector<double>& delaysS = trace.delaysS;
    VisitPaths(ranges, trace, [&](size_t pair, double delayS, Complex gain) {
        TapShares shares(isExact ? 0 : delayS * tapsASecond);
        const double firstS = isExact ? delayS : getDelayS(shares.first);
        shares.first = std::lower_bound(delaysS.begin(), delaysS.end(), firstS) - delaysS.begin();
        shares.AddTo(gain, &trace.taps[pair * delaysS.size()]);
    });
}

/** The first record's, which every record and pair of antennas must have. */
std::vector<double>
GetFrequenciesHz(const std::vector<RecordRows>& ranges, const TraceTaps& trace)
{
    std::vector<double> frequenciesHz;
    for (const TraceRow& row : ranges.front())
    {
        if (row.antennas == EndPair{})
        {
            trace.file.Require(frequenciesHz.empty() || row.place >= frequenciesHz.back() + 1,
                               "frequency_hz {} comes twice in one record; tell them apart by "
                               "time_s, nodes or antennas",
                               row.place);
            frequenciesHz.push_back(row.place);
        }
    }
    for (size_t r = 0; r < ranges.size(); ++r)
    {
        size_t i = 0;
        const auto isUsual = [&](const TraceRow& row) {
            return std::abs(row.place - frequenciesHz[i++ % frequenciesHz.size()]) < 1;
        };
        if (ranges[r].size() != frequenciesHz.size() * CountPairs(trace.records[r]) ||
            !std::all_of(ranges[r].begin(), ranges[r].end(), isUsual))
        {
            trace.file.FailAt(0,
                              NameRecord(ranges[r].front()),
                              " has other frequencies than the first; the file is truncated, or "
                              "needs the same for all records and antennas");
        }
    }
    return frequenciesHz;
}

void
FitResponses(const std::vector<RecordRows>& ranges,
             double sampleRateHz,
             bool hasPhase,
             TraceTaps& trace)
{
    const std::vector<double> all = GetFrequenciesHz(ranges, trace);
    trace.bandHz = {all.front(), all.back()};
    trace.file.Require(all.front() < 0 && all.back() > 0,
                       "the response is too narrow: it covers {} to {} Hz; frequency_hz counts "
                       "from the channel's centre, and must reach both edges",
                       all.front(),
                       all.back());
    // The points within the sampled band, and the next on each side.
    const auto low = std::upper_bound(all.begin() + 1, all.end(), -sampleRateHz / 2) - 1;
    const auto high = std::lower_bound(all.begin(), all.end() - 1, sampleRateHz / 2) + 1;
    std::vector<double> frequencies(low, high);
    trace.file.Require(frequencies.size() <= MAX_RESPONSE_POINTS,
                       "a response has too many points in the band; the limit is {}",
                       MAX_RESPONSE_POINTS);
    std::for_each(frequencies.begin(), frequencies.end(), [=](double& f) { f /= sampleRateHz; });
    std::vector<Responses> responses;
    for (const RecordRows& rows : ranges)
    {
        Responses& record = responses.emplace_back();
        for (auto pair = rows.begin(); pair != rows.end(); pair += all.end() - all.begin())
        {
            std::transform(pair + (low - all.begin()),
                           pair + (high - all.begin()),
                           std::back_inserter(record),
                           [](const TraceRow& row) { return row.gain; });
        }
    }
    const FittedTaps fitted = FitTaps(frequencies, sampleRateHz, responses, hasPhase);
    const std::string misfit = Format("the response is too rough for its points: {}% of its power "
                                      "fits no echo, and is taken as noise",
                                      FormatNumber(100 * fitted.leftShare, 2));
    trace.file.Require(fitted.leftShare < 0.2, "{}; allowed: up to 20%", misfit);
    if (fitted.leftShare > 0.02)
    {
        Warn(Concat(trace.file.GetPath(), ": ", misfit));
    }
    const auto getLength = [&](size_t r) {
        return fitted.records[r].size() / CountPairs(trace.records[r]);
    };
    for (size_t r = 0; r < ranges.size(); ++r)
    {
        while (trace.delaysS.size() < getLength(r))
        {
            trace.delaysS.push_back(static_cast<double>(trace.delaysS.size()) /
                                    (RESPONSE_TAPS_A_SAMPLE * sampleRateHz));
        }
    }
    AllocateTaps(trace);
    for (size_t r = 0; r < ranges.size(); ++r)
    {
        for (size_t pair = 0; pair < CountPairs(trace.records[r]); ++pair)
        {
            std::copy_n(&fitted.records[r][pair * getLength(r)],
                        getLength(r),
                        &trace.taps[(trace.records[r].firstPair + pair) * trace.delaysS.size()]);
        }
    }
}

/** Divides the taps so that a pair's powers sum to one on average, and returns what they did. */
double
NormaliseTaps(Complex* taps, size_t pairs, size_t length)
{
    const double power = std::accumulate(taps,
                                         taps + pairs * length,
                                         0.0,
                                         [](double sum, Complex tap) {
                                             return sum + std::norm(std::complex<double>(tap));
                                         }) /
                         static_cast<double>(pairs);
    std::for_each(taps, taps + pairs * length, [power](Complex& tap) {
        tap = power > 0 ? Complex(std::complex<double>(tap) / std::sqrt(power)) : tap;
    });
    return power;
}

} // namespace

TraceTaps::TraceTaps(InputFile source, TraceFile& trace, double sampleRateHz)
    : file(std::move(source)),
      hasNodes(trace.hasNodes),
      gain(file.GetChoice("gain", GetTraceGains()).value_or(trace.gain)),
      repeats(file.GetChoice("repeat", {"no", "yes"}) == "yes"),
      blocksMissing(file.GetChoice("missing", {"refused", "blocked"}) == "blocked")
{
    file.Require(!trace.rows.empty(), "the trace has no record");
    const std::vector<RecordRows> ranges = FindRecords(trace.rows, *this);
    trace.isResponse ? FitResponses(ranges, sampleRateHz, trace.hasPhase, *this)
                     : PlacePaths(ranges, sampleRateHz, *this);
    const size_t length = delaysS.size();
    for (size_t r = 0; gain == "record" && r < records.size(); ++r)
    {
        NormaliseTaps(&taps[records[r].firstPair * length], CountPairs(records[r]), length);
    }
    level = NormaliseTaps(taps.data(), taps.size() / length, length);
    file.Require(level > 0 && std::isfinite(level), "every gain of the trace is zero");
    digest = GetDigest({reinterpret_cast<const char*>(taps.data()), taps.size() * sizeof(Complex)});
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "run-statistics.h"

#include "ns3/frame-random.h"

#include <boost/math/distributions/students_t.hpp>
#include <numeric>

namespace ns3::codedofdm
{

uint64_t
GetRunNumber(uint64_t seed, uint32_t run)
{
    // ns-3's generator has 2^51 substreams.
    return Random(seed, run).GetWord() >> 14U;
}

MeanInterval
GetMeanInterval(const std::vector<double>& values)
{
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    if (values.size() < 2)
    {
        return {mean, mean, mean};
    }
    double squares = 0;
    for (const double value : values)
    {
        squares += (value - mean) * (value - mean);
    }
    const double reach = quantile(boost::math::students_t(count - 1), 0.975) *
                         std::sqrt(squares / (count - 1) / count);
    return {mean, std::max(0.0, mean - reach), mean + reach};
}

void
AddAuditColumns(std::vector<std::string>& columns)
{
    columns.insert(columns.end(), {"checked", "checked_lost", "checked_expected"});
}

void
AddAuditCells(std::vector<Cell>& cells, const AuditCount& audit)
{
    cells.insert(cells.end(),
                 {audit.checked, audit.lost, std::round(10 * audit.expectedLost) / 10});
}

void
AddLossColumns(std::vector<std::string>& columns)
{
    columns.insert(columns.end(), {"lost_collision", "lost_preamble", "lost_link"});
}

void
AddLossCells(std::vector<Cell>& cells, const FrameCounts& frames)
{
    const uint64_t others =
        frames.transmissions - frames.receptions - frames.collided - frames.missed;
    for (const uint64_t lost : {frames.collided, frames.missed, others})
    {
        cells.emplace_back(static_cast<double>(lost) / static_cast<double>(frames.transmissions));
    }
}

std::optional<double>
GetPer(const FrameCounts& frames)
{
    return frames.transmissions == 0
               ? std::nullopt
               : std::optional(1 - static_cast<double>(frames.receptions) /
                                       static_cast<double>(frames.transmissions));
}

NetworkSummary
Summarise(const std::vector<NetworkResult>& runs)
{
    if (runs.empty())
    {
        return {NAN, {NAN, NAN, NAN}, {}, {}, {}};
    }
    std::vector<double> goodputs;
    NetworkResult total{};
    for (const NetworkResult& run : runs)
    {
        goodputs.push_back(run.goodputMbps);
        total += run;
        total.packets += run.packets;
        total.audit += run.audit;
        total.totalDelayS += run.totalDelayS;
    }
    if (runs.size() == 1)
    {
        goodputs.assign(runs.front().sliceMbps.begin(), runs.front().sliceMbps.end());
    }
    NetworkSummary summary{runs.front().snrDb,
                           GetMeanInterval(goodputs),
                           static_cast<const FrameCounts&>(total),
                           {},
                           total.audit};
    if (total.packets > 0)
    {
        summary.delayMs = 1e3 * total.totalDelayS / static_cast<double>(total.packets);
    }
    return summary;
}

} // namespace ns3::codedofdm

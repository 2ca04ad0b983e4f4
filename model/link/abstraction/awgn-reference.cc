// SPDX-License-Identifier: GPL-2.0-only

#include "../result-cache-impl.h"
#include "awgn-reference-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/table-store.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

constexpr double LOWEST_EQUIVALENT_DB = -30;
constexpr double STEP_DB = 2;
constexpr int STEPS = 50;
constexpr double TABLE_PRECISION_DB = 0.05;

ErrorCurve
GetRoughCurve(const LinkSpec& spec, uint32_t frameBytes)
{
    const auto& values = GetCachedResult(spec, Concat("rough curve ", frameBytes), [&] {
        std::vector<double> measured;
        for (const CurvePoint& point :
             MeasureWaveformCurve(spec, {frameBytes, 16, 120, 1, 1}).points)
        {
            measured.insert(measured.end(),
                            {point.snrDb,
                             static_cast<double>(point.frames.value_or(0)),
                             static_cast<double>(point.frameErrors.value_or(0))});
        }
        return measured;
    });
    ErrorCurve curve{spec.Describe(), 8 * frameBytes, {}};
    for (size_t i = 0; i < values.size(); i += 3)
    {
        CurvePoint& point = curve.points.emplace_back();
        point.snrDb = values[i];
        point.frames = static_cast<uint64_t>(values[i + 1]);
        point.frameErrors = static_cast<uint64_t>(values[i + 2]);
        point.per = values[i + 2] / values[i + 1];
    }
    return curve;
}

} // namespace

AwgnEquivalent::AwgnEquivalent(const LinkSpec& awgn, EffectiveSinr& effective)
{
    const auto scheme = awgn.CreateScheme();
    const auto gain = scheme->GetAwgnGain();
    ChannelState state{{1}, {}, 0, 0};
    std::vector<float> sinrs;
    for (int step = 0; step <= (gain ? 0 : STEPS); ++step)
    {
        const double snrDb = LOWEST_EQUIVALENT_DB + step * STEP_DB;
        state.noise = static_cast<float>(FromDb(-snrDb));
        scheme->GetSinrs(state, sinrs);
        const double sinrDb = gain ? snrDb + ToDb(*gain) : ToDb(effective.Get(*scheme, sinrs));
        m_sinrsDb.push_back(step == 0 ? sinrDb : std::max(sinrDb, m_sinrsDb.back()));
    }
}

double
AwgnEquivalent::GetSnrDb(double sinr) const
{
    const double sinrDb = ToDb(std::max(sinr, 1e-30));
    const auto after = std::lower_bound(m_sinrsDb.begin(), m_sinrsDb.end(), sinrDb);
    const double beforeDb =
        LOWEST_EQUIVALENT_DB + STEP_DB * static_cast<double>(after - m_sinrsDb.begin() - 1);
    if (after == m_sinrsDb.begin())
    {
        return LOWEST_EQUIVALENT_DB + sinrDb - *after;
    }
    if (after == m_sinrsDb.end())
    {
        return beforeDb + sinrDb - after[-1];
    }
    return beforeDb + STEP_DB * (sinrDb - after[-1]) / (*after - after[-1]);
}

LinkSpec
GetTableLink(const LinkSpec& spec)
{
    LinkSpec stored = GetStoredLink(spec.OnAwgn());
    if (stored.GetNumerology().name.empty() || stored.GetNumerology().Is(FrameFormat::NON_HT))
    {
        return stored;
    }
    LinkOptions oldest = stored.GetOptions();
    oldest.numerology.clear();
    oldest.width = oldest.ru = oldest.guard = std::nullopt;
    // A scheme's constructor is the only judge of its settings, and it refuses by throwing.
    try
    {
        return LinkSpec(oldest);
    }
    catch (const Error&)
    {
        return stored;
    }
}

std::shared_ptr<const ErrorTable>
GetAwgnTable(const LinkSpec& spec)
{
    const LinkSpec link = GetTableLink(spec);
    const bool isOwn = GetStoredLink(spec.OnAwgn()).Describe() == link.Describe();
    const LinkSpec measured = isOwn ? spec.OnAwgn() : link;
    auto table = HasShippedTable(link)
                     ? GetMeasuredTable(measured)
                     : std::make_shared<const ErrorTable>(
                           std::vector{GetRoughCurve(measured, 32), GetRoughCurve(measured, 486)});
    const auto findWaterfallDb = [](const LinkSpec& own) {
        return EffectiveSinr(own, own.GetFormat().labelsPerSymbol).FindWaterfallDb();
    };
    const double costDb = findWaterfallDb(spec) - findWaterfallDb(link);
    if (std::abs(costDb) < TABLE_PRECISION_DB)
    {
        return table;
    }
    std::vector<ErrorCurve> curves = table->GetCurves();
    for (ErrorCurve& curve : curves)
    {
        for (CurvePoint& point : curve.points)
        {
            point.snrDb += costDb;
        }
    }
    return std::make_shared<const ErrorTable>(std::move(curves));
}

} // namespace ns3::codedofdm

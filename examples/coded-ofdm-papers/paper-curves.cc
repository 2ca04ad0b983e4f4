// SPDX-License-Identifier: GPL-2.0-only

#include "paper-curves.h"

#include "ns3/job-sweep.h"

namespace ns3::codedofdm::papers
{

std::vector<double>
Steps(double first, double step, double last)
{
    std::vector<double> values(static_cast<size_t>((last - first) / step + 1.000001));
    for (size_t i = 0; i < values.size(); ++i)
    {
        values[i] = first + step * static_cast<double>(i);
    }
    return values;
}

std::shared_ptr<const DelayProfile>
MakeEqualTaps(const std::string& name, size_t taps)
{
    const auto paths = MapEach(Steps(0, 1, static_cast<double>(taps - 1)), [](double tap) {
        return ChannelPath{tap * 50e-9, 1};
    });
    return std::make_shared<const DelayProfile>(name, paths);
}

std::vector<PlotSeries>
MeasureCurves(const Study& study, const std::vector<CurvePlan>& plans)
{
    const auto measure = [&study](const CurvePlan& plan) {
        const LinkSpec spec(plan.link);
        MeasureOptions options = plan.effort;
        options.seed = study.program.GetSeed();
        options.threads = 1;
        std::vector<CurvePoint> points;
        for (size_t i = 0; i < plan.xsDb.size() && (i == 0 || points.back().ber > 0); ++i)
        {
            points.push_back(
                MeasureWaveformPoint(spec,
                                     plan.xsDb[i] - plan.offsetDb.value_or(spec.GetEbN0OffsetDb()),
                                     options));
        }
        return points;
    };
    std::vector<PlotSeries> curves;
    for (const auto& points : Sweep(study.program, plans, measure, Workers::THREADS))
    {
        const CurvePlan& plan = plans[curves.size()];
        PlotSeries& series = curves.emplace_back(PlotSeries{plan.label});
        for (const CurvePoint& point : points)
        {
            PlotPoint shown{plan.xsDb[series.points.size()], (point.*plan.rate).value_or(0)};
            if (plan.rate == &CurvePoint::ber)
            {
                shown.low = point.berLow;
                shown.high = point.berHigh;
            }
            series.points.push_back(shown);
        }
    }
    return curves;
}

PlotSeries
Tabulate(std::string label,
         const std::vector<double>& xs,
         const std::function<double(double)>& value)
{
    const auto getPoint = [&value](double x) { return PlotPoint{x, value(x)}; };
    return {std::move(label), MapEach(xs, getPoint), LineStyle::LINE};
}

double
FindCrossing(const PlotSeries& series, double level)
{
    for (size_t i = 1; i < series.points.size(); ++i)
    {
        const PlotPoint& above = series.points[i - 1];
        const PlotPoint& below = series.points[i];
        if (above.y >= level && below.y == 0 && below.x - above.x <= 0.5)
        {
            return (above.x + below.x) / 2;
        }
        if (above.y >= level && below.y < level && below.y > 0)
        {
            return above.x +
                   (below.x - above.x) * std::log(above.y / level) / std::log(above.y / below.y);
        }
    }
    return NAN;
}

double
GetValue(const PlotSeries& series, double x)
{
    for (const PlotPoint& point : series.points)
    {
        if (std::abs(point.x - x) < 1e-9 && point.y != 0)
        {
            return point.y;
        }
    }
    return NAN;
}

} // namespace ns3::codedofdm::papers

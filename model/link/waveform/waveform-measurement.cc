// SPDX-License-Identifier: GPL-2.0-only

#include "waveform-measurement.h"

#include "../ordered-frames-impl.h"

#include "ns3/rate-interval.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{
namespace
{

constexpr double LOWEST_SNR_DB = -32;
constexpr double HIGHEST_SNR_DB = 64;
constexpr double GRID_DB = 0.25;
constexpr double LONGEST_STEP_DB = 4;

/** The highest SNR on the grid at which a few frames are all lost. */
double
FindWaterfallDb(const LinkSpec& spec, MeasureOptions options)
{
    options.maxFrames = options.minErrors = std::min<uint64_t>(options.maxFrames, 48);
    double low = LOWEST_SNR_DB;
    double high = HIGHEST_SNR_DB;
    while (high - low > GRID_DB)
    {
        const double middle = std::round((low + high) / 2 / GRID_DB) * GRID_DB;
        (MeasureWaveformPoint(spec, middle, options).per == 1.0 ? low : high) = middle;
    }
    return low;
}

/** log(-log(1 - PER)), in which curves are nearly straight. */
double
GetLogHazard(const CurvePoint& point)
{
    const auto frames = static_cast<double>(point.frames.value_or(0));
    return std::log(
        -std::log1p(-(static_cast<double>(point.frameErrors.value_or(0)) + 0.5) / (frames + 1)));
}

/** A step that lowers the error rate about threefold. */
double
GetNextStepDb(const CurvePoint& before, const CurvePoint& last)
{
    const double stepDb = last.snrDb - before.snrDb;
    const double fall = std::max(0.5, GetLogHazard(before) - GetLogHazard(last));
    // A waterfall may lie just ahead while nearly every frame is lost, so long steps wait.
    const double longestDb =
        last.per > 0.9 && last.snrDb < 40 ? std::min(1.0, stepDb + GRID_DB) : LONGEST_STEP_DB;
    return std::clamp(std::round(stepDb / fall / GRID_DB) * GRID_DB, GRID_DB, longestDb);
}

/** True when 12 dB more, up here, have taken less than a fifth off the error rate. */
bool
HasReachedFloor(const std::vector<CurvePoint>& points)
{
    const CurvePoint& last = points.back();
    const auto earlier =
        std::find_if(points.rbegin(), points.rend(), [&last](const CurvePoint& point) {
            return point.snrDb <= last.snrDb - 12;
        });
    return last.snrDb >= 44 && earlier != points.rend() &&
           GetLogHazard(*earlier) - GetLogHazard(last) < 0.2;
}

} // namespace

CurvePoint
MeasureWaveformPoint(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    CheckMeasurement(snrDb, options);
    const uint64_t frameBits = 8 * uint64_t{options.frameBytes};
    const double snr = FromDb(snrDb);
    FrameMean bitShares;
    FrameErrors total;
    uint64_t frameErrors = 0;
    OrderedFrames<FrameErrors>::Run(
        options,
        std::clamp<uint64_t>(4096 / options.frameBytes, 1, 64),
        [&] {
            return [&, link = std::make_shared<WaveformLink>(spec)](uint64_t frame) {
                Random random(options.seed, frame);
                return link->Send(snr, options.frameBytes, random);
            };
        },
        [&](const FrameErrors& errors) {
            bitShares.Add(static_cast<double>(errors.bits) / static_cast<double>(frameBits));
            total.bits += errors.bits;
            total.symbols += errors.symbols;
            frameErrors += errors.bits > 0 ? 1 : 0;
            return frameErrors < options.minErrors;
        });

    const uint64_t frames = bitShares.GetFrames();
    const RateInterval ber = bitShares.GetInterval(static_cast<double>(frameBits));
    const RateInterval per =
        GetBinomialInterval(static_cast<double>(frameErrors), static_cast<double>(frames));
    const uint64_t symbols =
        frames * DivideRoundingUp(frameBits, spec.GetConstellation().GetBits());
    return {snrDb,
            snrDb + spec.GetEbN0OffsetDb(),
            ber.rate,
            ber.low,
            ber.high,
            static_cast<double>(total.symbols) / static_cast<double>(symbols),
            per.rate,
            per.low,
            per.high,
            frames,
            frameErrors,
            frames * frameBits,
            total.bits};
}

ErrorCurve
MeasureWaveformCurve(const LinkSpec& spec,
                     const MeasureOptions& options,
                     const std::function<void(double)>& progress)
{
    ErrorCurve curve{spec.Describe(), 8 * uint64_t{options.frameBytes}, {}};
    auto& points = curve.points;
    const double startDb = FindWaterfallDb(spec, options);
    points.push_back(MeasureWaveformPoint(spec, startDb - 2 * GRID_DB, options));
    points.push_back(MeasureWaveformPoint(spec, startDb, options));
    double frames = 0;
    while (points.back().frameErrors.value_or(0) * 8 >= options.minErrors &&
           points.back().snrDb < HIGHEST_SNR_DB && !HasReachedFloor(points))
    {
        if (progress)
        {
            // The last two or three points, of maxFrames each, take most of the time.
            progress(-std::expm1(-frames / static_cast<double>(options.maxFrames)));
        }
        const double snrDb =
            points.back().snrDb + GetNextStepDb(points[points.size() - 2], points.back());
        points.push_back(MeasureWaveformPoint(spec, snrDb, options));
        frames += static_cast<double>(points.back().frames.value_or(0));
    }
    if (progress)
    {
        progress(1);
    }
    return curve;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "error-table.h"

#include "../../base/root-finder-impl.h"
#include "../../base/value-checks-impl.h"

#include "ns3/coded-ofdm-types.h"
#include "ns3/link-spec.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::codedofdm
{

namespace
{

/** An error rate at one SNR, and the frames or bits behind it where they are known. */
struct RateSample
{
    double snrDb;
    double rate;
    std::optional<double> trials;
};

/** log(-log(1 - rate)). Curves are nearly straight in it, and a longer frame only adds to it. */
double
ToLogHazard(double rate)
{
    return std::log(-std::log1p(-rate));
}

double
FromLogHazard(double logHazard)
{
    // The lower limit keeps exp() and the series clear of slow subnormal numbers.
    if (logHazard > 3.7 || logHazard < -600)
    {
        return logHazard > 0 ? 1 : 0;
    }
    const double h = std::exp(logHazard);
    // 1 - exp(-h), to 12 digits. Most frames of a network are on this side.
    constexpr std::array<double, 5> C{1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720};
    return h < 0.03 ? h * (1 - h * (C[0] - h * (C[1] - h * (C[2] - h * (C[3] - h * C[4])))))
                    : 1 - std::exp(-h);
}

/** A height against the SNR. */
struct Node
{
    double x;
    double y;
};

/** How near to 0 or 1 a rate is taken to be, where a file says 0 or 1 and gives no count. */
constexpr double UNCOUNTED_MARGIN = 1e-6;
/** Slopes are in nepers a dB. This one is a decade a dB, for a curve that shows none. */
constexpr double WATERFALL_SLOPE = 2.3;
/** A decade in 10 dB, as on a flat Rayleigh channel: nothing fails more slowly as the SNR drops. */
constexpr double RAYLEIGH_SLOPE = 0.23;
/** A tail that is flatter than this is a floor. */
constexpr double FLOOR_SLOPE = 0.02;

/** Both coordinates change sign at the head, so that either end falls as it goes outwards. */
enum Side
{
    HEAD,
    TAIL
};

struct End
{
    std::vector<Node> beyond; ///< past the measured nodes, going outwards
    double slope{WATERFALL_SLOPE};
    std::optional<Node> bound; ///< from the innermost rate of 0 or 1; the end stays below it
};

struct Shape
{
    std::vector<Node> measured; ///< rates strictly between 0 and 1
    std::array<End, 2> ends;
};

std::vector<Node>
Mirror(std::vector<Node> nodes)
{
    std::reverse(nodes.begin(), nodes.end());
    for (Node& node : nodes)
    {
        node = {-node.x, -node.y};
    }
    return nodes;
}

std::vector<Node>
GetOutwards(const Shape& shape, Side side)
{
    auto nodes = side == HEAD ? Mirror(shape.measured) : shape.measured;
    nodes.insert(nodes.end(), shape.ends[side].beyond.begin(), shape.ends[side].beyond.end());
    return nodes;
}

/** \param x at or past the first node */
double
Interpolate(const std::vector<Node>& nodes, double endSlope, double x)
{
    const auto next =
        std::find_if(nodes.begin() + 1, nodes.end(), [x](Node node) { return node.x > x; });
    const Node from = *(next - 1);
    const double slope = next == nodes.end() ? endSlope : (from.y - next->y) / (next->x - from.x);
    return from.y - slope * (x - from.x);
}

/** The most likely rates that never rise: isotonic regression, by pooling adjacent violators. */
std::vector<RateSample>
MakeMonotone(std::vector<RateSample> samples)
{
    struct Pool
    {
        size_t first;
        double rate;
        double weight;
    };

    // Rising rates at one SNR make its samples pool.
    std::sort(samples.begin(), samples.end(), [](const auto& a, const auto& b) {
        return std::pair(a.snrDb, a.rate) < std::pair(b.snrDb, b.rate);
    });
    const bool counted = std::all_of(samples.begin(), samples.end(), [](const auto& sample) {
        return sample.trials.has_value();
    });
    std::vector<Pool> pools;
    for (size_t i = 0; i < samples.size(); ++i)
    {
        Pool pool{i, samples[i].rate, counted ? samples[i].trials.value_or(1) : 1};
        for (; !pools.empty() && pools.back().rate < pool.rate; pools.pop_back())
        {
            const Pool& before = pools.back();
            const double weight = before.weight + pool.weight;
            pool = {before.first,
                    (before.rate * before.weight + pool.rate * pool.weight) / weight,
                    weight};
        }
        pools.push_back(pool);
    }
    for (size_t end = samples.size(); !pools.empty(); pools.pop_back())
    {
        for (; end > pools.back().first; --end)
        {
            samples[end - 1].rate = pools.back().rate;
        }
    }
    const auto coincide = [](const auto& a, const auto& b) { return b.snrDb - a.snrDb < 1e-9; };
    samples.erase(std::unique(samples.begin(), samples.end(), coincide), samples.end());
    return samples;
}

/** The slope of the last stretch that is long enough to rise above the noise. */
double
GetEndSlope(const std::vector<Node>& nodes)
{
    if (nodes.size() < 2)
    {
        return WATERFALL_SLOPE;
    }
    const Node last = nodes.back();
    const Node from = *std::find_if(nodes.rbegin() + 1, nodes.rend() - 1, [last](Node node) {
        return node.y - last.y >= 1.5 || last.x - node.x >= 8;
    });
    return (from.y - last.y) / (last.x - from.x);
}

Shape
Measure(const std::vector<RateSample>& samples)
{
    Shape shape;
    for (const RateSample& sample : MakeMonotone(samples))
    {
        const double margin =
            sample.trials ? std::max(0.5 / (*sample.trials + 1), 1e-15) : UNCOUNTED_MARGIN;
        if (sample.rate >= 1)
        {
            shape.ends[HEAD].bound = {-sample.snrDb, -ToLogHazard(1 - margin)};
        }
        else if (sample.rate > 0)
        {
            shape.measured.push_back({sample.snrDb, ToLogHazard(sample.rate)});
        }
        else if (!shape.ends[TAIL].bound)
        {
            shape.ends[TAIL].bound = {sample.snrDb, ToLogHazard(margin)};
        }
    }
    shape.ends[HEAD].slope = std::max(GetEndSlope(Mirror(shape.measured)), RAYLEIGH_SLOPE);
    const double tailSlope = GetEndSlope(shape.measured);
    shape.ends[TAIL].slope = tailSlope < FLOOR_SLOPE ? 0 : tailSlope;
    return shape;
}

/**
 * Long frames show errors at SNRs where short ones show none, and short frames get through where
 * long ones never do. So a curve's end runs parallel to a neighbour that was measured there.
 */
void
Borrow(Shape& shape, const Shape& neighbour, Side side)
{
    if (shape.measured.empty() || neighbour.measured.empty())
    {
        return;
    }
    const Node last = GetOutwards(shape, side).back();
    const auto guide = GetOutwards(neighbour, side);
    if (guide.front().x > last.x || guide.back().x < last.x)
    {
        return;
    }
    End& end = shape.ends[side];
    end.slope = neighbour.ends[side].slope;
    const double offset = last.y - Interpolate(guide, end.slope, last.x);
    for (const Node node : guide)
    {
        if (node.x > last.x + 1e-9)
        {
            end.beyond.push_back({node.x, node.y + offset});
        }
    }
}

/** Steepens an end that would pass above a point with no errors, or below one with only errors. */
void
ApplyBound(Shape& shape, Side side)
{
    End& end = shape.ends[side];
    const auto nodes = GetOutwards(shape, side);
    if (!end.bound ||
        (!nodes.empty() && Interpolate(nodes, end.slope, end.bound->x) <= end.bound->y))
    {
        return;
    }
    if (!nodes.empty())
    {
        const Node last = nodes[shape.measured.size() - 1];
        end.slope = std::max(end.slope, (last.y - end.bound->y) / (end.bound->x - last.x));
    }
    end.beyond = {*end.bound};
}

/** One curve's log hazard: straight between its knots, never rising, and defined at every SNR. */
class HazardLine
{
  public:
    HazardLine(const std::vector<Node>& nodes, double headFall, double tailFall, bool holdsRates)
        : m_headFall(headFall),
          m_holdsRates(holdsRates)
    {
        for (size_t i = 0; i + 1 < nodes.size(); ++i)
        {
            const double fall = (nodes[i].y - nodes[i + 1].y) / (nodes[i + 1].x - nodes[i].x);
            m_knots.push_back({nodes[i].x, nodes[i].y, fall});
        }
        m_knots.push_back({nodes.back().x, nodes.back().y, tailFall});
    }

    /** \param snrDb finite */
    double At(double snrDb) const
    {
        constexpr double CERTAIN = 700; // beyond what any frame length adds or takes
        const auto isPassed = [snrDb](const Knot& next) { return next.snrDb <= snrDb; };
        const Knot& knot = std::partition_point(m_knots.begin() + 1, m_knots.end(), isPassed)[-1];
        const double height =
            knot.height - (snrDb < knot.snrDb ? m_headFall : knot.fall) * (snrDb - knot.snrDb);
        return m_holdsRates
                   ? std::clamp(ToLogHazard(std::clamp(height, 0.0, 1.0)), -CERTAIN, CERTAIN)
                   : height;
    }

    /** The SNR of the knot whose rate is nearest to this one. */
    double FindNearestKnotDb(double rate) const
    {
        const double target = m_holdsRates ? rate : ToLogHazard(rate);
        const auto isNearer = [target](const Knot& a, const Knot& b) {
            return std::abs(a.height - target) < std::abs(b.height - target);
        };
        return std::min_element(m_knots.begin(), m_knots.end(), isNearer)->snrDb;
    }

  private:
    struct Knot
    {
        double snrDb;
        double height;
        double fall; ///< per dB, from here
    };

    std::vector<Knot> m_knots;
    double m_headFall;
    bool m_holdsRates; ///< the heights are rates, and not log hazards
};

/** \param curves the samples of one mode at each frame length, the shortest first */
std::vector<HazardLine>
FitLines(const std::vector<std::vector<RateSample>>& curves)
{
    std::vector<Shape> shapes = MapEach(curves, Measure);
    for (size_t i = 1; i < shapes.size(); ++i)
    {
        Borrow(shapes[i], shapes[i - 1], HEAD);
        Borrow(shapes[shapes.size() - 1 - i], shapes[shapes.size() - i], TAIL);
    }
    std::vector<HazardLine> lines;
    for (Shape& shape : shapes)
    {
        ApplyBound(shape, HEAD);
        ApplyBound(shape, TAIL);
        const bool alwaysLost = shape.measured.empty() && !shape.ends[TAIL].bound;
        auto nodes = Mirror(shape.ends[HEAD].beyond);
        const auto rest = GetOutwards(shape, TAIL);
        nodes.insert(nodes.end(), rest.begin(), rest.end());
        lines.push_back(
            {nodes, shape.ends[HEAD].slope, alwaysLost ? 0 : shape.ends[TAIL].slope, false});
    }
    return lines;
}

/** A line that is straight in the rate itself, with a rate of 1 before it and 0 after. */
HazardLine
JoinRates(const std::vector<RateSample>& samples)
{
    constexpr double CLIFF = 1e100;
    const auto toNode = [](const RateSample& sample) { return Node{sample.snrDb, sample.rate}; };
    return {MapEach(MakeMonotone(samples), toNode), CLIFF, CLIFF, true};
}

/** By frame length; 0 where a curve names none. */
using SamplesByLength = std::map<uint64_t, std::vector<RateSample>>;

SamplesByLength
Collect(const std::vector<ErrorCurve>& curves,
        std::optional<double> CurvePoint::*rate,
        std::optional<uint64_t> CurvePoint::*trials)
{
    SamplesByLength samples;
    for (const ErrorCurve& curve : curves)
    {
        for (const CurvePoint& point : curve.points)
        {
            if (const auto value = point.*rate)
            {
                RequireThat(
                    std::abs(point.snrDb) <= 2 * MAX_SNR_DB && *value >= 0 && *value <= 1,
                    "an error table has the rate {} at {} dB; allowed: 0 to 1, at a finite SNR",
                    *value,
                    point.snrDb);
                const auto count = static_cast<double>((point.*trials).value_or(0));
                samples[curve.frameBits.value_or(0)].push_back(
                    {point.snrDb, *value, count > 0 ? std::optional(count) : std::nullopt});
            }
        }
    }
    return samples;
}

/** Also turns NaN into the lowest SNR. */
double
Limit(double snrDb)
{
    return snrDb > -MAX_SNR_DB ? std::min(snrDb, MAX_SNR_DB) : -MAX_SNR_DB;
}

} // namespace

struct ErrorTable::Fitted
{
    /**
     * The power of the length by which the hazard grows past a line, as it does from its neighbour:
     * 1 where errors are independent, and less where one fade decides the whole frame.
     */
    double GetExponent(size_t line, size_t neighbour) const
    {
        const double snrDb = per[std::max(line, neighbour)].FindNearestKnotDb(0.1);
        const double exponent =
            (per[line].At(snrDb) - per[neighbour].At(snrDb)) / (logBits[line] - logBits[neighbour]);
        // Where longer blocks do better, the code depends on the length, and the trend says
        // nothing.
        return exponent < -0.05 ? 1 : std::clamp(exponent, 0.0, 1.0);
    }

    std::vector<ErrorCurve> curves;
    std::vector<HazardLine> per; ///< the shortest frames first
    std::vector<double> logBits;
    double shortExponent{1};
    double longExponent{1};
    std::optional<HazardLine> ber;
};

ErrorTable::ErrorTable(std::vector<ErrorCurve> curves)
{
    auto fitted = std::make_shared<Fitted>();
    auto pers = Collect(curves, &CurvePoint::per, &CurvePoint::frames);
    const auto bers = Collect(curves, &CurvePoint::ber, &CurvePoint::bits);
    Require(!pers.empty() || !bers.empty(), "an error table needs a point with a PER or a BER");
    RequireThat(pers.size() <= MAX_TABLE_LENGTHS,
                "an error table has {} frame lengths; the limit is {}",
                pers.size(),
                MAX_TABLE_LENGTHS);
    Require(pers.size() < 2 || pers.count(0) == 0,
            "an error table has curves with a frame length and without one; give each a length");
    if (!bers.empty())
    {
        fitted->ber = FitLines({bers.rbegin()->second}).front();
    }
    if (pers.empty())
    {
        pers[1] = bers.rbegin()->second;
    }
    std::vector<std::vector<RateSample>> samples;
    for (auto& [bits, curve] : pers)
    {
        fitted->logBits.push_back(std::log(static_cast<double>(std::max<uint64_t>(bits, 1))));
        samples.push_back(std::move(curve));
    }
    const auto isLinear = [](const ErrorCurve& curve) { return curve.isLinear; };
    fitted->per = std::all_of(curves.begin(), curves.end(), isLinear) ? MapEach(samples, JoinRates)
                                                                      : FitLines(samples);
    if (const size_t last = samples.size() - 1; last > 0)
    {
        fitted->shortExponent = fitted->GetExponent(0, 1);
        fitted->longExponent = fitted->GetExponent(last, last - 1);
    }
    else if (pers.count(0) != 0)
    {
        fitted->shortExponent = fitted->longExponent = 0;
    }
    fitted->curves = std::move(curves);
    m_fitted = std::move(fitted);
}

double
ErrorTable::GetPer(double snrDb, double frameBits) const
{
    if (!(frameBits > 0))
    {
        return 0;
    }
    const Fitted& table = *m_fitted;
    const double x = Limit(snrDb);
    const double logBits = std::log(frameBits);
    if (const bool isLong = logBits >= table.logBits.back(); isLong || logBits <= table.logBits[0])
    {
        const size_t end = isLong ? table.per.size() - 1 : 0;
        const double exponent = isLong ? table.longExponent : table.shortExponent;
        return FromLogHazard(table.per[end].At(x) + exponent * (logBits - table.logBits[end]));
    }
    const size_t longer = std::lower_bound(table.logBits.begin(), table.logBits.end(), logBits) -
                          table.logBits.begin();
    const double share =
        (logBits - table.logBits[longer - 1]) / (table.logBits[longer] - table.logBits[longer - 1]);
    return FromLogHazard((1 - share) * table.per[longer - 1].At(x) +
                         share * table.per[longer].At(x));
}

std::optional<double>
ErrorTable::GetBer(double snrDb) const
{
    const auto& line = m_fitted->ber;
    return line ? std::optional(std::min(0.5, FromLogHazard(line->At(Limit(snrDb)))))
                : std::nullopt;
}

std::optional<double>
ErrorTable::FindSnrDb(double per, double frameBits) const
{
    const auto reaches = [&](double snrDb) { return GetPer(snrDb, frameBits) <= per; };
    return reaches(MAX_SNR_DB) ? std::optional(FindCrossing(-MAX_SNR_DB, MAX_SNR_DB, 1e-7, reaches))
                               : std::nullopt;
}

const std::vector<ErrorCurve>&
ErrorTable::GetCurves() const
{
    return m_fitted->curves;
}

} // namespace ns3::codedofdm

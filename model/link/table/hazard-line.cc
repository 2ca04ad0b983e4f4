// SPDX-License-Identifier: GPL-2.0-only

#include "hazard-line-impl.h"

namespace ns3::codedofdm
{

namespace
{

/** How near to 0 or 1 a rate is taken to be, where a file says 0 or 1 and gives no count. */
constexpr double UNCOUNTED_MARGIN = 1e-6;
/** Slopes are in nepers a dB. This one is a decade a dB, for a curve that shows none. */
constexpr double WATERFALL_SLOPE = 2.3;
/** A decade in 10 dB, as on a flat Rayleigh channel: nothing fails more slowly as the SNR drops. */
constexpr double RAYLEIGH_SLOPE = 0.23;
/** A tail that is flatter than this is a floor. */
constexpr double FLOOR_SLOPE = 0.02;

/** Both coordinates change sign at the head, so that either end falls as it goes outwards. */
using Node = HazardLine::Node;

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

    std::vector<Node> GetOutwards(Side side) const;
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
Shape::GetOutwards(Side side) const
{
    auto nodes = side == HEAD ? Mirror(measured) : measured;
    nodes.insert(nodes.end(), ends[side].beyond.begin(), ends[side].beyond.end());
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
    const Node last = shape.GetOutwards(side).back();
    const auto guide = neighbour.GetOutwards(side);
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
    const auto nodes = shape.GetOutwards(side);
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

} // namespace

std::vector<HazardLine>
HazardLine::Fit(const std::vector<std::vector<RateSample>>& curves)
{
    std::vector<Shape> shapes(curves.size());
    std::transform(curves.begin(), curves.end(), shapes.begin(), Measure);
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
        const auto rest = shape.GetOutwards(TAIL);
        nodes.insert(nodes.end(), rest.begin(), rest.end());
        lines.push_back(
            {nodes, shape.ends[HEAD].slope, alwaysLost ? 0 : shape.ends[TAIL].slope, false});
    }
    return lines;
}

std::vector<HazardLine>
HazardLine::Join(const std::vector<std::vector<RateSample>>& curves)
{
    constexpr double CLIFF = 1e100;
    std::vector<HazardLine> lines;
    for (const auto& samples : curves)
    {
        std::vector<Node> nodes;
        for (const RateSample& sample : MakeMonotone(samples))
        {
            nodes.push_back({sample.snrDb, sample.rate});
        }
        lines.push_back({nodes, CLIFF, CLIFF, true});
    }
    return lines;
}

HazardLine::HazardLine(const std::vector<Node>& nodes,
                       double headFall,
                       double tailFall,
                       bool holdsRates)
    : m_headFall(headFall),
      m_holdsRates(holdsRates)
{
    for (size_t i = 0; i + 1 < nodes.size(); ++i)
    {
        const double fall = (nodes[i].y - nodes[i + 1].y) / (nodes[i + 1].x - nodes[i].x);
        m_knots.push_back({nodes[i].x, nodes[i].y, fall, nodes[i + 1].x});
    }
    m_knots.push_back({nodes.back().x, nodes.back().y, tailFall, INFINITY});

    const size_t cells = 16 * nodes.size();
    m_lastCell = static_cast<double>(cells - 1);
    m_cellsPerDb = m_lastCell / (nodes.back().x - nodes.front().x + 0.01);
    for (uint32_t knot = 0; m_cellKnots.size() < cells;)
    {
        const double startDb =
            nodes.front().x + static_cast<double>(m_cellKnots.size()) / m_cellsPerDb;
        while (m_knots[knot].endDb < startDb - 1e-10)
        {
            ++knot;
        }
        m_cellKnots.push_back(knot);
    }
}

double
HazardLine::FindNearestKnotDb(double rate) const
{
    const double target = m_holdsRates ? rate : ToLogHazard(rate);
    const auto isNearer = [target](const Knot& a, const Knot& b) {
        return std::abs(a.height - target) < std::abs(b.height - target);
    };
    return std::min_element(m_knots.begin(), m_knots.end(), isNearer)->snrDb;
}

} // namespace ns3::codedofdm

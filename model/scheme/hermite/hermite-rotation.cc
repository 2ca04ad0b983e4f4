// SPDX-License-Identifier: GPL-2.0-only

#include "hermite-rotation.h"

#include "../../base/made-once-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <boost/range/adaptor/map.hpp>
#include <map>

namespace ns3::codedofdm
{
namespace
{

/** A difference of two points, how many pairs have it, and how many bits they get wrong in all. */
struct Difference
{
    Complex value;
    float pairs;
    float bitErrors;
};

std::vector<Difference>
GetDifferences(const Constellation& constellation)
{
    std::map<std::pair<long, long>, Difference> found;
    const auto& points = constellation.GetPoints();
    for (unsigned sent = 0; sent < points.size(); ++sent)
    {
        for (unsigned other = 0; other < points.size(); ++other)
        {
            const Complex value = points[other] - points[sent];
            const Complex key = value * (128 / constellation.GetLevelUnit());
            Difference& difference = found[{std::lround(key.real()), std::lround(key.imag())}];
            difference = {value,
                          difference.pairs + 1,
                          difference.bitErrors +
                              static_cast<float>(__builtin_popcount(sent ^ other))};
        }
    }
    return boost::copy_range<std::vector<Difference>>(boost::adaptors::values(found));
}

double
Search(const Constellation& constellation)
{
    // Chernoff's bound, where the nearest neighbours are 15 dB apart on a branch: a BER near 1e-4.
    const auto differences = GetDifferences(constellation);
    const float quarterSnr =
        30 / Power(constellation.GetPoints()[0] -
                   constellation.GetPoints()[1 << (constellation.GetBits() - 1)]);
    double bestDeg = 0;
    double least = 0;
    for (int degrees = 0; degrees <= 45; ++degrees)
    {
        const Complex turn = Phasor((90 + degrees) / 360.0);
        double bound = 0;
        for (const Difference& a : differences)
        {
            if (a.value.real() < 1e-4F || a.value.imag() < -1e-4F)
            {
                continue; // the other quadrants repeat this one
            }
            for (const Difference& b : differences)
            {
                const Complex c = turn * b.value;
                bound +=
                    a.bitErrors * b.pairs /
                    ((2 + quarterSnr * Power(a.value + c)) * (2 + quarterSnr * Power(a.value - c)));
            }
        }
        if (degrees == 0 || bound < least * (1 - 1e-5))
        {
            least = bound;
            bestDeg = degrees;
        }
    }
    return bestDeg;
}

} // namespace

double
GetBestRotationDeg(const Constellation& constellation)
{
    return MakeOnce(constellation.GetName(), [&] { return Search(constellation); });
}

double
ParseRotationDeg(const std::string& text, const Constellation& constellation)
{
    if (text == "best")
    {
        return GetBestRotationDeg(constellation);
    }
    const double degrees = ParseNumber(text).value_or(NAN);
    RequireSetting(std::abs(degrees) <= 360,
                   "rotation",
                   text,
                   "not an angle",
                   "allowed: -360 to 360 degrees, or best");
    return degrees;
}

} // namespace ns3::codedofdm

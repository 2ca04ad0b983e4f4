// SPDX-License-Identifier: GPL-2.0-only

#include "bhattacharyya-table-impl.h"
#include "gray-error-rates.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

// The table runs over the logarithm of gain * snr. Below it the exponent is proportional to the
// SNR, and above it only nearest neighbours count.
constexpr double FIRST = -12;
constexpr double STEP = 0.125;
constexpr size_t ENTRIES = 121;

/** A power mean over the label's bits of the integral of sqrt(p(y | 0) p(y | 1)). */
double
Integrate(const std::vector<std::complex<double>>& points,
          unsigned bits,
          bool plane,
          double order,
          double snr)
{
    const double sigma = std::sqrt(0.5 / snr);
    const double step = sigma / 2;
    const int reach = static_cast<int>((1.3 + 7 * sigma) / step);
    const int height = plane ? reach : 0;
    std::vector<double> densities(points.size());
    std::vector<double> overlaps(bits);
    double total = 0;
    for (int row = -height; row <= height; ++row)
    {
        for (int column = -reach; column <= reach; ++column)
        {
            const std::complex<double> y(column * step, row * step);
            std::transform(points.begin(), points.end(), densities.begin(), [&](auto point) {
                return std::exp(-snr * std::norm(y - point));
            });
            for (unsigned bit = 0; bit < bits; ++bit)
            {
                double given[2] = {0, 0};
                for (size_t label = 0; label < points.size(); ++label)
                {
                    given[(label >> bit) & 1] += densities[label];
                }
                overlaps[bit] += std::sqrt(given[0] * given[1]);
                total += (given[0] + given[1]) / 2;
            }
        }
    }

    double mean = 0;
    for (const double overlap : overlaps)
    {
        mean += std::pow(overlap * bits / total, order) / bits;
    }
    return std::pow(mean, 1 / order);
}

} // namespace

BhattacharyyaTable::BhattacharyyaTable(const Constellation& constellation, bool longEvents)
    : m_gain(std::pow(GetHalfDistance(constellation), 2))
{
    // One axis stands for both, and the first bits of a label choose the real one.
    const bool plane = !constellation.IsSeparable();
    const unsigned bits = plane ? constellation.GetBits() : (constellation.GetBits() + 1) / 2;
    // The 802.11 interleaver takes an axis's bits in turn, and two words differ in about half the
    // places
    // of an error event. For an event that spans several turns, that halves the variance which
    // places drawn at random would give, as a mean of square roots does.
    const double order = longEvents && !plane ? 0.5 : 1;
    std::vector<std::complex<double>> points;
    for (size_t label = 0; label < size_t{1} << bits; ++label)
    {
        const Complex point = constellation.GetPoints()[label];
        points.emplace_back(point.real(), plane ? point.imag() : 0);
    }
    for (size_t i = 0; i < ENTRIES; ++i)
    {
        const double scaled = std::exp(FIRST + STEP * static_cast<double>(i));
        m_exponents.push_back(-std::log(Integrate(points, bits, plane, order, scaled / m_gain)) /
                              scaled);
    }
}

double
BhattacharyyaTable::Get(double snr) const
{
    const double scaled = m_gain * snr;
    const double place = std::max((std::log(scaled) - FIRST) / STEP, 0.0);
    if (place >= ENTRIES - 1)
    {
        static const double end = std::exp(FIRST + STEP * (ENTRIES - 1));
        return std::exp(end - scaled - m_exponents.back() * end);
    }
    const auto below = static_cast<size_t>(place);
    const double share = place - static_cast<double>(below);
    return std::exp(-scaled * (m_exponents[below] * (1 - share) + m_exponents[below + 1] * share));
}

} // namespace ns3::codedofdm

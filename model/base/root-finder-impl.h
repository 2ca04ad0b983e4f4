// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ROOT_FINDER_IMPL_H
#define CODED_OFDM_ROOT_FINDER_IMPL_H

#include <boost/math/tools/roots.hpp>

namespace ns3::codedofdm
{

/**
 * The least value, to within the tolerance, from which a condition holds. It must hold at `high`,
 * and on from wherever it first does; the ends are not asked about.
 */
template <typename Condition>
double
FindCrossing(double low, double high, double tolerance, const Condition& holds)
{
    const auto sign = [&](double x) { return x >= high || (x > low && holds(x)) ? 1.0 : -1.0; };
    const auto isNarrow = [tolerance](double a, double b) { return b - a <= tolerance; };
    return low < high ? boost::math::tools::bisect(sign, low, high, isNarrow).second : high;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ROOT_FINDER_IMPL_H

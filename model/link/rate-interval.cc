// SPDX-License-Identifier: GPL-2.0-only

#include "rate-interval.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>

namespace ns3::codedofdm
{
namespace
{

using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

constexpr double TAIL_PROBABILITY = 0.025;
constexpr double NORMAL_QUANTILE = 1.959963985;

} // namespace

RateInterval
GetBinomialInterval(double errors, double trials)
{
    const double rate = errors / trials;
    const double rest = trials - errors;
    if (std::min(errors, rest) > 1e6)
    {
        // The exact quantiles take long here, and agree with the normal ones to six digits.
        const double reach = NORMAL_QUANTILE * std::sqrt(rate * (1 - rate) / trials);
        return {rate, rate - reach, rate + reach};
    }
    constexpr double NONE = 1e-2;
    return {
        rate,
        errors < NONE ? 0 : boost::math::ibeta_inv(errors, rest + 1, TAIL_PROBABILITY, Policy()),
        rest < NONE ? 1 : boost::math::ibeta_inv(errors + 1, rest, 1 - TAIL_PROBABILITY, Policy())};
}

void
FrameMean::Add(double share)
{
    ++m_frames;
    m_sum += share;
    m_squares += share * share;
}

RateInterval
FrameMean::GetInterval(double trialsPerFrame) const
{
    const auto frames = static_cast<double>(m_frames);
    const double mean = m_sum / frames;
    double trials = frames;
    if (m_frames > 1 && mean > 0 && mean < 1)
    {
        const double variance = std::max(0.0, m_squares - m_sum * mean) / (frames - 1) / frames;
        const double student =
            quantile(boost::math::students_t_distribution<double, Policy>(frames - 1),
                     1 - TAIL_PROBABILITY);
        trials = std::min(mean * (1 - mean) / (variance + 1e-300), frames * trialsPerFrame) *
                 std::pow(NORMAL_QUANTILE / student, 2);
        trials = std::max(trials, frames);
    }
    const RateInterval interval = GetBinomialInterval(mean * trials, trials);
    return {mean, std::min(interval.low, mean), std::max(interval.high, mean)};
}

} // namespace ns3::codedofdm

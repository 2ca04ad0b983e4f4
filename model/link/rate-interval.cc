// SPDX-License-Identifier: GPL-2.0-only

#include "rate-interval.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace ns3::codedofdm
{
namespace
{

constexpr double TAIL_PROBABILITY = 0.025;
constexpr double NORMAL_QUANTILE = 1.959963985;

/** The x below which the beta distribution holds this probability. \param a at most about 1e6 */
double
GetBetaQuantile(double a, double b, double probability)
{
    // Boost's inverse loses its way when b dwarfs a. There -log(1 - x) has a gamma distribution,
    // with an error of the order of (a / b)^2.
    return b > 1e4 * (a + 1)
               ? -std::expm1(-boost::math::gamma_p_inv(a, probability) / (b + (a - 1) / 2))
               : boost::math::ibeta_inv(a, b, probability);
}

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
    if (errors > rest)
    {
        const RateInterval mirror = GetBinomialInterval(rest, trials);
        return {rate, 1 - mirror.high, 1 - mirror.low};
    }
    constexpr double NONE = 1e-2;
    return {rate,
            errors < NONE ? 0 : GetBetaQuantile(errors, rest + 1, TAIL_PROBABILITY),
            rest < NONE ? 1 : GetBetaQuantile(errors + 1, rest, 1 - TAIL_PROBABILITY)};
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
        const double student = quantile(boost::math::students_t(frames - 1), 1 - TAIL_PROBABILITY);
        trials = std::min(mean * (1 - mean) / (variance + 1e-300), frames * trialsPerFrame) *
                 std::pow(NORMAL_QUANTILE / student, 2);
        trials = std::max(trials, frames);
    }
    const RateInterval interval = GetBinomialInterval(mean * trials, trials);
    return {mean, std::min(interval.low, mean), std::max(interval.high, mean)};
}

} // namespace ns3::codedofdm

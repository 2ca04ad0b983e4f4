// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/frame-random.h"
#include "ns3/rate-interval.h"

namespace ns3::codedofdm::test
{
namespace
{

/** The chance of at most `most` errors, term by term. */
double
SumBinomial(int most, double trials, double rate)
{
    double logTerm = trials * std::log1p(-rate);
    double sum = 0;
    for (int k = 0; k <= most; ++k)
    {
        sum += std::exp(logTerm);
        logTerm += std::log((trials - k) / (k + 1) * rate / (1 - rate));
    }
    return sum;
}

CODED_OFDM_TEST("rate-interval", "each end leaves 2.5% of the binomial distribution outside")
{
    std::vector<std::pair<int, double>> counts{{2143, 1e11}, {1, 2}, {9, 10}, {1, 1e18}};
    Random random(1);
    while (counts.size() < 1000)
    {
        const auto errors = static_cast<int>(std::pow(3e4, random.GetUniform()));
        counts.emplace_back(errors, errors + std::ceil(std::pow(1e18, random.GetUniform())));
    }
    for (const auto& [errors, trials] : counts)
    {
        const RateInterval found = GetBinomialInterval(errors, trials);
        CHECK_NEAR(SumBinomial(errors, trials, found.high), 0.025, 1e-5, errors, " in ", trials);
        CHECK_NEAR(SumBinomial(errors - 1, trials, found.low), 0.975, 1e-5, errors, " in ", trials);
    }
}

CODED_OFDM_TEST("rate-interval", "an interval holds its rate, for any counts, whole or not")
{
    Random random(2);
    for (int draw = 0; draw < 4000; ++draw)
    {
        const double trials = std::pow(1e19, random.GetUniform());
        const double few =
            draw % 20 < 2 ? 0 : std::min(trials, std::pow(1e10, random.GetUniform()) / 1e3);
        const double errors = draw % 2 == 0 ? few : trials - few;
        const auto [rate, low, high] = GetBinomialInterval(errors, trials);
        // Next to 1, a double cannot tell the ends from the rate.
        CHECK(0 <= low && low <= rate + 1e-15 && rate <= high + 1e-15 && high <= 1,
              errors,
              " in ",
              trials);
        CHECK(high - low < 4 * (std::sqrt(few) + 2) / trials + 1e-15, errors, " in ", trials);
    }
}

} // namespace
} // namespace ns3::codedofdm::test

// SPDX-License-Identifier: GPL-2.0-only

#include "../../base/made-once-impl.h"
#include "hermite-pair.h"

#include "ns3/frame-random.h"

#include <algorithm>
#include <array>
#include <tuple>

namespace ns3::codedofdm
{

namespace
{

constexpr double LOWEST_MEAN_DB = -12;
constexpr size_t MEANS = 21;
constexpr size_t IMBALANCES = 13;
constexpr double STEP_DB = 3;
constexpr size_t TRIALS = 1024;

/** log(-log B), which is nearly straight in dB. Every call has the same data and noise. */
double
MeasureQuality(const HermitePair& pair, double meanDb, double imbalanceDb)
{
    const auto& points = pair.constellation->GetPoints();
    const size_t bits = pair.constellation->GetBits();
    const auto lowerSinr = static_cast<float>(2 * FromDb(meanDb) / (1 + FromDb(imbalanceDb)));
    const auto upperSinr = static_cast<float>(lowerSinr * FromDb(imbalanceDb));
    Random random(1);
    std::vector<Complex> noise(2 * TRIALS);
    random.AddNoise(noise.data(), noise.size(), 1);
    std::vector<float> llrs(2 * bits * TRIALS);
    for (size_t i = 0; i < TRIALS; ++i)
    {
        const auto count = static_cast<uint32_t>(points.size());
        const Complex a = std::sqrt(0.5F) * points[random.GetIndex(count)];
        const Complex c = std::sqrt(0.5F) * pair.turn * points[random.GetIndex(count)];
        pair.DetectJointly(upperSinr * (a + c) + std::sqrt(upperSinr) * noise[2 * i],
                           lowerSinr * (a - c) + std::sqrt(lowerSinr) * noise[2 * i + 1],
                           upperSinr,
                           lowerSinr,
                           &llrs[2 * bits * i],
                           &llrs[2 * bits * i + bits],
                           1);
    }
    // B is the mean of 1 / cosh(L / 2), summed here around its largest term.
    std::transform(llrs.begin(), llrs.end(), llrs.begin(), [](float llr) { return std::abs(llr); });
    const double least = *std::min_element(llrs.begin(), llrs.end());
    double sum = 0;
    for (const double llr : llrs)
    {
        sum += 2 * std::exp((least - llr) / 2) / (1 + std::exp(-llr));
    }
    return std::log(std::max(1e-12, least / 2 - std::log(sum / static_cast<double>(llrs.size()))));
}

/** The entry below `value` on a grid of `count` steps, and the share of the way to the next. */
std::pair<size_t, double>
Locate(double steps, size_t count)
{
    const double limited = std::clamp(steps, 0.0, static_cast<double>(count - 1));
    const size_t index = std::min(static_cast<size_t>(limited), count - 2);
    return {index, limited - static_cast<double>(index)};
}

/** The equivalent SINR over the pair's mean one, in dB: a row for each imbalance. */
using LossTable = std::array<std::array<double, MEANS>, IMBALANCES>;

LossTable
MeasureLosses(const HermitePair& pair)
{
    LossTable lossesDb{};
    const auto getDb = [](size_t steps) { return STEP_DB * static_cast<double>(steps); };
    std::vector<double> balanced;
    for (size_t m = 0; m < MEANS; ++m)
    {
        const double quality = MeasureQuality(pair, LOWEST_MEAN_DB + getDb(m), 0);
        balanced.push_back(m == 0 ? quality : std::max(quality, balanced.back() + 1e-3));
    }
    for (size_t i = 1; i < IMBALANCES; ++i)
    {
        for (size_t m = 0; m < MEANS; ++m)
        {
            const double quality = MeasureQuality(pair, LOWEST_MEAN_DB + getDb(m), getDb(i));
            const auto after = std::lower_bound(balanced.begin() + 1, balanced.end() - 1, quality);
            const double equalDb = getDb(after - balanced.begin()) -
                                   STEP_DB * (*after - quality) / (*after - after[-1]);
            // No receiver does better than the mean, and this one no worse than the weaker tone.
            lossesDb[i][m] = std::clamp(equalDb - getDb(m), ToDb(2 / (1 + FromDb(getDb(i)))), 0.0);
        }
    }
    return lossesDb;
}

float
Interpolate(const LossTable& lossesDb, float upperSinr, float lowerSinr)
{
    const double mean = (double{upperSinr} + lowerSinr) / 2 + 1e-30;
    const auto [m, alongMean] = Locate((ToDb(mean) - LOWEST_MEAN_DB) / STEP_DB, MEANS);
    const auto [i, alongImbalance] =
        Locate(std::abs(ToDb((upperSinr + 1e-30) / (lowerSinr + 1e-30))) / STEP_DB, IMBALANCES);
    const auto read = [m = m, share = alongMean](const auto& row) {
        return row[m] + share * (row[m + 1] - row[m]);
    };
    return static_cast<float>(mean * FromDb((1 - alongImbalance) * read(lossesDb[i]) +
                                            alongImbalance * read(lossesDb[i + 1])));
}

} // namespace

std::function<float(float, float)>
HermitePair::GetJointSinr() const
{
    const LossTable& lossesDb = MakeOnce(std::tuple(constellation, turn.real(), turn.imag()),
                                         [this] { return MeasureLosses(*this); });
    return [&lossesDb](float upper, float lower) { return Interpolate(lossesDb, upper, lower); };
}

} // namespace ns3::codedofdm

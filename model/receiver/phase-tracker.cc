// SPDX-License-Identifier: GPL-2.0-only

#include "phase-tracker-impl.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

void
PhaseTracker::Start(const PhasePrior& prior,
                    std::vector<double> frequencies,
                    double firstSamples,
                    double strideSamples)
{
    m_prior = prior;
    m_frequencies = std::move(frequencies);
    m_first = firstSamples;
    m_stride = strideSamples;
    m_matches.clear();
    m_powers.clear();
    m_offset = 0;
    m_drift = prior.tiedDrift / 2;
    m_phases.assign(m_frequencies.size(), 0);
}

template <typename Visit>
void
PhaseTracker::ForEachSymbol(size_t pilot, Visit visit) const
{
    const double rate = m_offset + 2 * PI * m_frequencies[pilot] * m_drift;
    const std::complex<double> step = std::polar(1.0, -rate * m_stride);
    std::complex<double> turn = std::polar(1.0, -rate * m_first - m_phases[pilot]);
    double time = m_first;
    for (size_t i = pilot; i < m_matches.size(); i += m_frequencies.size())
    {
        visit(time, std::complex<double>(m_matches[i]) * turn, m_powers[i]);
        time += m_stride;
        turn *= step;
    }
}

void
PhaseTracker::Fit()
{
    // One Gauss-Newton step. Each pilot gives a rate, once its own phase has been eliminated.
    struct Line
    {
        double information;
        double rate;   ///< of its phase, beyond the fit so far
        double growth; ///< likewise of its amplitude
        double phase;  ///< the step, if the rate's were zero
        double phasePerRate;
        double mostPhase; ///< that the estimate's error can explain; more is the channel's motion
    };

    std::vector<Line> lines;
    double sum = 1e-300;
    double surplus = 0;
    for (size_t pilot = 0; pilot < m_frequencies.size(); ++pilot)
    {
        std::array<double, 3> weights{};
        std::array<std::complex<double>, 2> errors{};
        ForEachSymbol(pilot, [&](double time, std::complex<double> match, double power) {
            weights = {weights[0] + power,
                       weights[1] + power * time,
                       weights[2] + power * time * time};
            errors = {errors[0] + (match - power), errors[1] + (match - power) * time};
        });
        const double symbols =
            static_cast<double>(m_matches.size()) / static_cast<double>(m_frequencies.size());
        const double prior = weights[0] / symbols * m_prior.noise / m_prior.gainError + 1e-30;
        const double level = weights[0] + prior;
        errors[0] -= std::complex<double>(0, prior * m_phases[pilot]);
        const double reduced = weights[2] - weights[1] * weights[1] / level + 1e-30;
        const std::complex<double> slope = (errors[1] - errors[0] * weights[1] / level) / reduced;
        lines.push_back({2 * reduced / m_prior.noise,
                         slope.imag(),
                         slope.real(),
                         errors[0].imag() / level,
                         -weights[1] / level,
                         2 * std::sqrt(m_prior.noise / prior / 2)});
        sum += lines.back().information;
        surplus += lines.back().information * slope.real() * slope.real() - 2;
    }
    // A channel that moves changes a pilot's phase as much as its amplitude, which no clock does.
    const double motion = std::max(0.0, surplus) / sum;

    const double precision = 1 / std::pow(2 * PI * m_prior.turnsDeviation, 2);
    std::array<double, 3> matrix{precision, 0, 1e-30};
    std::array<double, 2> gradient{-precision * m_offset, 0};
    for (size_t pilot = 0; pilot < lines.size(); ++pilot)
    {
        const double weight = 1 / (1 / lines[pilot].information + motion);
        const double lever = 2 * PI * m_frequencies[pilot];
        matrix = {matrix[0] + weight,
                  matrix[1] + weight * lever,
                  matrix[2] + weight * lever * lever};
        gradient = {gradient[0] + weight * lines[pilot].rate,
                    gradient[1] + weight * lever * lines[pilot].rate};
    }
    const double information = std::max(matrix[2] - matrix[1] * matrix[1] / matrix[0], 1e-30);
    const double measured =
        m_drift + (gradient[1] - gradient[0] * matrix[1] / matrix[0]) / information;
    const double driftStep =
        ChooseDrift(measured,
                    1 / information,
                    static_cast<double>(lines.size()) * (1 + 10 / (motion * sum + 0.1))) -
        m_drift;
    const double offsetStep = (gradient[0] - matrix[1] * driftStep) / matrix[0];
    if (!std::isfinite(offsetStep + driftStep))
    {
        return;
    }
    m_drift += driftStep;
    m_offset += offsetStep;
    for (size_t pilot = 0; pilot < lines.size(); ++pilot)
    {
        m_phases[pilot] +=
            lines[pilot].phase +
            lines[pilot].phasePerRate * (offsetStep + 2 * PI * m_frequencies[pilot] * driftStep);
        m_phases[pilot] =
            std::clamp(m_phases[pilot], -lines[pilot].mostPhase, lines[pilot].mostPhase);
    }
}

/** The posterior mean, where the clock is tied to the carrier, or is exact, or is any crystal. */
double
PhaseTracker::ChooseDrift(double measured, double variance, double freedom) const
{
    struct Guess
    {
        double chance;
        double mean;
        double deviation;
    };

    constexpr double MOST_DRIFT = 300e-6;
    const std::array<Guess, 3> guesses{
        {{0.8, m_prior.tiedDrift, 0.2e-6}, {0.18, 0, 0.2e-6}, {0.02, 0, 40e-6}}};
    measured = std::clamp(measured, -MOST_DRIFT, MOST_DRIFT);
    double sum = 0;
    double moment = 0;
    for (const auto& [chance, mean, deviation] : guesses)
    {
        const double total = variance + deviation * deviation;
        const double weight =
            chance / std::sqrt(total) *
            std::pow(1 + std::pow(measured - mean, 2) / total / freedom, -(freedom + 1) / 2);
        sum += weight;
        moment += weight * (mean + (measured - mean) * deviation * deviation / total);
    }
    return moment / sum;
}

std::vector<Complex>
PhaseTracker::GetResiduals() const
{
    std::vector<Complex> sums(m_matches.size() / m_frequencies.size());
    for (size_t pilot = 0; pilot < m_frequencies.size(); ++pilot)
    {
        ForEachSymbol(pilot,
                      [sum = sums.begin()](double, std::complex<double> match, double) mutable {
                          *sum++ += Complex(match);
                      });
    }
    return sums;
}

float
PhaseTracker::FitGain()
{
    // An amplifier at 4 dB of back-off makes about this much of a difference.
    constexpr double PRIOR_DEVIATION = 0.05;
    const auto pilots = static_cast<double>(m_frequencies.size());
    double weight = 1e-300;
    double moment = 0;
    double square = 0;
    for (size_t pilot = 0; pilot < m_frequencies.size(); ++pilot)
    {
        std::complex<double> sum;
        double expected = 1e-300;
        ForEachSymbol(pilot, [&](double time, std::complex<double> match, double power) {
            if (time < m_first + (GAIN_SYMBOLS - 0.5) * m_stride)
            {
                sum += match;
                expected += power;
            }
        });
        weight += expected;
        moment += std::abs(sum);
        square += std::norm(sum) / expected;
    }
    const double mean = moment / weight;
    const double symbols =
        std::min<double>(static_cast<double>(m_matches.size()) / pilots, GAIN_SYMBOLS);
    const double variance = std::max((m_prior.noise + symbols * m_prior.gainError) / (2 * weight),
                                     (square / weight - mean * mean) / std::max(pilots - 1, 1.0));
    const auto gain = static_cast<float>(
        std::clamp(1 + (mean - 1) / (1 + variance / (PRIOR_DEVIATION * PRIOR_DEVIATION)),
                   1 - 3 * PRIOR_DEVIATION,
                   1.0));
    std::for_each(m_matches.begin(), m_matches.end(), [gain](Complex& match) { match *= gain; });
    std::for_each(m_powers.begin(), m_powers.end(), [gain](float& power) { power *= gain * gain; });
    return gain;
}

std::vector<float>
PhaseTracker::GetErrorPowers() const
{
    const auto pilots = static_cast<double>(GetPilots());
    std::vector<float> errors(m_matches.size() / GetPilots());
    for (size_t pilot = 0; pilot < GetPilots(); ++pilot)
    {
        ForEachSymbol(
            pilot,
            [pilots,
             error = errors.begin()](double, std::complex<double> match, double power) mutable {
                *error++ += static_cast<float>(std::norm(match - power) / (power + 1e-30) / pilots);
            });
    }
    return errors;
}

float
MeasureJitter(const std::vector<Complex>& sums)
{
    float squares = 0;
    float amplitudes = 1e-30F;
    for (size_t s = 1; s < sums.size(); ++s)
    {
        const float amplitude = std::sqrt(Power(sums[s]));
        squares += Power(amplitude - std::sqrt(Power(sums[s - 1])));
        amplitudes += amplitude;
    }
    return squares / amplitudes;
}

void
SmoothCommonPhase(std::vector<Complex>& sums, float noise)
{
    const size_t count = sums.size();
    std::vector<std::complex<double>> totals(count + 1);
    for (size_t s = 0; s < count; ++s)
    {
        totals[s + 1] = totals[s] + std::complex<double>(sums[s]);
    }
    std::vector<Complex> best(count, 1);
    std::vector<Complex> phasors(count);
    double bestScore = 2 * totals[count].real() / noise;
    for (size_t reach = 0; reach < count; reach = 2 * reach + 1)
    {
        double score = 0;
        for (size_t s = 0; s < count; ++s)
        {
            const size_t first = s - std::min(s, reach);
            const size_t end = std::min(s + reach + 1, count);
            const Complex sum(totals[end] - totals[first]);
            phasors[s] = Power(sum) > 0 ? sum / std::sqrt(Power(sum)) : 1;
            score += 2.0 * (sums[s] * std::conj(phasors[s])).real() / noise -
                     2 / static_cast<double>(end - first);
        }
        if (score > bestScore)
        {
            bestScore = score;
            best = phasors;
        }
    }
    sums = best;
}

} // namespace ns3::codedofdm

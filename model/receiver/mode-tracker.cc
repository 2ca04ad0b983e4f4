// SPDX-License-Identifier: GPL-2.0-only

#include "mode-tracker-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/**
 * The white acceleration that stands for Jakes' spectrum, whose own has the variance 3/8 of
 * radians^4 and lasts about 1 / radians steps.
 */
float
GetDrive(float power, float radians)
{
    return 0.375F * power * radians * radians * radians;
}

} // namespace

std::vector<float>
ModeTracker::GetRadiansTried(float stepScale)
{
    std::vector<float> radians{0};
    for (const float perSymbol : {0.002F, 0.006F, 0.018F, 0.05F, 0.15F})
    {
        radians.push_back(perSymbol * stepScale);
    }
    return radians;
}

void
ModeTracker::State::Advance(float steps, float drive)
{
    value += steps * rate;
    valueVariance += steps * (2 * covariance + steps * (rateVariance + steps * drive / 3));
    covariance += steps * (rateVariance + steps * drive / 2);
    rateVariance += steps * drive;
}

std::pair<float, float>
ModeTracker::State::Correct(Complex measured, float noise)
{
    const float total = valueVariance + noise;
    const float weight = 1 / total;
    const Complex error = measured - value;
    value += valueVariance * weight * error;
    rate += covariance * weight * error;
    rateVariance = std::max(0.0F, rateVariance - covariance * (covariance * weight));
    covariance *= noise * weight;
    valueVariance *= noise * weight;
    return {total, Power(error)};
}

ModeTracker::State
ModeTracker::GetFirstState(size_t mode, float radians) const
{
    const float power = m_powers[mode];
    State state{0, 0, power, 0, power * radians * radians / 2};
    // An amplifier gives the training a few percent more gain than the data.
    constexpr float GAIN_VARIANCE = 0.02F * 0.02F;
    state.Correct(m_first[mode], m_error + GAIN_VARIANCE * Power(m_first[mode]));
    state.Advance(m_firstSteps, GetDrive(power, radians));
    return state;
}

void
ModeTracker::Start(const std::vector<Complex>& modes,
                   std::vector<float> powers,
                   float error,
                   float firstSteps,
                   std::vector<float> radians)
{
    m_first = modes;
    m_powers = std::move(powers);
    m_error = error;
    m_firstSteps = firstSteps;
    m_radians = std::move(radians);
    Restart();
}

void
ModeTracker::Restart()
{
    m_noises.clear();
    m_measured.clear();
    m_furthest = 0;
    Bank& bank = m_banks.front();
    bank.costs.assign(m_radians.size(), 0);
    bank.states.clear();
    for (const float radians : m_radians)
    {
        for (size_t mode = 0; mode < m_powers.size(); ++mode)
        {
            bank.states.push_back(GetFirstState(mode, radians));
        }
    }
}

size_t
ModeTracker::Rewind(size_t step)
{
    step = std::max(step, m_furthest - std::min(m_furthest, KEPT_BANKS - 1));
    m_noises.resize(step);
    m_measured.resize(step * m_powers.size());
    return step;
}

size_t
ModeTracker::GetBest() const
{
    const std::vector<double>& costs = GetBank().costs;
    return std::min_element(costs.begin(), costs.end()) - costs.begin();
}

void
ModeTracker::Predict(Complex* modes) const
{
    const State* states = &GetBank().states[GetBest() * m_powers.size()];
    std::transform(states, states + m_powers.size(), modes, [](const State& state) {
        return state.value;
    });
}

void
ModeTracker::Update(const Complex* measured, float noise)
{
    Bank& bank = m_banks[(m_noises.size() + 1) % KEPT_BANKS];
    bank = GetBank();
    m_noises.push_back(noise);
    m_furthest = std::max(m_furthest, m_noises.size());
    m_measured.insert(m_measured.end(), measured, measured + m_powers.size());
    // One logarithm serves several modes.
    constexpr size_t GROUP = 8;
    auto state = bank.states.begin();
    for (size_t i = 0; i < m_radians.size(); ++i)
    {
        for (size_t first = 0; first < m_powers.size(); first += GROUP)
        {
            double product = 1;
            float squares = 0;
            for (size_t mode = first; mode < std::min(first + GROUP, m_powers.size());
                 ++mode, ++state)
            {
                const auto [variance, square] = state->Correct(measured[mode], noise);
                product *= variance;
                squares += square / variance;
                state->Advance(1, GetDrive(m_powers[mode], m_radians[i]));
            }
            bank.costs[i] += squares + std::log(product);
        }
    }
}

std::vector<Complex>
ModeTracker::Smooth() const
{
    // The Bryson-Frazier form, which inverts nothing.
    const size_t modes = m_powers.size();
    const float radians = GetRadians();
    std::vector<Complex> smoothed(m_measured.size());
    std::vector<State> predicted(m_measured.size() / modes);
    for (size_t mode = 0; mode < modes; ++mode)
    {
        State state = GetFirstState(mode, radians);
        for (size_t step = 0; step < predicted.size(); ++step)
        {
            predicted[step] = state;
            state.Correct(m_measured[step * modes + mode], m_noises[step]);
            state.Advance(1, GetDrive(m_powers[mode], radians));
        }
        Complex valuePull;
        Complex ratePull;
        for (size_t step = predicted.size(); step-- > 0;)
        {
            const State& prior = predicted[step];
            ratePull += valuePull;
            valuePull = (m_measured[step * modes + mode] - prior.value +
                         m_noises[step] * valuePull - prior.covariance * ratePull) /
                        (prior.valueVariance + m_noises[step]);
            smoothed[step * modes + mode] =
                prior.value + prior.valueVariance * valuePull + prior.covariance * ratePull;
        }
    }
    return smoothed;
}

} // namespace ns3::codedofdm

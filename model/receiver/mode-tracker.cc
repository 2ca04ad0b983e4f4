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

float
ModeTracker::GetSteadyError(float power, float noise, float radians)
{
    // The smoother of an integrated random walk passes (drive / noise)^(1/4) / sqrt(8) of the
    // noise.
    const float error =
        noise * std::min(1.0F, std::pow(GetDrive(power, radians) / noise, 0.25F) / std::sqrt(8.0F));
    return error * power / (error + power);
}

void
ModeTracker::State::Advance(float steps, float drive)
{
    value += steps * rate;
    valueVariance += steps * (2 * covariance + steps * (rateVariance + steps * drive / 3));
    covariance += steps * (rateVariance + steps * drive / 2);
    rateVariance += steps * drive;
}

float
ModeTracker::State::Correct(Complex measured, float noise)
{
    const float total = valueVariance + noise;
    const Complex surprise = (measured - value) / total;
    value += valueVariance * surprise;
    rate += covariance * surprise;
    rateVariance = std::max(0.0F, rateVariance - covariance * (covariance / total));
    covariance *= noise / total;
    valueVariance *= noise / total;
    return Power(surprise) * total + std::log(total);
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
                   const std::vector<float>& powers,
                   float error,
                   float firstSteps,
                   float stepScale)
{
    m_first = modes;
    m_powers = powers;
    m_error = error;
    m_noises.clear();
    m_firstSteps = firstSteps;
    m_radians = GetRadiansTried(stepScale);
    m_costs.assign(m_radians.size(), 0);
    m_measured.clear();
    m_states.clear();
    for (const float radians : m_radians)
    {
        for (size_t mode = 0; mode < powers.size(); ++mode)
        {
            m_states.push_back(GetFirstState(mode, radians));
        }
    }
}

size_t
ModeTracker::GetBest() const
{
    return std::min_element(m_costs.begin(), m_costs.end()) - m_costs.begin();
}

void
ModeTracker::Predict(Complex* modes) const
{
    const State* states = &m_states[GetBest() * m_powers.size()];
    std::transform(states, states + m_powers.size(), modes, [](const State& state) {
        return state.value;
    });
}

void
ModeTracker::Update(const Complex* measured, float noise)
{
    m_noises.push_back(noise);
    m_measured.insert(m_measured.end(), measured, measured + m_powers.size());
    auto state = m_states.begin();
    for (size_t i = 0; i < m_radians.size(); ++i)
    {
        for (size_t mode = 0; mode < m_powers.size(); ++mode, ++state)
        {
            m_costs[i] += state->Correct(measured[mode], noise);
            state->Advance(1, GetDrive(m_powers[mode], m_radians[i]));
        }
    }
}

std::vector<Complex>
ModeTracker::Smooth() const
{
    // The Bryson-Frazier form, which inverts nothing.
    const size_t modes = m_powers.size();
    const float radians = m_radians[GetBest()];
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

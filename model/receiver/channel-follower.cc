// SPDX-License-Identifier: GPL-2.0-only

#include "channel-follower-impl.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

ChannelFollower::ChannelFollower(ReceiverParts& parts, SchemeInput& input)
    : m_parts(parts),
      m_input(input),
      m_format(parts.format),
      m_smoother(parts.trainer.GetSmoother()),
      m_rows(size_t{m_format.rxAntennas} * m_format.streams),
      m_run(m_format.Overlaps() ? 4 : 1)
{
}

void
ChannelFollower::Follow(Reception& reception, ChannelEstimate& estimate)
{
    m_symbols = reception.symbols;
    Follow(ModeTracker::GetRadiansTried(static_cast<float>(m_run * m_format.strideSamples) /
                                        (1.25F * static_cast<float>(m_format.fftSize))),
           reception,
           estimate);
}

void
ChannelFollower::FollowStill(size_t symbols, Reception& reception, ChannelEstimate& estimate)
{
    m_symbols = symbols;
    Follow({0}, reception, estimate);
}

void
ChannelFollower::Follow(std::vector<float> radians, Reception& reception, ChannelEstimate& estimate)
{
    const TrainedGains& trained = m_parts.trainer.GetGains();
    m_smoother.Widen();
    const size_t count = m_smoother.GetModePowers().size();
    m_gains.resize(trained.raw.size());
    m_modes.resize(m_rows * count);
    std::vector<float> powers;
    for (size_t row = 0; row < m_rows; ++row)
    {
        m_smoother.ToModes(&trained.raw[row * trained.raw.size() / m_rows], &m_modes[row * count]);
        powers.insert(powers.end(),
                      m_smoother.GetModePowers().begin(),
                      m_smoother.GetModePowers().end());
    }
    const double firstSamples = m_parts.trainer.GetTime(static_cast<double>(m_run - 1) / 2);
    m_tracker.Start(
        m_modes,
        std::move(powers),
        trained.rawError + trained.isi,
        static_cast<float>(firstSamples / static_cast<double>(m_run * m_format.strideSamples)),
        std::move(radians));
    m_state = estimate.states.front();
    m_noise = m_state.noise;

    // The windows of symbols that overlap reach into the next ones, which are decided for now.
    const size_t ahead = m_format.Overlaps() ? 2 : 0;
    const size_t steps = DivideRoundingUp(m_symbols, m_run);
    m_residuals.resize(steps);
    float residual = 0;
    for (size_t step = 0, decided = 0; step < steps; ++step)
    {
        Predict();
        estimate.states.front() = m_state;
        estimate.states.front().noise =
            std::max(m_noise, residual / static_cast<float>(std::max<size_t>(step, 1)));
        const size_t end = std::min((step + 1) * m_run + ahead, m_symbols);
        const size_t changed =
            decided < end ? m_parts.feedback.Decode(reception, decided, end) : end;
        decided = end;
        const size_t spoilt = (changed - std::min(changed, ahead)) / m_run;
        for (size_t redone = spoilt < step ? m_tracker.Rewind(spoilt) : step; redone < step;
             ++redone)
        {
            Predict();
            Measure(reception, redone);
        }
        if (spoilt < step)
        {
            Predict();
        }
        Measure(reception, step);
        residual += m_residuals[step];
    }
    Publish(reception, estimate);
    constexpr int MOST_ROUNDS = 2;
    for (int round = 0;
         round < MOST_ROUNDS && m_parts.feedback.Decode(reception, 0, m_symbols) < m_symbols;
         ++round)
    {
        m_tracker.Restart();
        for (size_t step = 0; step < steps; ++step)
        {
            Predict();
            Measure(reception, step);
        }
        Publish(reception, estimate);
    }
}

void
ChannelFollower::Describe(const Complex* modes, ChannelState& state)
{
    for (size_t row = 0; row < m_rows; ++row)
    {
        m_smoother.FromModes(modes + row * m_modes.size() / m_rows,
                             &m_gains[row * m_gains.size() / m_rows]);
    }
    m_input.Describe(m_gains.data(), state);
}

void
ChannelFollower::Predict()
{
    m_tracker.Predict(m_modes.data());
    Describe(m_modes.data(), m_state);
}

void
ChannelFollower::Measure(const Reception& reception, size_t step)
{
    const size_t symbols = std::min(m_run, m_symbols - step * m_run);
    m_input.Compare(reception, step * m_run, step * m_run + symbols, m_comparison);
    const auto& [sent, errors, noisePerError] = m_comparison;
    m_residuals[step] = noisePerError *
                        static_cast<float>(GetEnergy(errors.data(), errors.size())) /
                        static_cast<float>(errors.size());

    // A step of least mean squares: the points have unit power on average.
    const size_t tones = m_format.tones.size();
    const std::vector<size_t>& places = m_parts.trainer.GetPlaces();
    const std::vector<float>& powers = m_smoother.GetModePowers();
    const float share = 1 / static_cast<float>(symbols);
    m_modeChanges.resize(powers.size());
    double rest = 0;
    size_t freedom = 0;
    for (size_t row = 0; row < m_rows; ++row)
    {
        m_changes.assign(m_gains.size() / m_rows, 0);
        for (size_t s = 0; s < symbols; ++s)
        {
            const Complex* error = &errors[(row / m_format.streams * symbols + s) * tones];
            const Complex* point = &sent[(row % m_format.streams * symbols + s) * tones];
            for (size_t t = 0; t < tones; ++t)
            {
                m_changes[places[t]] += share * error[t] * std::conj(point[t]);
            }
        }
        m_smoother.ToModes(m_changes.data(), m_modeChanges.data());
        // What the weak modes and the rest hold is no change of the channel, but this run's noise
        // and distortion.
        rest += noisePerError * GetEnergy(m_changes.data(), m_changes.size());
        size_t left = tones;
        for (size_t mode = 0; mode < powers.size(); ++mode)
        {
            m_modes[row * powers.size() + mode] += m_modeChanges[mode];
            if (powers[mode] > 0.01F * m_smoother.GetPower() && 2 * left > tones)
            {
                rest -= noisePerError * Power(m_modeChanges[mode]);
                left -= m_format.GetTonesPerValue();
            }
        }
        freedom += left;
    }
    const float windows = std::min(static_cast<float>(m_run),
                                   static_cast<float>(m_run * m_format.strideSamples) /
                                       static_cast<float>(m_format.fftSize));
    m_tracker.Update(
        m_modes.data(),
        std::max(m_noise / windows, static_cast<float>(rest / static_cast<double>(freedom))));
}

void
ChannelFollower::Publish(Reception& reception, ChannelEstimate& estimate)
{
    const std::vector<Complex> smoothed = m_tracker.Smooth();
    const float total = std::max(m_noise,
                                 std::accumulate(m_residuals.begin(), m_residuals.end(), 0.0F) /
                                     static_cast<float>(m_residuals.size()));
    estimate.runSymbols = m_run;
    estimate.states.assign(m_tracker.GetRadians() > 0 ? m_residuals.size() : 1, {});
    for (size_t i = 0; i < estimate.states.size(); ++i)
    {
        Describe(&smoothed[i * m_modes.size()], estimate.states[i]);
        estimate.states[i].noise = total;
        SplitOffDistortion(m_format, m_noise, m_smoother.GetPower(), estimate.states[i]);
    }
    // It tells the scheme how often to ask for a new state. The true one may be the next tried.
    reception.channel.dopplerHz =
        estimate.states.size() > 1
            ? 2 * m_tracker.GetRadians() * m_format.sampleRateHz /
                  (2 * PI * static_cast<double>(m_run * m_format.strideSamples))
            : 0;
}

} // namespace ns3::codedofdm

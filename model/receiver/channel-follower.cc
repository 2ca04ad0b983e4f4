// SPDX-License-Identifier: GPL-2.0-only

#include "channel-follower-impl.h"

#include "ns3/sample-window.h"

#include <algorithm>

namespace ns3::codedofdm
{

TrainedChannel::TrainedChannel(const Numerology& numerology,
                               const FramePreamble& preamble,
                               const SymbolFormat& format)
    : m_numerology(numerology),
      m_preamble(preamble)
{
    const std::vector<int>& tones = preamble.GetTraining().format.tones;
    for (size_t row = 0; row < size_t{format.rxAntennas} * format.streams; ++row)
    {
        for (const int tone : format.tones)
        {
            m_places.push_back(
                row * tones.size() +
                (std::lower_bound(tones.begin(), tones.end() - 1, tone) - tones.begin()));
        }
    }
}

TapEstimate&
TrainedChannel::GetTaps()
{
    return m_taps ? *m_taps : m_taps.emplace(m_numerology, m_preamble);
}

void
TrainedChannel::Describe(const Complex* gains, const Scheme& scheme, ChannelState& state)
{
    if (!scheme.TakesToneGains())
    {
        GetTaps().Fit(gains, state.gains);
        return;
    }
    state.toneGains.resize(m_places.size());
    std::transform(m_places.begin(),
                   m_places.end(),
                   state.toneGains.begin(),
                   [gains](size_t place) { return gains[place]; });
}

void
SplitOffDistortion(const SymbolFormat& format, float noise, float power, ChannelState& state)
{
    if (state.noise <= noise || format.HasAntennas() || state.toneGains.empty())
    {
        return;
    }
    // A transmitter that distorts more than this could not use its points.
    const float most = std::min(0.02F, 0.4F / static_cast<float>(1U << format.bitsPerLabel));
    const float distortion = std::min((state.noise - noise) / (power + 1e-30F), most);
    state.noise = std::max(state.noise - distortion * power, noise);
    for (const Complex gain : state.toneGains)
    {
        state.toneNoise.push_back(distortion * Power(gain));
    }
}

ChannelFollower::ChannelFollower(const SymbolFormat& format)
    : m_format(format),
      m_modem(format),
      m_feedback(format)
{
}

void
ChannelFollower::Compare(Scheme& scheme,
                         const Reception& reception,
                         TrainedChannel& trained,
                         size_t first,
                         size_t end)
{
    const size_t tones = m_format.tones.size();
    const ChannelState& state = reception.channel.estimate->states.front();
    m_errors.resize((end - first) * tones);
    if (scheme.TakesToneGains())
    {
        m_feedback.Decide(scheme, reception, first, end);
        m_sent.assign(m_feedback.GetRow(first), m_feedback.GetRow(first) + m_errors.size());
        for (size_t i = 0; i < m_errors.size(); ++i)
        {
            m_errors[i] =
                reception.tones[first * tones + i] - state.toneGains[i % tones] * m_sent[i];
        }
        return;
    }
    // The windows reach into the next symbols, which are decided for now.
    const size_t centre = trained.GetTaps().GetCentreTap();
    const size_t count = centre + (end - first - 1) * m_format.strideSamples +
                         m_format.guardSamples + m_format.fftSize;
    m_feedback.Decide(
        scheme,
        reception,
        first,
        std::min(reception.symbols, first + DivideRoundingUp(count, m_format.strideSamples)));
    m_feedback.Rebuild(state.gains, first, count, m_sentSamples, m_arrived);
    std::transform(m_arrived.begin(),
                   m_arrived.end(),
                   reception.samples + first * m_format.strideSamples,
                   m_arrived.begin(),
                   [](Complex should, Complex came) { return came - should; });
    m_sent.resize(m_errors.size());
    m_modem.Demodulate(&m_arrived[centre], end - first, 0, m_errors.data());
    m_modem.Demodulate(m_sentSamples.data(), end - first, 0, m_sent.data());
}

void
ChannelFollower::Follow(Scheme& scheme,
                        const Reception& reception,
                        TrainedChannel& trained,
                        ChannelSmoother& smoother,
                        const std::vector<Complex>& raw,
                        float error,
                        double firstSamples,
                        ChannelEstimate& estimate)
{
    smoother.Widen();
    const size_t count = smoother.GetModePowers().size();
    const size_t run = GetRunSymbols(m_format);
    const auto runSamples = static_cast<float>(run * m_format.strideSamples);
    const float windows =
        std::min(static_cast<float>(run), runSamples / static_cast<float>(m_format.fftSize));
    const float noise = estimate.states.front().noise;
    std::vector<Complex> modes(count);
    smoother.ToModes(raw.data(), modes.data());
    m_tracker.Start(modes,
                    smoother.GetModePowers(),
                    error,
                    (static_cast<float>(firstSamples) +
                     static_cast<float>((run - 1) * m_format.strideSamples) / 2) /
                        runSamples,
                    runSamples / (1.25F * static_cast<float>(m_format.fftSize)));

    const std::vector<size_t>& places = trained.GetPlaces();
    std::vector<Complex> gains(raw.size());
    std::vector<Complex> changes(raw.size());
    std::vector<Complex> modeChanges(count);
    double residual = 0;
    for (size_t first = 0; first < reception.symbols; first += run)
    {
        const size_t end = std::min(first + run, reception.symbols);
        m_tracker.Predict(modes.data());
        smoother.FromModes(modes.data(), gains.data());
        trained.Describe(gains.data(), scheme, estimate.states.front());
        Compare(scheme, reception, trained, first, end);
        residual += GetEnergy(m_errors.data(), m_errors.size());
        estimate.states.front().noise =
            std::max(noise,
                     static_cast<float>(residual / static_cast<double>(end * places.size())));
        std::fill(changes.begin(), changes.end(), Complex());
        // A step of least mean squares: the points have unit power on average.
        const float step = 1 / static_cast<float>(end - first);
        for (size_t row = 0; row < m_errors.size(); row += places.size())
        {
            for (size_t t = 0; t < places.size(); ++t)
            {
                changes[places[t]] += step * m_errors[row + t] * std::conj(m_sent[row + t]);
            }
        }
        smoother.ToModes(changes.data(), modeChanges.data());
        std::transform(modes.begin(),
                       modes.end(),
                       modeChanges.begin(),
                       modes.begin(),
                       std::plus<>());
        // What the weak modes and the rest hold is no change of the channel, but this run's noise
        // and distortion.
        double rest = GetEnergy(changes.data(), changes.size());
        size_t freedom = places.size();
        for (size_t mode = 0; mode < count && 2 * freedom > places.size(); ++mode)
        {
            if (smoother.GetModePowers()[mode] > 0.01F * smoother.GetPower())
            {
                rest -= Power(modeChanges[mode]);
                --freedom;
            }
        }
        m_tracker.Update(
            modes.data(),
            std::max(noise / windows, static_cast<float>(rest / static_cast<double>(freedom))));
    }

    const std::vector<Complex> smoothed = m_tracker.Smooth();
    const float total = estimate.states.front().noise;
    estimate.runSymbols = run;
    estimate.states.resize(smoothed.size() / count);
    for (size_t i = 0; i < estimate.states.size(); ++i)
    {
        smoother.FromModes(&smoothed[i * count], gains.data());
        trained.Describe(gains.data(), scheme, estimate.states[i]);
        estimate.states[i].noise = total;
        SplitOffDistortion(m_format, noise, smoother.GetPower(), estimate.states[i]);
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "echo-finder-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/sample-window.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{

EchoFinder::EchoFinder(const SymbolFormat& format, size_t taps)
    : m_antennas(format.rxAntennas),
      m_streams(format.streams),
      m_taps(taps)
{
}

void
EchoFinder::Transform(const std::vector<Complex>& sent)
{
    m_length = sent.size() / m_streams;
    for (m_size = 1; m_size < m_length + m_taps;)
    {
        m_size *= 2;
    }
    m_energy = GetEnergy(sent.data(), sent.size()) / static_cast<double>(m_streams) + 1e-30;
    m_sentSpectra.resize(m_streams * m_size);
    m_spectrum.resize(m_size);
    m_product.resize(m_size);
    for (size_t stream = 0; stream < m_streams; ++stream)
    {
        m_samples.assign(m_size, 0);
        // With the scale of an inverse transform.
        std::transform(
            &sent[stream * m_length],
            sent.data() + (stream + 1) * m_length,
            m_samples.begin(),
            [scale = 1 / static_cast<float>(m_size)](Complex sample) { return scale * sample; });
        Fft(FftDirection::FORWARD, m_size, 1, m_samples.data(), &m_sentSpectra[stream * m_size]);
    }
}

bool
EchoFinder::Sees(const EchoEvidence& evidence, float leastPower)
{
    Transform(evidence.sent);
    std::vector<bool> delays(m_taps);
    return AddDelays(evidence.residual, leastPower, delays);
}

bool
EchoFinder::Find(const EchoEvidence& evidence,
                 std::vector<bool>& delays,
                 std::vector<Complex>& taps)
{
    Transform(evidence.sent);
    constexpr int MOST_STAGES = 8;
    bool isChanged = false;
    for (int stage = 0; stage < MOST_STAGES; ++stage)
    {
        const bool hasSet = stage == 0 && std::count(delays.begin(), delays.end(), true) > 0;
        if (!hasSet && !AddDelays(evidence.residual, 0, delays))
        {
            break;
        }
        for (size_t antenna = 0; antenna < m_antennas; ++antenna)
        {
            FitAntenna(delays,
                       &evidence.residual[antenna * m_length],
                       &taps[antenna * m_streams * m_taps]);
        }
        isChanged = true;
    }
    return isChanged;
}

void
EchoFinder::Match(const Complex* samples, Complex* taps)
{
    std::fill(std::copy_n(samples, m_length, m_samples.begin()), m_samples.end(), Complex());
    Fft(FftDirection::FORWARD, m_size, 1, m_samples.data(), m_spectrum.data());
    for (size_t stream = 0; stream < m_streams; ++stream)
    {
        std::transform(m_spectrum.begin(),
                       m_spectrum.end(),
                       &m_sentSpectra[stream * m_size],
                       m_product.begin(),
                       [](Complex heard, Complex sent) { return heard * std::conj(sent); });
        Fft(FftDirection::INVERSE, m_size, 1, m_product.data(), m_samples.data());
        std::copy_n(m_samples.begin(), m_taps, taps + stream * m_taps);
    }
}

void
EchoFinder::Send(const Complex* taps)
{
    std::fill(m_product.begin(), m_product.end(), Complex());
    for (size_t stream = 0; stream < m_streams; ++stream)
    {
        std::fill(std::copy_n(taps + stream * m_taps, m_taps, m_samples.begin()),
                  m_samples.end(),
                  Complex());
        Fft(FftDirection::FORWARD, m_size, 1, m_samples.data(), m_spectrum.data());
        GetKernels().multiply(m_spectrum.data(),
                              &m_sentSpectra[stream * m_size],
                              m_spectrum.data(),
                              m_size);
        std::transform(m_spectrum.begin(),
                       m_spectrum.end(),
                       m_product.begin(),
                       m_product.begin(),
                       std::plus<>());
    }
    Fft(FftDirection::INVERSE, m_size, 1, m_product.data(), m_samples.data());
}

bool
EchoFinder::AddDelays(const std::vector<Complex>& residual,
                      float leastPower,
                      std::vector<bool>& delays)
{
    const auto rows = static_cast<double>(m_antennas * m_streams);
    std::vector<Complex> matches(m_streams * m_taps);
    std::vector<double> powers(m_taps); // of the tap that would explain the match by itself
    for (size_t antenna = 0; antenna < m_antennas; ++antenna)
    {
        Match(&residual[antenna * m_length], matches.data());
        for (size_t i = 0; i < matches.size(); ++i)
        {
            powers[i % m_taps] +=
                delays[i % m_taps] ? 0 : Power(matches[i]) / (rows * m_energy * m_energy);
        }
    }
    // Noise passes this in about one search of twenty.
    const double noise = GetEnergy(residual.data(), residual.size()) /
                         static_cast<double>(residual.size()) / m_energy;
    const double chance =
        noise * (1 + (std::log(20.0 * static_cast<double>(m_taps)) - 1) / std::sqrt(rows));
    const double peak = *std::max_element(powers.begin(), powers.end());
    if (peak <= std::max<double>(chance, leastPower))
    {
        return false;
    }
    // A preamble repeats itself, so each echo also matches up to a quarter as well elsewhere. A
    // path between two samples needs the taps on both sides.
    constexpr double LEAST_SHARE = 0.25;
    constexpr size_t REACH = 2;
    for (size_t delay = 0; delay < m_taps; ++delay)
    {
        for (size_t near = delay - std::min(delay, REACH);
             powers[delay] > std::max(chance, LEAST_SHARE * peak) &&
             near < std::min(delay + REACH + 1, m_taps);
             ++near)
        {
            delays[near] = true;
        }
    }
    return true;
}

void
EchoFinder::FitAntenna(const std::vector<bool>& delays, Complex* residual, Complex* taps)
{
    // The later steps would fit the noise, at the frequencies that the signal lacks.
    constexpr int MOST_STEPS = 8;
    std::vector<Complex> gradient(m_streams * m_taps);
    std::vector<Complex> direction(gradient.size());
    double last = 1;
    for (int step = 0; step < MOST_STEPS; ++step)
    {
        Match(residual, gradient.data());
        for (size_t i = 0; i < gradient.size(); ++i)
        {
            gradient[i] = delays[i % m_taps] ? gradient[i] : 0;
        }
        const double slope = GetEnergy(gradient.data(), gradient.size());
        const auto kept = static_cast<float>(slope / std::exchange(last, slope + 1e-300));
        for (size_t i = 0; i < gradient.size(); ++i)
        {
            direction[i] = gradient[i] + kept * direction[i];
        }
        Send(direction.data());
        const auto length =
            static_cast<float>(slope / (GetEnergy(m_samples.data(), m_length) + 1e-300));
        if (length * slope <= 2 * GetEnergy(residual, m_length) / static_cast<double>(m_length))
        {
            return;
        }
        for (size_t i = 0; i < direction.size(); ++i)
        {
            taps[i] += length * direction[i];
        }
        for (size_t n = 0; n < m_length; ++n)
        {
            residual[n] -= length * m_samples[n];
        }
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "tap-estimate.h"

#include "ns3/simd-kernels.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace ns3::codedofdm
{

TapSpan
GetTrainedSpan(const Numerology& numerology)
{
    constexpr uint32_t MOST_TAPS = 128;
    const uint32_t share = numerology.Is(FrameFormat::HE) ? 4 : 2;
    const size_t count = std::clamp(numerology.fftSize / share, 1U, MOST_TAPS);
    return {count, 2 * count / 5};
}

TapSpan
GetEchoSpan(const Numerology& numerology)
{
    // A narrower channel is a slower clock, for longer echoes.
    const auto channels = static_cast<size_t>(std::max(numerology.sampleRateHz / 20e6, 1.0));
    return {160 * channels, 48 * channels};
}

TapFit::TapFit(const Numerology& numerology, const FramePreamble& preamble)
    : m_span(GetTrainedSpan(numerology))
{
    // Keeps the response from running wild where there are no tones.
    constexpr double RIDGE = 1e-5;
    const std::vector<int>& tones = preamble.GetTraining().format.tones;
    const auto taps = static_cast<Eigen::Index>(m_span.count);
    const Eigen::MatrixXcd steering = Eigen::MatrixXcd::NullaryExpr(
        taps,
        static_cast<Eigen::Index>(tones.size()),
        [&](Eigen::Index tap, Eigen::Index t) {
            return std::polar(1.0,
                              2 * PI * tones[t] *
                                  (static_cast<double>(tap) - static_cast<double>(m_span.centre)) /
                                  numerology.fftSize);
        });
    Eigen::MatrixXcd gram = steering.lazyProduct(steering.adjoint());
    gram.diagonal().array() += RIDGE * static_cast<double>(tones.size());
    const Eigen::MatrixXcd matrix = gram.llt().solve(steering);
    m_matrix.assign(matrix.data(), matrix.data() + matrix.size());
    for (size_t t = 0; t < tones.size(); ++t)
    {
        m_rows.push_back(&m_matrix[t * m_span.count]);
    }
}

void
TapFit::Fit(const Complex* gains, Complex* taps) const
{
    GetKernels().combine(m_rows.data(), gains, nullptr, m_rows.size(), taps, m_span.count);
}

void
SubtractEchoes(const Complex* taps, size_t tapCount, const Complex* in, Complex* out, size_t count)
{
    thread_local std::vector<const Complex*> rows;
    thread_local std::vector<Complex> weights;
    thread_local std::vector<Complex> echoes;
    rows.clear();
    weights.clear();
    for (size_t delay = 0; delay < tapCount; ++delay)
    {
        if (taps[delay] != Complex())
        {
            rows.push_back(in - delay);
            weights.push_back(taps[delay]);
        }
    }
    if (!rows.empty())
    {
        echoes.resize(count);
        GetKernels()
            .combine(rows.data(), weights.data(), nullptr, rows.size(), echoes.data(), count);
        std::transform(out, out + count, echoes.begin(), out, std::minus<>());
    }
}

} // namespace ns3::codedofdm

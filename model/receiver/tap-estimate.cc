// SPDX-License-Identifier: GPL-2.0-only

#include "tap-estimate.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace ns3::codedofdm
{

TapSpan
GetTrainedSpan(const Numerology& numerology)
{
    // Enough to turn within the gap between the band's two edges.
    const uint32_t most = std::max(128U, numerology.fftSize / 8);
    const uint32_t share = numerology.IsFrom(FrameFormat::HE) ? 4 : 2;
    const size_t count = std::clamp(numerology.fftSize / share, 1U, most);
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
    : m_span(GetTrainedSpan(numerology)),
      m_tones(preamble.GetTraining().format.tones),
      m_fftSize(numerology.fftSize)
{
    // Keeps the response from running wild where there are no tones.
    constexpr double RIDGE = 1e-5;
    std::vector<std::complex<double>> lags(m_span.count);
    for (size_t lag = 0; lag < lags.size(); ++lag)
    {
        for (const int tone : m_tones)
        {
            lags[lag] += std::polar(1.0, 2 * PI * tone * static_cast<double>(lag) / m_fftSize);
        }
    }
    lags.front() *= 1 + RIDGE;
    const auto count = static_cast<Eigen::Index>(m_span.count);
    const Eigen::MatrixXcd inverse =
        Eigen::MatrixXcd::NullaryExpr(count,
                                      count,
                                      [&lags](Eigen::Index i, Eigen::Index j) {
                                          return i >= j ? lags[i - j] : std::conj(lags[j - i]);
                                      })
            .llt()
            .solve(Eigen::MatrixXcd::Identity(count, count));
    m_inverse.assign(inverse.data(), inverse.data() + inverse.size());
}

void
TapFit::Fit(const Complex* gains, Complex* taps) const
{
    std::vector<Complex> bins(m_fftSize);
    std::vector<Complex> matches(m_fftSize);
    for (size_t t = 0; t < m_tones.size(); ++t)
    {
        bins[GetBin(m_tones[t], m_fftSize)] = gains[t];
    }
    Fft(FftDirection::INVERSE, m_fftSize, 1, bins.data(), matches.data());
    std::rotate(matches.begin(),
                matches.end() - static_cast<ptrdiff_t>(m_span.centre),
                matches.end());
    const auto count = static_cast<Eigen::Index>(m_span.count);
    const Eigen::VectorXcd sums =
        Eigen::Map<Eigen::VectorXcf>(matches.data(), count).cast<std::complex<double>>();
    const Eigen::VectorXcd fitted =
        Eigen::Map<const Eigen::MatrixXcd>(m_inverse.data(), count, count) * sums;
    Eigen::Map<Eigen::VectorXcf>(taps, count) = fitted.cast<Complex>();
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

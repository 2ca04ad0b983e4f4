// SPDX-License-Identifier: GPL-2.0-only

#include "tap-estimate.h"

#include "ns3/simd-kernels.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

std::vector<double>
TapEstimate::GetDelays(const Numerology& numerology)
{
    constexpr uint32_t MOST_TAPS = 128;
    const uint32_t share = numerology.name == "802.11ax" ? 4 : 2;
    std::vector<double> delays(std::clamp(numerology.fftSize / share, 1U, MOST_TAPS));
    std::iota(delays.begin(), delays.end(), 0);
    return delays;
}

TapEstimate::TapEstimate(const Numerology& numerology, const FramePreamble& preamble)
    : m_count(GetDelays(numerology).size()),
      m_lastField(preamble.GetFields().back().format)
{
    // Keeps the response from running wild where there are no tones.
    constexpr double RIDGE = 1e-5;
    const std::vector<int>& tones = preamble.GetTraining().format.tones;
    const auto taps = static_cast<Eigen::Index>(m_count);
    const Eigen::MatrixXcd steering = Eigen::MatrixXcd::NullaryExpr(
        taps,
        static_cast<Eigen::Index>(tones.size()),
        [&](Eigen::Index tap, Eigen::Index t) {
            return std::polar(1.0,
                              2 * PI * tones[t] *
                                  (static_cast<double>(tap) - static_cast<double>(GetCentreTap())) /
                                  numerology.fftSize);
        });
    Eigen::MatrixXcd gram = steering.lazyProduct(steering.adjoint());
    gram.diagonal().array() += RIDGE * static_cast<double>(tones.size());
    const Eigen::MatrixXcd matrix = gram.llt().solve(steering);
    m_matrix.assign(matrix.data(), matrix.data() + matrix.size());
    for (size_t t = 0; t < tones.size(); ++t)
    {
        m_rows.push_back(&m_matrix[t * m_count]);
    }
}

void
TapEstimate::Fit(const Complex* gains, std::vector<Complex>& taps) const
{
    taps.resize(m_count);
    GetKernels().combine(m_rows.data(), gains, nullptr, m_rows.size(), taps.data(), m_count);
}

void
TapEstimate::Convolve(const std::vector<Complex>& taps,
                      const Complex* in,
                      Complex* out,
                      size_t count)
{
    std::vector<const Complex*> rows(taps.size());
    std::iota(rows.rbegin(), rows.rend(), in + 1 - taps.size());
    GetKernels().combine(rows.data(), taps.data(), nullptr, rows.size(), out, count);
}

void
TapEstimate::CancelPreamble(const FramePreamble& preamble,
                            const std::vector<Complex>& taps,
                            Complex* samples,
                            size_t count)
{
    const FrameField& field = preamble.GetFields().back();
    const size_t length = field.GetEnd() - field.start;
    std::vector<Complex> sent(length + m_count);
    m_lastField.Modulate(field.rows.data(), field.GetSymbols(), sent.data());
    std::vector<Complex> echo(std::min(m_count, count));
    Convolve(taps, &sent[length], echo.data(), echo.size());
    std::transform(samples, samples + echo.size(), echo.begin(), samples, std::minus<>());
}

} // namespace ns3::codedofdm

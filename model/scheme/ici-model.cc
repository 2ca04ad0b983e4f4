// SPDX-License-Identifier: GPL-2.0-only

#include "ici-model-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** Tones further away than this hold under 0.5% of the leakage. */
constexpr size_t REACH = 128;

float
GetPower(const std::vector<Complex>& values)
{
    float power = 0;
    Complex square;
    GetKernels().moments(values.data(), values.size(), &power, &square);
    return power;
}

} // namespace

IciModel::IciModel(const SymbolFormat& format)
    : m_size(format.fftSize),
      m_ramp(m_size),
      m_toneSlopes(format.tones.size()),
      m_kernel(3 * m_size),
      m_slopeKernel(3 * m_size),
      m_response(3 * m_size),
      m_slopes(3 * m_size),
      m_row(m_size),
      m_term(m_size),
      m_neighbours(std::min(m_size - 1, 2 * REACH))
{
    for (const int tone : format.tones)
    {
        m_bins.push_back(GetBin(tone, m_size));
    }
    SetCfo(0);
}

void
IciModel::SetCfo(double cfo)
{
    m_cfo = cfo;
    const auto size = static_cast<double>(m_size);
    const std::complex<double> turn = std::polar(1.0, 2 * PI * cfo / size);
    std::complex<double> phase = 1;
    for (size_t n = 0; n < m_size; ++n, phase *= turn)
    {
        m_ramp[n] = Complex(phase);
        m_row[n] = Complex(phase / size);
        m_term[n] = Complex(phase * (static_cast<double>(n) - (size - 1) / 2) / (size * size));
    }
    Fft(FftDirection::INVERSE, m_size, 1, m_row.data(), m_kernel.data());
    Fft(FftDirection::INVERSE, m_size, 1, m_term.data(), m_slopeKernel.data());
    for (size_t period = 1; period < 3; ++period)
    {
        std::copy_n(m_kernel.data(), m_size, m_kernel.data() + period * m_size);
        std::copy_n(m_slopeKernel.data(), m_size, m_slopeKernel.data() + period * m_size);
    }
}

bool
IciModel::Update(const ChannelState& state,
                 const ToneResponse& paths,
                 const std::vector<Complex>& response)
{
    if (state.cfo != m_cfo)
    {
        SetCfo(state.cfo);
    }
    const float negligible = 1e-3F * state.noise;
    m_sloped = !state.slopes.empty() && GetPower(state.slopes) / 12 > negligible;
    if (!m_sloped &&
        (m_cfo == 0 || PI * PI / 3 * m_cfo * m_cfo * GetPower(state.gains) < negligible))
    {
        return false;
    }
    Lay(response, m_response);
    if (m_sloped)
    {
        paths.Get(state.slopes.data(), m_toneSlopes.data());
        Lay(m_toneSlopes, m_slopes);
    }
    return true;
}

void
IciModel::Lay(const std::vector<Complex>& byTone, std::vector<Complex>& periods) const
{
    for (size_t t = 0; t < m_bins.size(); ++t)
    {
        periods[m_bins[t]] = periods[m_size + m_bins[t]] = periods[2 * m_size + m_bins[t]] =
            byTone[t];
    }
}

void
IciModel::ScaleToOwnGains(std::vector<Complex>& response) const
{
    for (size_t t = 0; m_cfo != 0 && t < response.size(); ++t)
    {
        response[t] =
            response[t] * m_kernel[0] + (m_sloped ? m_toneSlopes[t] * m_slopeKernel[0] : 0);
    }
}

void
IciModel::Couple(size_t first, size_t target, size_t count, Complex* out)
{
    const size_t distance = m_size + first - target;
    const Kernels& kernels = GetKernels();
    kernels.multiply(m_response.data() + first, m_kernel.data() + distance, out, count);
    if (m_sloped)
    {
        kernels.multiply(m_slopes.data() + first,
                         m_slopeKernel.data() + distance,
                         m_term.data(),
                         count);
        std::transform(out, out + count, m_term.data(), out, std::plus<>());
    }
}

void
IciModel::AddRow(size_t tone, Complex weight, Complex* byBin)
{
    Couple(0, m_bins[tone], m_size, m_row.data());
    const Complex* row = m_row.data();
    GetKernels().combine(&row, &weight, nullptr, 1, m_term.data(), m_size);
    std::transform(byBin, byBin + m_size, m_term.data(), byBin, std::plus<>());
}

const std::vector<Complex>&
IciModel::GetNeighbours(size_t tone)
{
    const size_t target = m_size + m_bins[tone];
    const size_t below = m_neighbours.size() / 2;
    Couple(target - below, target, below, m_neighbours.data());
    Couple(target + 1, target, m_neighbours.size() - below, m_neighbours.data() + below);
    return m_neighbours;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "spreading-code.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/costas-sequence.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

std::vector<Complex>
Conjugate(std::vector<Complex> values)
{
    std::transform(values.begin(), values.end(), values.begin(), [](Complex z) {
        return std::conj(z);
    });
    return values;
}

} // namespace

std::vector<Complex>
GetSpreadingCode(const std::string& name, uint32_t length)
{
    RequireSetting(name == "chu" || name == "costas" || name == "linear" || name == "none",
                   "spreading",
                   name,
                   "unknown name",
                   "allowed: chu, costas, linear, none");
    const auto costas = name == "costas" ? GetCostasSequence(length) : std::vector<uint32_t>();
    std::vector<Complex> code(length, 1.0F);
    for (uint32_t i = 0; i < length && name != "none"; ++i)
    {
        const double n = costas.empty() ? i + 1 : costas[i];
        code[i] = Phasor(name == "chu" ? n * n / (2.0 * length) : n / (2 * PI));
    }
    return code;
}

Spreader::Spreader(const std::string& name, uint32_t length)
    : m_length(length),
      m_isIdentity(name == "none"),
      m_isChirp(name == "chu" && length % 2 == 0)
{
    std::vector<Complex> code = GetSpreadingCode(name, length);
    for (Complex& factor : code)
    {
        factor /= static_cast<float>(length);
    }
    std::vector<Complex> column(length);
    Fft(FftDirection::FORWARD, length, 1, code.data(), column.data());
    std::transform(column.begin(), column.end(), std::back_inserter(m_shares), Power);
    if (!m_isChirp)
    {
        m_despread.after = Conjugate(code);
        m_spread.after = std::move(code);
        return;
    }
    // B[k][i] = column[k] exp(j 2 pi k i / N) exp(-j pi (i^2 + 2 i) / N): one transform does.
    for (uint32_t i = 0; i < length; ++i)
    {
        m_spread.before.push_back(Phasor(-(i + 2.0) * i / (2.0 * length)));
    }
    m_spread.after = std::move(column);
    m_despread = {Conjugate(m_spread.after), Conjugate(m_spread.before)};
}

void
Spreader::Spread(Complex* rows, size_t count)
{
    Apply(m_spread, true, rows, count);
}

void
Spreader::Despread(Complex* rows, size_t count)
{
    Apply(m_despread, false, rows, count);
}

void
Spreader::Apply(const Steps& steps, bool forward, Complex* rows, size_t count)
{
    if (m_isIdentity)
    {
        return;
    }
    m_scratch.resize(std::max(m_scratch.size(), count * m_length));
    Complex* scratch = m_scratch.data();
    const auto multiply = [&, kernel = GetKernels().multiply](const Complex* in,
                                                              const std::vector<Complex>& factors,
                                                              Complex* out) {
        for (size_t first = 0; first < count * m_length; first += m_length)
        {
            kernel(in + first, factors.data(), out + first, m_length);
        }
    };
    if (m_isChirp)
    {
        multiply(rows, steps.before, rows);
        Fft(forward ? FftDirection::INVERSE : FftDirection::FORWARD,
            m_length,
            count,
            rows,
            scratch);
        multiply(scratch, steps.after, rows);
        return;
    }
    Fft(FftDirection::INVERSE, m_length, count, rows, scratch);
    multiply(scratch, steps.after, scratch);
    Fft(FftDirection::FORWARD, m_length, count, scratch, rows);
}

void
Spreader::Average(const float* values, float* means) const
{
    if (m_isIdentity)
    {
        std::copy_n(values, m_length, means);
        return;
    }
    if (m_isChirp)
    {
        const double sum = std::accumulate(values, values + m_length, 0.0);
        std::fill_n(means, m_length, static_cast<float>(sum / static_cast<double>(m_length)));
        return;
    }
    // Summed directly: a transform would lose the small values beside a deep fade's large one.
    std::fill_n(means, m_length, 0.0F);
    for (size_t k = 0; k < m_length; ++k)
    {
        const float share = m_shares[k];
        for (size_t i = 0; i < m_length - k; ++i)
        {
            means[i] += share * values[i + k];
        }
        for (size_t i = 0; i < k; ++i)
        {
            means[m_length - k + i] += share * values[i];
        }
    }
}

} // namespace ns3::codedofdm

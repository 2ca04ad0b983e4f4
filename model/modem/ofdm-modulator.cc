// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-modulator.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t BATCH_SYMBOLS = 16;

} // namespace

OfdmModulator::OfdmModulator(const SymbolFormat& format,
                             double advanceSamples,
                             uint32_t oversampling)
    : m_size(oversampling * format.fftSize),
      m_guard(oversampling * format.guardSamples),
      m_stride(oversampling * format.strideSamples),
      m_scale(1 / std::sqrt(static_cast<float>(format.fftSize)) / static_cast<float>(oversampling)),
      m_row(format.tones.size()),
      m_fftIn(BATCH_SYMBOLS * m_size),
      m_fftOut(m_fftIn.size())
{
    for (const int tone : format.tones)
    {
        m_bins.push_back(GetBin(tone, m_size));
        m_weights.push_back(Phasor(tone * advanceSamples / format.fftSize) /
                            std::sqrt(static_cast<float>(format.fftSize)));
    }
}

void
OfdmModulator::Modulate(const Complex* rows, size_t symbols, Complex* samples)
{
    const size_t tones = m_bins.size();
    const Kernels& kernels = GetKernels();
    std::fill_n(m_fftIn.begin(), std::min(BATCH_SYMBOLS, symbols) * m_size, Complex());
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        for (size_t s = 0; s < count; ++s)
        {
            kernels.multiply(rows + (first + s) * tones, m_weights.data(), m_row.data(), tones);
            for (size_t t = 0; t < tones; ++t)
            {
                m_fftIn[s * m_size + m_bins[t]] = m_row[t];
            }
        }
        Fft(FftDirection::INVERSE, m_size, count, m_fftIn.data(), m_fftOut.data());
        for (size_t s = 0; s < count; ++s)
        {
            const Complex* body = m_fftOut.data() + s * m_size;
            Complex* out = samples + (first + s) * m_stride;
            const size_t part = m_guard % m_size;
            std::transform(body + m_size - part, body + m_size, out, out, std::plus<>());
            for (size_t start = part; start <= m_guard; start += m_size)
            {
                std::transform(body, body + m_size, out + start, out + start, std::plus<>());
            }
        }
    }
}

void
OfdmModulator::Demodulate(const Complex* samples, size_t symbols, double cfo, Complex* rows)
{

    const Kernels& kernels = GetKernels();
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        for (size_t s = 0; s < count; ++s)
        {
            const size_t start = (first + s) * m_stride + m_guard;
            const Complex* window = samples + start;
            const Complex gain = cfo == 0 ? m_scale
                                          : m_scale * Phasor(-cfo * static_cast<double>(start) /
                                                             static_cast<double>(m_size));
            kernels.combine(&window, &gain, nullptr, 1, m_fftIn.data() + s * m_size, m_size);
        }
        Fft(FftDirection::FORWARD, m_size, count, m_fftIn.data(), m_fftOut.data());
        for (size_t s = 0; s < count; ++s)
        {
            for (const size_t bin : m_bins)
            {
                *rows++ = m_fftOut[s * m_size + bin];
            }
        }
    }
}

void
DelayTones(Complex* values, const std::vector<int>& tones, uint32_t fftSize, double delaySamples)
{
    const double radians = -2 * PI * delaySamples / fftSize;
    const std::complex<double> step = std::polar(1.0, radians);
    std::complex<double> turn;
    for (size_t t = 0; t < tones.size(); ++t)
    {
        turn = t > 0 && tones[t] == tones[t - 1] + 1 ? turn * step
                                                     : std::polar(1.0, radians * tones[t]);
        values[t] *= Complex(turn);
    }
}

void
TurnSamples(Complex* samples, size_t count, double turnsPerSample, double origin)
{
    constexpr size_t BLOCK = 64;
    std::array<Complex, BLOCK> ramp;
    std::array<Complex, BLOCK> turns;
    for (size_t n = 0; n < BLOCK && turnsPerSample != 0; ++n)
    {
        ramp[n] = Phasor(turnsPerSample * static_cast<double>(n));
    }
    const Complex* row = ramp.data();
    const Kernels& kernels = GetKernels();
    for (size_t first = 0; first < count && turnsPerSample != 0; first += BLOCK)
    {
        const size_t length = std::min(BLOCK, count - first);
        const Complex start = Phasor(turnsPerSample * (static_cast<double>(first) - origin));
        kernels.combine(&row, &start, nullptr, 1, turns.data(), length);
        kernels.multiply(samples + first, turns.data(), samples + first, length);
    }
}

} // namespace ns3::codedofdm

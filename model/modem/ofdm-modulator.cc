// SPDX-License-Identifier: GPL-2.0-only

#include "ofdm-modulator.h"

#include "../base/zero-fill-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t BATCH_SYMBOLS = 16;
/** Up to this size, FFTW is quicker on spectra that lie side by side. */
constexpr size_t MOST_COLUMN_POINTS = 64;

} // namespace

OfdmModulator::OfdmModulator(const SymbolFormat& format,
                             double advanceSamples,
                             uint32_t oversampling)
    : m_size(oversampling * format.fftSize),
      m_guard(oversampling * format.guardSamples),
      m_stride(oversampling * format.strideSamples),
      m_scale(1 / std::sqrt(static_cast<float>(format.fftSize)) / static_cast<float>(oversampling)),
      m_fftIn(BATCH_SYMBOLS * m_size),
      m_fftOut(m_fftIn.size())
{
    for (const int tone : format.tones)
    {
        m_bins.push_back(GetBin(tone, m_size));
        m_weights.push_back(Phasor(tone * advanceSamples / format.fftSize) /
                            std::sqrt(static_cast<float>(format.fftSize)));
        if (format.rotatesSubchannels)
        {
            const Complex turn =
                GetSubchannelRotation((tone + format.fftSize / 2) / 64, format.fftSize / 64);
            m_weights.back() *= turn;
            m_turnsBack.push_back(std::conj(turn));
        }
    }
}

void
OfdmModulator::Weigh(const std::vector<float>& gains)
{
    std::transform(m_weights.begin(),
                   m_weights.end(),
                   gains.begin(),
                   m_weights.begin(),
                   std::multiplies<>());
}

void
OfdmModulator::Transform(const Complex* rows, size_t symbols)
{
    const size_t tones = m_bins.size();
    const size_t* bins = m_bins.data();
    const Kernels& kernels = GetKernels();
    const bool isByBin = m_size <= MOST_COLUMN_POINTS;
    m_spectra.resize(std::max(m_spectra.size(), (isByBin ? BATCH_SYMBOLS : symbols) * m_size));
    for (size_t s = 0; s < symbols; ++s)
    {
        kernels.multiply(rows + s * tones, m_weights.data(), &m_fftIn[s * tones], tones);
    }
    if (isByBin)
    {
        // Whole groups of four. What a short batch leaves in the last is transformed, and not read.
        const size_t columns = 4 * DivideRoundingUp(symbols, 4);
        for (size_t s = 0; s < columns; s += 4)
        {
            const Complex* value = &m_fftIn[s * tones];
            Complex* spectra = &m_spectra[s];
            for (size_t t = 0; t < tones; ++t, ++value)
            {
                std::array<uint64_t, 4> four{};
#pragma GCC unroll 4
                for (size_t i = 0; i < four.size(); ++i)
                {
                    std::memcpy(&four[i], value + i * tones, sizeof(Complex));
                }
                std::memcpy(static_cast<void*>(spectra + bins[t] * BATCH_SYMBOLS),
                            four.data(),
                            sizeof four);
            }
        }
        FftOfColumns(FftDirection::INVERSE,
                     m_size,
                     columns,
                     BATCH_SYMBOLS,
                     m_spectra.data(),
                     m_fftOut.data());
        return;
    }
    for (size_t s = 0; s < symbols; ++s)
    {
        const Complex* row = &m_fftIn[s * tones];
        Complex* spectrum = &m_spectra[s * m_size];
#pragma GCC unroll 4
        for (size_t t = 0; t < tones; ++t)
        {
            std::memcpy(spectrum + bins[t], row + t, sizeof(Complex));
        }
    }
    Fft(FftDirection::INVERSE, m_size, symbols, m_spectra.data(), m_fftOut.data());
}

Complex*
OfdmModulator::Write(const Complex* rows, size_t symbols, Complex* samples)
{
    const size_t length = symbols == 0 ? 0 : (symbols - 1) * m_stride + m_guard + m_size;
    if (m_stride != m_guard + m_size || m_guard > m_size)
    {
        FillZeros(samples, length);
        Modulate(rows, symbols, samples);
        return samples + length;
    }
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        Transform(rows + first * m_bins.size(), count);
        for (size_t s = 0; s < count; ++s)
        {
            const Complex* body = &m_fftOut[s * m_size];
            samples = std::copy_n(body + m_size - m_guard, m_guard, samples);
            samples = std::copy_n(body, m_size, samples);
        }
    }
    return samples;
}

void
OfdmModulator::Modulate(const Complex* rows, size_t symbols, Complex* samples)
{
    for (size_t first = 0; first < symbols; first += BATCH_SYMBOLS)
    {
        const size_t count = std::min(BATCH_SYMBOLS, symbols - first);
        Transform(rows + first * m_bins.size(), count);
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
            const Complex* spectrum = &m_fftOut[s * m_size];
#pragma GCC unroll 4
            for (const size_t bin : m_bins)
            {
                std::memcpy(rows++, spectrum + bin, sizeof(Complex));
            }
            if (const size_t tones = m_turnsBack.size(); tones > 0)
            {
                kernels.multiply(rows - tones, m_turnsBack.data(), rows - tones, tones);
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
    if (turnsPerSample == 0)
    {
        return;
    }
    // Products in double precision stay exact, and cost far less than a sine each.
    const auto getTurn = [turnsPerSample](double time) {
        return std::polar(1.0, 2 * PI * turnsPerSample * time);
    };
    constexpr size_t BLOCK = 128;
    constexpr size_t FINE = 16;
    const Kernels& kernels = GetKernels();
    alignas(64) std::array<Complex, BLOCK> ramp;
    alignas(64) std::array<Complex, BLOCK> turns;
    const std::complex<double> fineStep = getTurn(1);
    std::complex<double> coarseStep = 1;
    for (size_t n = 0; n < FINE; ++n, coarseStep *= fineStep)
    {
        turns[n] = coarseStep;
    }
    std::complex<double> step = 1;
    for (size_t n = 0; n < std::min(BLOCK, count); n += FINE, step *= coarseStep)
    {
        const Complex* fine = turns.data();
        const Complex start(step);
        kernels.combine(&fine, &start, nullptr, 1, &ramp[n], FINE);
    }
    const Complex* row = ramp.data();
    std::complex<double> turn = getTurn(-origin);
    for (size_t first = 0; first < count; first += BLOCK, turn *= step)
    {
        const size_t length = std::min(BLOCK, count - first);
        const Complex start(turn);
        kernels.combine(&row, &start, nullptr, 1, turns.data(), length);
        kernels.multiply(samples + first, turns.data(), samples + first, length);
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "band-interference.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <map>

namespace ns3::codedofdm
{
namespace
{

/** The autocorrelation of the receiver's window, folded into one FFT. */
const std::vector<Complex>&
GetLagWindow(const SymbolFormat& format)
{
    thread_local std::map<std::pair<uint32_t, bool>, std::vector<Complex>> known;
    std::vector<Complex>& weights = known[{format.fftSize, format.hasPairs}];
    const auto getWeight = [&format](double lag) {
        const double angle = PI * std::abs(lag);
        const double flat = 1 - std::abs(lag);
        const double own = angle == 0 ? 1 : std::sin(angle) / angle;
        // A pair's difference is a sine window, centred between its tones.
        return format.hasPairs
                   ? static_cast<float>(own * (flat * std::cos(angle) +
                                               std::sin(angle) / (format.fftSize *
                                                                  std::tan(PI / format.fftSize)))) *
                         Phasor(-lag / 2)
                   : Complex(static_cast<float>(own * flat));
    };
    for (size_t m = weights.size(); m < format.fftSize; ++m)
    {
        const double lag = static_cast<double>(m) / format.fftSize;
        weights.push_back(getWeight(lag) + getWeight(lag - 1));
    }
    return weights;
}

/** Symbols that overlap share the power. */
float
GetSymbolShare(const SymbolFormat& format)
{
    return std::min(1.0F,
                    static_cast<float>(format.strideSamples) / static_cast<float>(format.fftSize));
}

/** What a tone, or a pair, of unit power leaves on one that lies so many bins above it. */
std::vector<float>
GetInStepLeakage(const SymbolFormat& format, double cfo, ptrdiff_t delay)
{
    const auto size = static_cast<ptrdiff_t>(format.fftSize);
    const auto guard = static_cast<ptrdiff_t>(format.guardSamples);
    const auto stride = static_cast<ptrdiff_t>(format.strideSamples);
    // A pair's difference has the noise of two tones.
    const float scale =
        GetSymbolShare(format) / static_cast<float>(size * size * format.GetTonesPerValue());
    std::vector<float> leakage(size);
    std::vector<Complex> window(size);
    std::vector<Complex> bins(size);
    // Each symbol that reaches into the window, by where its prefix ends.
    for (ptrdiff_t start = (delay % stride + stride) % stride - (size / stride + 1) * stride;
         start - guard < size;
         start += stride)
    {
        const ptrdiff_t first = std::max<ptrdiff_t>(start - guard, 0);
        const ptrdiff_t end = std::min(start + size, size);
        if (first >= end)
        {
            continue;
        }
        std::fill(window.begin(), window.end(), 0);
        std::fill(window.begin() + first, window.begin() + end, 1);
        if (format.hasPairs)
        {
            std::vector<Complex> turns(size, 1);
            TurnSamples(turns.data(), turns.size(), 1.0 / size, 0);
            const Complex late = Phasor(-1.0 * start / size);
            for (ptrdiff_t n = first; n < end; ++n)
            {
                window[n] = (1.0F - late * turns[n]) * (1.0F - std::conj(turns[n]));
            }
        }
        TurnSamples(window.data(), window.size(), cfo / size, 0);
        Fft(FftDirection::FORWARD, size, 1, window.data(), bins.data());
        for (ptrdiff_t bin = 0; bin < size; ++bin)
        {
            leakage[bin] += scale * Power(bins[bin]);
        }
    }
    return leakage;
}

} // namespace

BandInterference::BandInterference(const SymbolFormat& format,
                                   std::vector<float> powers,
                                   double firstSample,
                                   double endSample)
    : m_powers(std::move(powers)),
      m_first(firstSample),
      m_end(endSample)
{
    const size_t size = format.fftSize;
    Require(m_powers.size() == size &&
                std::all_of(m_powers.begin(),
                            m_powers.end(),
                            [](float power) { return power >= 0 && std::isfinite(power); }),
            "an interferer needs a finite power from 0 for each of the FFT's bins");
    // Its autocorrelation times the window's, and back.
    std::vector<Complex> bins(size);
    std::vector<Complex> lags(size);
    for (size_t i = 0; i < size; ++i)
    {
        bins[GetBin(static_cast<int>(i) - static_cast<int>(size / 2), size)] =
            m_powers[i] / static_cast<float>(size);
    }
    Fft(FftDirection::INVERSE, size, 1, bins.data(), lags.data());
    GetKernels().multiply(lags.data(), GetLagWindow(format).data(), lags.data(), size);
    Fft(FftDirection::FORWARD, size, 1, lags.data(), bins.data());
    m_toneNoise.reserve(format.tones.size());
    for (size_t t = 0; t < format.tones.size(); ++t)
    {
        m_toneNoise.push_back(
            std::max(0.0F,
                     bins[GetBin(format.tones[t - t % format.GetTonesPerValue()], size)].real()));
    }
}

BandInterference::BandInterference(const SymbolFormat& format, InStepSignal signal)
    : m_first(-HUGE_VAL),
      m_end(HUGE_VAL)
{
    const auto half = static_cast<int>(format.fftSize / 2);
    const size_t step = format.GetTonesPerValue();
    Require(signal.powers.size() == signal.tones.size() && signal.tones.size() % step == 0 &&
                std::all_of(signal.tones.begin(),
                            signal.tones.end(),
                            [half](int tone) { return tone >= -half && tone < half; }),
            "an interferer needs a power for each of its tones, which must lie in the FFT");
    const std::vector<float> leakage = GetInStepLeakage(format, signal.cfo, signal.delaySamples);
    for (size_t t = 0; t < format.tones.size(); t += step)
    {
        float noise = 0;
        for (size_t i = 0; i < signal.tones.size(); i += step)
        {
            noise += signal.powers[i] *
                     leakage[GetBin(format.tones[t] - signal.tones[i], format.fftSize)];
        }
        m_toneNoise.insert(m_toneNoise.end(), step, noise);
    }
    SymbolFormat sent = format;
    sent.tones = signal.tones;
    m_inStep =
        std::make_shared<const std::pair<SymbolFormat, InStepSignal>>(sent, std::move(signal));
}

void
BandInterference::AddSymbolsTo(Complex* samples, size_t count, size_t origin, Random& random) const
{
    const auto& [format, signal] = *m_inStep;
    // From the end of the preamble, in which the stations share their tones and do no harm.
    const size_t lead = format.fftSize / format.strideSamples;
    const size_t symbols = lead + (count - std::min(count, origin)) / format.strideSamples + 2;
    std::vector<Complex> rows(symbols * signal.tones.size());
    for (size_t i = 0; i < rows.size(); ++i)
    {
        const bool isSecond = i % format.GetTonesPerValue() == 1;
        rows[i] = isSecond
                      ? -rows[i - 1]
                      : std::sqrt(GetSymbolShare(format) * signal.powers[i % signal.tones.size()]) *
                            Phasor(random.GetIndex(4) / 4.0);
    }
    std::vector<Complex> sent(symbols * format.strideSamples + format.fftSize +
                              format.guardSamples);
    OfdmModulator(format).Modulate(rows.data(), symbols, sent.data());
    TurnSamples(sent.data(), sent.size(), signal.cfo / format.fftSize, 0);
    const ptrdiff_t skipped =
        static_cast<ptrdiff_t>(lead * format.strideSamples) - signal.delaySamples;
    for (size_t n = origin; n < count; ++n)
    {
        const auto place = static_cast<size_t>(skipped + static_cast<ptrdiff_t>(n - origin));
        samples[n] += place < sent.size() ? sent[place] : 0;
    }
}

double
BandInterference::GetCover(double first, double end) const
{
    return std::max(0.0, std::min(end, m_end) - std::max(first, m_first)) / (end - first);
}

double
BandInterference::GetMiddle(double first, double end) const
{
    return (std::clamp(m_first, first, end) + std::clamp(m_end, first, end)) / 2;
}

void
BandInterference::Skip(double samples)
{
    m_first -= std::clamp(m_first, 0.0, samples);
    m_end -= std::clamp(m_end, 0.0, samples);
}

void
BandInterference::AddTo(Complex* samples, size_t count, size_t origin, Random& random) const
{
    if (m_inStep)
    {
        AddSymbolsTo(samples, count, origin, random);
        return;
    }
    const auto place = [&](double sample) {
        return static_cast<size_t>(
            std::clamp(sample + static_cast<double>(origin), 0.0, static_cast<double>(count)));
    };
    const size_t first = place(m_first);
    const size_t length = place(m_end) - std::min(first, place(m_end));
    if (length == 0)
    {
        return;
    }
    // One transform, with a power of two of lines in each spacing.
    const size_t size = m_powers.size();
    size_t lines = 8;
    while (lines * size < length)
    {
        lines *= 2;
    }
    std::vector<Complex> spectrum(lines * size);
    random.AddNoise(spectrum.data(), spectrum.size(), 1 / static_cast<float>(spectrum.size()));
    for (size_t line = 0; line < spectrum.size(); line += lines / 2)
    {
        const float gain = std::sqrt(m_powers[((line + lines / 2) / lines + size / 2) % size]);
        std::for_each_n(&spectrum[line], lines / 2, [gain](Complex& value) { value *= gain; });
    }
    std::vector<Complex> signal(spectrum.size());
    Fft(FftDirection::INVERSE, spectrum.size(), 1, spectrum.data(), signal.data());
    std::transform(signal.data(),
                   signal.data() + length,
                   samples + first,
                   samples + first,
                   std::plus<>());
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "band-interference.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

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
    for (size_t m = 0; m < size; ++m)
    {
        const double lag = static_cast<double>(m) / static_cast<double>(size);
        lags[m] *= getWeight(lag) + getWeight(lag - 1);
    }
    Fft(FftDirection::FORWARD, size, 1, lags.data(), bins.data());
    for (size_t t = 0; t < format.tones.size(); ++t)
    {
        m_toneNoise.push_back(
            std::max(0.0F,
                     bins[GetBin(format.tones[format.hasPairs ? t - t % 2 : t], size)].real()));
    }
}

double
BandInterference::GetCover(double first, double end) const
{
    return std::max(0.0, std::min(end, m_end) - std::max(first, m_first)) / (end - first);
}

void
BandInterference::AddTo(Complex* samples, size_t count, size_t origin, Random& random) const
{
    const auto place = [&](double sample) {
        return static_cast<size_t>(
            std::clamp(sample + static_cast<double>(origin), 0.0, static_cast<double>(count)));
    };
    const size_t first = place(m_first);
    const size_t length = place(m_end) - std::min(first, place(m_end));
    // One transform, with a power of two of lines in each spacing.
    const size_t size = m_powers.size();
    size_t lines = 8;
    while (lines * size < length)
    {
        lines *= 2;
    }
    std::vector<Complex> spectrum(lines * size);
    random.AddNoise(spectrum.data(), spectrum.size(), 1 / static_cast<float>(spectrum.size()));
    for (size_t line = 0; line < spectrum.size(); ++line)
    {
        spectrum[line] *= std::sqrt(m_powers[((line + lines / 2) / lines + size / 2) % size]);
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

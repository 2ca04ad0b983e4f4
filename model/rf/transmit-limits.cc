// SPDX-License-Identifier: GPL-2.0-only

#include "transmit-limits.h"

#include "radio-impairment.h"

#include "ns3/batch-fft.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

/** Welch's estimate under a Hann window, whose noise bandwidth is 1.5 bins: 117 kHz at 20 MHz. */
std::vector<double>
EstimateDensity(const std::vector<Complex>& signal, double sampleRateHz)
{
    // A bin must stay narrower than the mask's first slope, of 1 MHz.
    const size_t size = (sampleRateHz > 160e6 ? 512 : 256) * size_t{RADIO_OVERSAMPLING};
    std::vector<float> window(size);
    for (size_t n = 0; n < size; ++n)
    {
        window[n] = 1 - Phasor(static_cast<double>(n) / static_cast<double>(size)).real();
    }
    std::vector<double> density(size);
    std::vector<Complex> part(size);
    std::vector<Complex> spectrum(size);
    for (size_t first = 0; first + size <= signal.size(); first += size / 2)
    {
        std::transform(window.begin(),
                       window.end(),
                       &signal[first],
                       part.begin(),
                       std::multiplies<>());
        Fft(FftDirection::FORWARD, size, 1, part.data(), spectrum.data());
        for (size_t k = 0; k < size; ++k)
        {
            density[k] += Power(spectrum[k]);
        }
    }
    return density;
}

/** Offsets from the carrier, as shares of the width, each with the mask's level there. */
std::vector<std::pair<double, double>>
GetMaskCorners(const Numerology& numerology)
{
    const OfdmStandard& standard = numerology.GetRules();
    const double widthMhz =
        numerology.standard != nullptr ? std::max(numerology.sampleRateHz / 1e6, 20.0) : 20;
    const auto plan =
        std::find_if(standard.plans.begin(), standard.plans.end(), [widthMhz](const auto& known) {
            return known.widthMhz == widthMhz;
        });
    std::vector<std::pair<double, double>> corners{{0.5 - plan->maskInsetMhz / widthMhz, 0}};
    for (const auto& [widths, offsetMhz, levelDb] : standard.mask)
    {
        corners.emplace_back(widths + offsetMhz / widthMhz, levelDb);
    }
    corners.emplace_back(RADIO_OVERSAMPLING / 2.0, corners.back().second);
    return corners;
}

} // namespace

double
GetBandEdge(const Numerology& numerology)
{
    const std::vector<int> tones = numerology.GetOccupiedTones();
    return (std::max(-tones.front(), tones.back()) + 0.5) / numerology.fftSize;
}

double
GetEvmLimitDb(unsigned bitsPerPoint, double codeRate)
{
    // By the data bits in a point.
    constexpr std::array<std::pair<double, double>, 12> LIMITS{{{0.5, -5},
                                                                {0.75, -8},
                                                                {1, -10},
                                                                {1.5, -13},
                                                                {2, -16},
                                                                {3, -19},
                                                                {4, -22},
                                                                {4.5, -25},
                                                                {5, -27},
                                                                {6, -30},
                                                                {20.0 / 3, -32},
                                                                {25.0 / 3, -35}}};
    for (const auto& [bits, limitDb] : LIMITS)
    {
        if (bitsPerPoint * codeRate <= bits + 1e-9)
        {
            return limitDb;
        }
    }
    return -38;
}

double
MeasureMaskMarginDb(const std::vector<Complex>& signal, const Numerology& numerology)
{
    const std::vector<double> density = EstimateDensity(signal, numerology.sampleRateHz);
    const auto size = static_cast<int>(density.size());
    const std::vector<std::pair<double, double>> corners = GetMaskCorners(numerology);
    const double peak = *std::max_element(density.begin(), density.end());
    double marginDb = HUGE_VAL;
    for (int bin = -size / 2; bin < size / 2; ++bin)
    {
        // The first slope starts at the peak, where no margin can be, so it counts only if missed.
        const double offset = std::abs(bin) * static_cast<double>(RADIO_OVERSAMPLING) / size;
        for (size_t i = 1; i < corners.size(); ++i)
        {
            const auto [from, fromDb] = corners[i - 1];
            const auto [to, toDb] = corners[i];
            const double maskDb = fromDb + (toDb - fromDb) * (offset - from) / (to - from);
            const double roomDb =
                maskDb - ToDb(density[GetBin(bin, density.size())] / peak + 1e-20);
            if (offset >= from && offset <= to && (i > 1 || roomDb < 0))
            {
                marginDb = std::min(marginDb, roomDb);
            }
        }
    }
    return marginDb;
}

} // namespace ns3::codedofdm

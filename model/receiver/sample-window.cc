// SPDX-License-Identifier: GPL-2.0-only

#include "sample-window.h"

#include "../base/zero-fill-impl.h"

#include "ns3/ofdm-modulator.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

/** The filters' ringing this far from a symbol's edge, where it is an eighth of a sample's energy.
 */
double
GetRinging(double samples)
{
    const auto ring = [](double distance) { return 0.125 * std::exp(-1.2 * distance); };
    // A profile that was estimated lies on whole samples.
    static const auto wholes = [&ring] {
        std::array<double, 64> values{};
        for (size_t i = 0; i < values.size(); ++i)
        {
            values[i] = ring(static_cast<double>(i));
        }
        return values;
    }();
    const bool isWhole = samples < wholes.size() && samples == static_cast<int>(samples);
    return isWhole ? wholes[static_cast<size_t>(samples)] : ring(samples);
}

} // namespace

void
SampleSpan::Copy(ptrdiff_t first, size_t length, std::vector<Complex>& out) const
{
    out.resize(antennas * length);
    const ptrdiff_t from = std::max<ptrdiff_t>(first, 0);
    const ptrdiff_t to =
        std::min(first + static_cast<ptrdiff_t>(length), static_cast<ptrdiff_t>(count));
    FillZeros(out.data(), to - from == static_cast<ptrdiff_t>(length) ? 0 : out.size());
    for (size_t i = 0; i < antennas && from < to; ++i)
    {
        std::copy(samples + i * count + from,
                  samples + i * count + to,
                  &out[i * length] + (from - first));
    }
}

void
SampleSpan::Copy(ptrdiff_t first,
                 size_t length,
                 double turnsPerSample,
                 double origin,
                 std::vector<Complex>& out) const
{
    Copy(first, length, out);
    for (size_t i = 0; i < antennas; ++i)
    {
        TurnSamples(&out[i * length], length, -turnsPerSample, origin);
    }
}

std::complex<double>
Correlate(const Complex* a, const Complex* b, size_t count)
{
    Complex sum;
    for (size_t n = 0; n < count; ++n)
    {
        sum += a[n] * std::conj(b[n]);
    }
    return sum;
}

double
GetEnergy(const Complex* values, size_t count)
{
    float power = 0;
    Complex square;
    GetKernels().moments(values, count, &power, &square);
    return power;
}

double
GetIsiShare(double delaySamples, const SymbolFormat& format)
{
    // How far the path lies outside the prefix; below zero inside it.
    const double past = std::max(-delaySamples, delaySamples - format.guardSamples);
    const double share = std::clamp(past / format.fftSize, 0.0, 1.0);
    if (format.hasPairs)
    {
        // The integral of the window's sin^2 against that of the two symbols' ends.
        const double angle = 2 * PI * share;
        return std::min(1.0, share * (2 + std::cos(angle)) - 3 * std::sin(angle) / (2 * PI));
    }
    // The other symbol is there and the wanted one is missing.
    return share * (2 - share) + GetRinging(std::abs(past)) / format.fftSize;
}

double
GetCentroid(const std::vector<std::pair<double, double>>& profile)
{
    double sum = 1e-300;
    double moment = 0;
    for (const auto& [delay, power] : profile)
    {
        sum += power;
        moment += power * delay;
    }
    return moment / sum;
}

int
ChooseWindowDelay(const std::vector<std::pair<double, double>>& profile, const SymbolFormat& format)
{
    return ChooseWindowDelay(GetCentroid(profile), format, [&](int start) {
        double isi = 0;
        for (const auto& [delay, power] : profile)
        {
            isi += power * GetIsiShare(delay - start, format);
        }
        return isi;
    });
}

int
ChooseWindowDelay(double centroid,
                  const SymbolFormat& format,
                  const std::function<double(int)>& getIsi)
{
    const auto centre = static_cast<int>(std::lround(centroid));
    const auto guard = static_cast<int>(format.guardSamples);
    if (format.hasPairs)
    {
        return centre - guard / 2;
    }
    std::pair<double, int> best{HUGE_VAL, centre};
    for (int start = centre - guard; start <= centre; start += 1 + guard / 32)
    {
        best = std::min(best, {getIsi(start), start});
    }
    return best.second;
}

} // namespace ns3::codedofdm

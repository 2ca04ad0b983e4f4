// SPDX-License-Identifier: GPL-2.0-only

#include "sample-window.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

void
SampleSpan::Copy(ptrdiff_t first, size_t length, std::vector<Complex>& out) const
{
    out.assign(length, 0);
    const ptrdiff_t from = std::max<ptrdiff_t>(first, 0);
    const ptrdiff_t to =
        std::min(first + static_cast<ptrdiff_t>(length), static_cast<ptrdiff_t>(count));
    if (from < to)
    {
        std::copy(samples + from, samples + to, out.begin() + (from - first));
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

int
ChooseWindowDelay(const std::vector<std::pair<double, double>>& profile, const SymbolFormat& format)
{
    double sum = 1e-300;
    double moment = 0;
    for (const auto& [delay, power] : profile)
    {
        sum += power;
        moment += power * delay;
    }
    const auto centre = static_cast<int>(std::lround(moment / sum));
    const auto guard = static_cast<int>(format.guardSamples);
    if (format.hasPairs)
    {
        return centre - guard / 2;
    }
    // ISI grows with a path's distance past either end of the prefix. The filters' ringing makes it
    // set in a few samples before.
    const auto getHarm = [](double past) {
        return std::max(past, 0.0) + 0.1 / std::pow(1 + 0.25 * past * past, 2);
    };
    std::pair<double, int> best{HUGE_VAL, centre};
    for (int start = centre - guard; start <= centre; start += 1 + guard / 32)
    {
        double harm = 0;
        for (const auto& [delay, power] : profile)
        {
            harm += power * (getHarm(start - delay) + getHarm(delay - start - guard));
        }
        best = std::min(best, {harm, start});
    }
    return best.second;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TYPES_H
#define CODED_OFDM_TYPES_H

#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codedofdm
{

constexpr const char* MODULE_VERSION = "1.0.0";

/** A sample, or the value on a subcarrier. Rounding lies about 130 dB below the signal. */
using Complex = std::complex<float>;

/** The bits of one constellation point. The first bit sent is bit 0. */
using Label = uint16_t;

constexpr double PI = 3.14159265358979323846;

inline double
FromDb(double db)
{
    return std::pow(10.0, db / 10);
}

inline double
ToDb(double ratio)
{
    return 10 * std::log10(ratio);
}

/** exp(j 2 pi turns) */
inline Complex
Phasor(double turns)
{
    return Complex(std::polar(1.0, 2 * PI * (turns - std::floor(turns))));
}

/** |z|^2. std::norm may take a square root on the way. */
inline float
Power(Complex z)
{
    return z.real() * z.real() + z.imag() * z.imag();
}

constexpr size_t
DivideRoundingUp(size_t count, size_t unit)
{
    return (count + unit - 1) / unit;
}

/** What the function gives for each item, in order. */
template <typename Items, typename Function>
auto
MapEach(const Items& items, Function function)
{
    std::vector<std::decay_t<decltype(function(*std::begin(items)))>> results;
    for (const auto& item : items)
    {
        results.push_back(function(item));
    }
    return results;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TYPES_H

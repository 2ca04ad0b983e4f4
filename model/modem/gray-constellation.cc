// SPDX-License-Identifier: GPL-2.0-only

#include "gray-constellation.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>
#include <functional>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned PSK_POINTS = 8;

/** The Gray code of a level or phase, with its most significant bit first on the air. */
Label
GetGrayLabel(unsigned index, unsigned bits)
{
    const unsigned gray = index ^ (index >> 1);
    unsigned label = 0;
    for (unsigned bit = 0; bit < bits; ++bit)
    {
        label |= ((gray >> (bits - 1 - bit)) & 1) << bit;
    }
    return static_cast<Label>(label);
}

Label
DecideAxis(float x, unsigned bits)
{
    unsigned label = 0;
    for (unsigned bit = 0; bit < bits; ++bit)
    {
        label |= static_cast<unsigned>(x > 0) << bit;
        x = static_cast<float>(1U << (bits - 1 - bit)) - std::abs(x);
    }
    return static_cast<Label>(label);
}

std::array<float, PSK_POINTS>
Correlate(Complex point, const std::vector<Complex>& points)
{
    std::array<float, PSK_POINTS> scores{};
    for (unsigned label = 0; label < PSK_POINTS; ++label)
    {
        scores[label] = (point * std::conj(points[label])).real();
    }
    return scores;
}

} // namespace

Constellation::Constellation(std::string name, unsigned bits)
    : m_name(std::move(name)),
      m_bits(bits),
      m_points(size_t{1} << bits)
{
    if (IsReal())
    {
        m_points = {-1.0F, 1.0F};
        return;
    }
    if (!IsSeparable())
    {
        for (unsigned i = 0; i < PSK_POINTS; ++i)
        {
            m_points[GetGrayLabel(i, bits)] = Phasor(static_cast<double>(i) / PSK_POINTS);
        }
        return;
    }
    const unsigned axisBits = bits / 2;
    const unsigned levels = 1U << axisBits;
    m_levelUnit = std::sqrt(1.5F / static_cast<float>(levels * levels - 1));
    const auto getLevel = [&](unsigned i) {
        return (static_cast<float>(2 * i + 1) - static_cast<float>(levels)) * m_levelUnit;
    };
    for (unsigned i = 0; i < levels; ++i)
    {
        for (unsigned q = 0; q < levels; ++q)
        {
            m_points[GetGrayLabel(i, axisBits) | GetGrayLabel(q, axisBits) << axisBits] = {
                getLevel(i),
                getLevel(q)};
        }
    }
}

const std::vector<Constellation>&
Constellation::GetAll()
{
    static const std::vector<Constellation> all{{"bpsk", 1},
                                                {"qpsk", 2},
                                                {"8psk", 3},
                                                {"16qam", 4},
                                                {"64qam", 6},
                                                {"256qam", 8},
                                                {"1024qam", 10},
                                                {"4096qam", 12}};
    return all;
}

const Constellation&
Constellation::Get(const std::string& name)
{
    for (const auto& constellation : GetAll())
    {
        if (constellation.m_name == name)
        {
            return constellation;
        }
    }
    Refuse("modulation", name, "unknown name", "allowed: {}", Join(GetNames()));
}

std::vector<std::string>
Constellation::GetNames()
{
    return MapEach(GetAll(), std::mem_fn(&Constellation::GetName));
}

Label
Constellation::Decide(Complex point) const
{
    if (IsReal())
    {
        return DecideAxis(point.real(), 1);
    }
    if (!IsSeparable())
    {
        const auto scores = Correlate(point, m_points);
        return static_cast<Label>(std::max_element(scores.begin(), scores.end()) - scores.begin());
    }
    const unsigned axisBits = m_bits / 2;
    point /= m_levelUnit;
    return static_cast<Label>(DecideAxis(point.real(), axisBits) |
                              DecideAxis(point.imag(), axisBits) << axisBits);
}

void
Constellation::Demap(const Complex* points,
                     const float* sinrs,
                     size_t count,
                     float* llrs,
                     size_t stride) const
{
    if (IsReal())
    {
        for (size_t i = 0; i < count; ++i)
        {
            llrs[i] = 4 * points[i].real() * sinrs[i];
        }
    }
    else if (IsSeparable())
    {
        // The kernel measures distances in level units.
        constexpr size_t CHUNK = 512;
        std::array<float, CHUNK> weights; // NOLINT(cppcoreguidelines-pro-type-member-init)
        for (size_t first = 0; first < count; first += CHUNK)
        {
            const size_t size = std::min(CHUNK, count - first);
            std::transform(sinrs + first,
                           sinrs + first + size,
                           weights.begin(),
                           [unit = m_levelUnit](float sinr) { return sinr * unit * unit; });
            GetKernels().demapQam(points + first,
                                  weights.data(),
                                  size,
                                  1 / m_levelUnit,
                                  m_bits / 2,
                                  llrs + first,
                                  stride);
        }
    }
    else
    {
        for (size_t i = 0; i < count; ++i)
        {
            const auto s = Correlate(points[i], m_points);
            const float weight = 2 * sinrs[i];
            llrs[i] =
                weight * (std::max({s[1], s[3], s[5], s[7]}) - std::max({s[0], s[2], s[4], s[6]}));
            llrs[stride + i] =
                weight * (std::max({s[2], s[3], s[6], s[7]}) - std::max({s[0], s[1], s[4], s[5]}));
            llrs[2 * stride + i] =
                weight * (std::max({s[4], s[5], s[6], s[7]}) - std::max({s[0], s[1], s[2], s[3]}));
        }
    }
}

} // namespace ns3::codedofdm

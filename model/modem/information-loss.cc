// SPDX-License-Identifier: GPL-2.0-only

#include "information-loss.h"

#include "../base/made-once-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <tuple>

namespace ns3::codedofdm
{

namespace
{

// The table's index is the top of a float's bits: the exponent and five bits of the mantissa.
constexpr unsigned FRACTION_BITS = 18;
constexpr uint32_t FIRST_INDEX = (127 - 20) << (23 - FRACTION_BITS);
/** Every so many entries one is integrated, and the rest are interpolated. */
constexpr size_t KNOT_STEP = 8;

float
GetSinrAt(size_t index)
{
    const auto bits = static_cast<uint32_t>((FIRST_INDEX + index) << FRACTION_BITS);
    float sinr = 0;
    std::memcpy(&sinr, &bits, sizeof(sinr));
    return sinr;
}

/** The entry at or below an SINR, and how far it lies towards the next. */
std::pair<uint32_t, float>
Locate(float sinr, float highest)
{
    const float limited = std::max(GetSinrAt(0), std::min(sinr, highest));
    uint32_t bits = 0;
    std::memcpy(&bits, &limited, sizeof(bits));
    constexpr uint32_t UNIT = 1U << FRACTION_BITS;
    return {(bits >> FRACTION_BITS) - FIRST_INDEX, static_cast<float>(bits % UNIT) / UNIT};
}

/** As many floats as every processor works on at once. */
using LaneGroup = std::array<float, 4>;

/** A constellation, or one axis of it where the axes are independent. */
struct PointSet
{
    explicit PointSet(const Constellation& constellation)
        : isLine(constellation.IsSeparable()),
          bits(isLine ? (constellation.GetBits() + 1) / 2 : constellation.GetBits())
    {
        for (size_t label = 0; label < size_t{1} << bits; ++label)
        {
            const Complex point = constellation.GetPoints()[label];
            points.emplace_back(point.real(), isLine ? 0 : point.imag());
            reach = std::max(reach, std::abs(points.back()));
            spacing = label > 0 ? std::min(spacing, std::abs(points.back() - points[0])) : spacing;
        }
    }

    double Integrate(double sinr, double rho, unsigned bitMask) const
    {
        const double sigma = std::sqrt(0.5 / sinr);
        // The integrand turns over within sigma^2 / spacing of a decision boundary.
        const double step = std::min(sigma, 2 * sigma * sigma / spacing) / (isLine ? 8 : 2);
        const auto half = static_cast<int>((reach + 7 * sigma) / step);
        double loss = 0;
        double mass = 0;
        // Gray labels are symmetric about the origin, but for one bit that changes its value.
        for (int row = isLine ? 0 : -half; row <= (isLine ? 0 : half); ++row)
        {
            for (int column = 0; column <= half; ++column)
            {
                const std::complex<double> y((column + 0.5) * step, row * step);
                std::array<std::array<double, 2>, 8> densities{};
                for (size_t label = 0; label < points.size(); ++label)
                {
                    const std::complex<double> error = y - points[label];
                    const double exponent =
                        sinr * (error.real() * error.real() + error.imag() * error.imag());
                    const double density = exponent < 120 ? std::exp(-exponent) : 0;
                    for (unsigned bit = 0; density > 0 && bit < bits; ++bit)
                    {
                        densities[bit][(label >> bit) & 1] += density;
                    }
                }
                for (unsigned bit = 0; bit < bits; ++bit)
                {
                    if (((bitMask >> bit) & 1) != 0)
                    {
                        loss +=
                            InformationLoss::GetDensity(densities[bit][0], densities[bit][1], rho);
                        mass += (densities[bit][0] + densities[bit][1]) / 2;
                    }
                }
            }
        }
        return loss / mass;
    }

    bool isLine;
    unsigned bits;
    std::vector<std::complex<double>> points;
    double reach{0};
    double spacing{4};
};

} // namespace

double
InformationLoss::GetDensity(double zero, double one, double rho)
{
    const double larger = std::max(zero, one);
    const double ratio = std::min(zero, one) / (larger + 1e-300);
    if (std::isinf(rho) || ratio == 0)
    {
        return larger * ratio;
    }
    if (rho == 0)
    {
        return larger * ((1 + ratio) * std::log1p(ratio) - ratio * std::log(ratio)) / std::log(4.0);
    }
    return larger * (std::expm1((1 + rho) * std::log1p(std::pow(ratio, 1 / (1 + rho)))) - ratio) /
           (std::exp2(1 + rho) - 2);
}

const InformationLoss&
InformationLoss::Get(const Constellation& constellation, double rho)
{
    return Find(constellation, rho, ~0U);
}

const InformationLoss&
InformationLoss::GetOfBit(const Constellation& constellation, unsigned bit, double rho)
{
    return Find(constellation, rho, 1U << (bit % PointSet(constellation).bits));
}

const InformationLoss&
InformationLoss::Find(const Constellation& constellation, double rho, unsigned bitMask)
{
    return MakeOnce(std::tuple(&constellation, rho, bitMask),
                    [&] { return InformationLoss(constellation, rho, bitMask); });
}

InformationLoss::InformationLoss(const Constellation& constellation, double rho, unsigned bitMask)
{
    const PointSet set(constellation);
    // Far up, the loss falls as exp(-decay sinr), set by the nearest neighbours alone.
    const double decay = set.spacing * set.spacing / 4;
    double exponent = -std::log(set.Integrate(GetSinrAt(0), rho, bitMask));
    for (size_t knot = 0; exponent < 600; knot += KNOT_STEP)
    {
        const double from = GetSinrAt(knot);
        const double to = GetSinrAt(knot + KNOT_STEP);
        const double next = exponent < 12 ? -std::log(set.Integrate(to, rho, bitMask))
                                          : exponent + decay * (to - from);
        for (size_t i = knot; i < knot + KNOT_STEP; ++i)
        {
            m_losses.push_back(
                std::exp(-exponent - (next - exponent) * (GetSinrAt(i) - from) / (to - from)));
        }
        exponent = next;
    }
    m_highestSinr = GetSinrAt(m_losses.size() - 2);
}

double
InformationLoss::GetLoss(float sinr) const
{
    const auto [index, share] = Locate(sinr, m_highestSinr);
    return m_losses[index] + (m_losses[index + 1] - m_losses[index]) * share;
}

InformationLoss
InformationLoss::Reshape(double factor, double power) const
{
    InformationLoss reshaped = *this;
    for (double& loss : reshaped.m_losses)
    {
        loss = factor * std::pow(loss, power);
    }
    return reshaped;
}

double
InformationLoss::GetEffectiveSinr(const std::vector<float>& sinrs) const
{
    Require(!sinrs.empty(), "an effective SINR needs at least one subchannel");
    double sum = 0;
    float least = sinrs[0];
    float most = sinrs[0];
    for (const float sinr : sinrs)
    {
        sum += GetLoss(sinr);
        least = std::min(least, sinr);
        most = std::max(most, sinr);
    }
    // Past the table's top the worst subchannel decides alone.
    if (least >= m_highestSinr)
    {
        return least;
    }
    const double loss = sum / static_cast<double>(sinrs.size());
    const auto after =
        std::lower_bound(m_losses.begin() + 1, m_losses.end() - 1, loss, std::greater<>());
    const size_t index = after - m_losses.begin();
    const double share = (after[-1] - loss) / (after[-1] - after[0]);
    const double sinr = GetSinrAt(index - 1) + share * (GetSinrAt(index) - GetSinrAt(index - 1));
    return std::clamp<double>(sinr, least, most);
}

LossLanes::LossLanes(const std::vector<InformationLoss>& losses, float least)
    : m_lanes(DivideRoundingUp(losses.size(), LaneGroup().size()) * LaneGroup().size())
{
    // The table ends with two entries that are all at the least.
    size_t index = 0;
    for (int ends = 0; ends < 2; ++index)
    {
        bool isEnd = true;
        for (size_t k = 0; k < m_lanes; ++k)
        {
            const double loss = k < losses.size() ? losses[k].GetLoss(GetSinrAt(index)) : 0;
            m_table.push_back(static_cast<float>(std::max<double>(least, loss)));
            isEnd = isEnd && loss <= least;
        }
        ends += isEnd ? 1 : 0;
    }
    m_highestSinr = GetSinrAt(index - 2);
}

void
LossLanes::Get(const std::vector<float>& sinrs, float* losses) const
{
    const size_t lanes = m_lanes;
    const float highest = m_highestSinr;
    const float* table = m_table.data();
    for (size_t first = 0; first < lanes; first += LaneGroup().size())
    {
        float* out = losses + first;
        for (const float sinr : sinrs)
        {
            const auto [index, share] = Locate(sinr, highest);
            const float* below = table + index * lanes + first;
            LaneGroup group{};
            for (size_t k = 0; k < group.size(); ++k)
            {
                group[k] = below[k] + share * (below[lanes + k] - below[k]);
            }
            std::memcpy(out, group.data(), sizeof(group));
            out += lanes;
        }
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "gray-error-rates.h"

#include <Eigen/SVD>
#include <bitset>
#include <boost/math/quadrature/gauss.hpp>
#include <boost/math/special_functions/owens_t.hpp>

namespace ns3::codedofdm
{

namespace
{

/** Bits that differ between the Gray labels of two levels. */
double
CountFlips(unsigned a, unsigned b)
{
    return static_cast<double>(std::bitset<16>(a ^ (a >> 1) ^ b ^ (b >> 1)).count());
}

/** Craig's integral for the starts that occur: 1, 0 and negative ones. */
double
IntegrateOnAwgn(double exponent, double start)
{
    const double tail = std::erfc(std::sqrt(exponent)) / 2;
    if (start >= 0)
    {
        return start > 0 ? tail * tail : tail;
    }
    using Policy = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    return tail + 2 * boost::math::owens_t(std::sqrt(2 * exponent), -start, Policy());
}

/**
 * Craig's integral with t = sinh x. The nodes are fixed, so the result is smooth and monotone in
 * the SNR. The panels are narrow around the peak at x = 0.
 */
double
IntegrateOnFading(const GrayErrorRates::SnrTransform& transform, double gain, double start)
{
    const auto integrand = [&](double x) {
        const double stretch = std::cosh(x);
        return transform(gain * stretch * stretch) / (PI * stretch);
    };
    const auto integrate = [&](double from, double to) {
        double sum = 0;
        for (double width = 0.125; from < to; width = std::min(2 * width, 2.0))
        {
            const double next = std::min(from + width, to);
            const double panel =
                boost::math::quadrature::gauss<double, 10>::integrate(integrand, from, next);
            sum += panel;
            from = panel > 1e-15 * sum ? next : to;
        }
        return sum;
    };
    constexpr double END = 36; // 1 / cosh is below a double's precision here
    const double from = std::asinh(start);
    return integrate(std::max(from, 0.0), END) + integrate(0, -from);
}

/** The independent branches into which a label's subcarriers can be turned. */
struct Branches
{
    Eigen::ArrayXd fadingPowers;
    Eigen::ArrayXd fixedPowers;

    bool operator==(const Branches& other) const
    {
        const auto agree = [](const Eigen::ArrayXd& a, const Eigen::ArrayXd& b) {
            return a.size() == b.size() && ((a - b).abs() <= 1e-10 * a + 1e-28).all();
        };
        return agree(fadingPowers, other.fadingPowers) && agree(fixedPowers, other.fixedPowers);
    }

    /** E[exp(-s x)] of their total power x. */
    double Transform(double s) const
    {
        const double exponent = (s * fixedPowers / (1 + s * fadingPowers)).sum();
        return (exponent > 0 ? std::exp(-exponent) : 1) / (1 + s * fadingPowers).prod();
    }
};

// An SVD of the paths' contributions, not an eigensolver on the correlation matrix: a weak branch
// then keeps its precision as the correlation nears one.
Branches
Decorrelate(const LinkSpec& spec, const std::vector<int>& tones)
{
    const std::vector<ChannelPath>& paths = spec.GetProfile()->GetPaths();
    const double spacingHz = spec.GetFormat().sampleRateHz / spec.GetFormat().fftSize;
    Eigen::MatrixXcd fading =
        Eigen::MatrixXcd::Zero(std::max(paths.size(), tones.size()), tones.size());
    Eigen::RowVectorXcd means = Eigen::RowVectorXcd::Zero(tones.size());
    for (size_t t = 0; t < tones.size(); ++t)
    {
        for (size_t p = 0; p < paths.size(); ++p)
        {
            const auto turn = std::polar(1.0, -2 * PI * tones[t] * spacingHz * paths[p].delayS);
            fading(p, t) = std::sqrt(paths[p].fadingPower) * turn;
            means(t) += std::sqrt(paths[p].fixedPower) * turn;
        }
    }
    const Eigen::JacobiSVD<Eigen::MatrixXcd> svd(fading, Eigen::ComputeThinV);
    return {svd.singularValues().array().square(), (means * svd.matrixV()).array().abs2()};
}

} // namespace

double
GetHalfDistance(const Constellation& constellation)
{
    const auto points = static_cast<double>(constellation.GetPoints().size());
    if (constellation.IsReal() || !constellation.IsSeparable())
    {
        return std::sin(PI / points);
    }
    return std::sqrt(1.5 / (points - 1));
}

GrayErrorRates::GrayErrorRates(const Constellation& constellation)
{
    if (!constellation.IsSeparable())
    {
        // 8PSK: a phase error past pi/8 costs one bit, and one past 3 pi/8 a second on average.
        for (const double angle : {PI / 8, 3 * PI / 8})
        {
            m_terms.push_back({std::pow(std::sin(angle), 2),
                               -1 / std::tan(angle),
                               {1.0 / 3, m_terms.empty() ? 1.0 : 0.0}});
        }
        return;
    }
    const unsigned axes = constellation.IsReal() ? 1 : 2;
    const unsigned axisBits = constellation.GetBits() / axes;
    const unsigned levels = 1U << axisBits;
    const double gain = std::pow(GetHalfDistance(constellation), 2);
    const double neighbours = 2 * (1 - 1.0 / levels);
    if (axes == 2)
    {
        // A point that is wrong on both axes is one symbol error.
        m_terms.push_back({gain, 1, {0, -neighbours * neighbours}});
    }
    for (unsigned step = 1; step < levels; ++step)
    {
        // What crossing the threshold before the step-th level above adds; those below mirror it.
        double flips = 0;
        for (unsigned sent = 0; sent + step < levels; ++sent)
        {
            flips += CountFlips(sent, sent + step) - CountFlips(sent, sent + step - 1);
        }
        m_terms.push_back({gain * std::pow(2.0 * step - 1, 2),
                           0,
                           {2 * flips / (levels * axisBits), step == 1 ? axes * neighbours : 0}});
    }
}

ErrorRates
GrayErrorRates::OnAwgn(double snr) const
{
    constexpr double UNDERFLOW_EXPONENT = 700;
    constexpr double NEGLIGIBLE_EXPONENT = 36;
    const double last = std::min(m_terms[0].gain * snr + NEGLIGIBLE_EXPONENT, UNDERFLOW_EXPONENT);
    ErrorRates rates;
    for (const Term& term : m_terms)
    {
        if (term.gain * snr > last)
        {
            break;
        }
        const double value = IntegrateOnAwgn(term.gain * snr, term.start);
        rates.ber += term.weights.ber * value;
        rates.ser += term.weights.ser * value;
    }
    return rates;
}

ErrorRates
GrayErrorRates::OnFading(const SnrTransform& transform) const
{
    ErrorRates rates;
    for (const Term& term : m_terms)
    {
        const double value = IntegrateOnFading(transform, term.gain, term.start);
        rates.ber += term.weights.ber * value;
        rates.ser += term.weights.ser * value;
    }
    return rates;
}

std::function<ErrorRates(double snr)>
GetCombiningFormula(const LinkSpec& spec, const Combining& combining)
{
    // Labels that have the same branches are worked out once.
    std::vector<Branches> groups;
    std::vector<double> shares;
    for (const std::vector<int>& tones : combining.tones)
    {
        const Branches branches = Decorrelate(spec, tones);
        const size_t group = std::find(groups.begin(), groups.end(), branches) - groups.begin();
        if (group == groups.size())
        {
            groups.push_back(branches);
            shares.push_back(0);
        }
        shares[group] += 1 / static_cast<double>(combining.tones.size());
    }
    return [groups,
            shares,
            gray = GrayErrorRates(spec.GetConstellation()),
            branchShare = combining.branchShare](double snr) {
        ErrorRates mean;
        for (size_t i = 0; i < groups.size(); ++i)
        {
            const ErrorRates rates =
                gray.OnFading([&](double s) { return groups[i].Transform(s * snr * branchShare); });
            mean.ber += shares[i] * rates.ber;
            mean.ser += shares[i] * rates.ser;
        }
        return mean;
    };
}

} // namespace ns3::codedofdm

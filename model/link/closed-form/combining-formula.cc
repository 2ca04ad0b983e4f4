// SPDX-License-Identifier: GPL-2.0-only

#include "combining-formula.h"

#include <Eigen/SVD>

namespace ns3::codedofdm
{
namespace
{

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

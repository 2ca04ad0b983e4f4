// SPDX-License-Identifier: GPL-2.0-only

#include "combining-formula.h"

#include "../../base/value-checks-impl.h"

#include <algorithm>
#include <boost/range/algorithm/equal.hpp>

namespace ns3::codedofdm
{
namespace
{

using Vector = std::vector<std::complex<double>>;

/** Turns columns a and b of every row until they are orthogonal over the first `rows` rows. */
bool
Orthogonalise(Vector& a, Vector& b, size_t rows)
{
    double powerA = 0;
    double powerB = 0;
    std::complex<double> product = 0;
    for (size_t i = 0; i < rows; ++i)
    {
        powerA += std::norm(a[i]);
        powerB += std::norm(b[i]);
        product += std::conj(a[i]) * b[i];
    }
    if (std::norm(product) <= 1e-24 * powerA * powerB + 1e-60)
    {
        return false;
    }
    const double angle = std::atan2(2 * std::abs(product), powerA - powerB) / 2;
    const std::complex<double> sine = std::polar(std::sin(angle), std::arg(product));
    for (size_t i = 0; i < a.size(); ++i)
    {
        const std::complex<double> turned = std::cos(angle) * a[i] + std::conj(sine) * b[i];
        b[i] = std::cos(angle) * b[i] - sine * a[i];
        a[i] = turned;
    }
    return true;
}

} // namespace

// One-sided Jacobi rotations on the paths' contributions, not an eigensolver on the correlation
// matrix: a weak branch then keeps its relative precision as the correlation nears one.
std::vector<CombiningFormula::Branch>
CombiningFormula::Decorrelate(const LinkSpec& spec, const std::vector<int>& tones)
{
    const std::vector<ChannelPath>& paths = spec.GetProfile()->GetPaths();
    const double spacingHz = spec.GetFormat().sampleRateHz / spec.GetFormat().fftSize;
    std::vector<Vector> columns; // what each path's fading gives a tone, and last the tone's mean
    for (const int tone : tones)
    {
        Vector& column = columns.emplace_back(paths.size() + 1);
        for (size_t p = 0; p < paths.size(); ++p)
        {
            const auto turn = std::polar(1.0, -2 * PI * tone * spacingHz * paths[p].delayS);
            column[p] = std::sqrt(paths[p].fadingPower) * turn;
            column.back() += std::sqrt(paths[p].fixedPower) * turn;
        }
    }
    constexpr int MAX_SWEEPS = 30;
    bool turned = true;
    for (int sweep = 0; turned && sweep < MAX_SWEEPS; ++sweep)
    {
        turned = false;
        for (size_t a = 0; a < columns.size(); ++a)
        {
            for (size_t b = a + 1; b < columns.size(); ++b)
            {
                turned = Orthogonalise(columns[a], columns[b], paths.size()) || turned;
            }
        }
    }
    std::vector<Branch> branches;
    for (const Vector& column : columns)
    {
        Branch& branch = branches.emplace_back(Branch{0, std::norm(column.back())});
        for (size_t p = 0; p < paths.size(); ++p)
        {
            branch.fadingPower += std::norm(column[p]);
        }
    }
    return branches;
}

CombiningFormula::CombiningFormula(const LinkSpec& spec, const Combining& combining)
    : m_gray(spec.GetConstellation()),
      m_branchShare(combining.branchShare)
{
    const auto same = [](const Branch& a, const Branch& b) {
        return std::abs(a.fadingPower - b.fadingPower) <= 1e-10 * a.fadingPower + 1e-28 &&
               std::abs(a.fixedPower - b.fixedPower) <= 1e-10 * a.fixedPower + 1e-28;
    };
    for (const std::vector<int>& tones : combining.tones)
    {
        const std::vector<Branch> branches = Decorrelate(spec, tones);
        const auto found = std::find_if(m_groups.begin(), m_groups.end(), [&](const Group& group) {
            return boost::equal(branches, group.branches, same);
        });
        m_groupOfLabel.push_back(static_cast<size_t>(found - m_groups.begin()));
        if (found == m_groups.end())
        {
            m_groups.push_back({branches, 0});
        }
        ++m_groups[m_groupOfLabel.back()].labels;
    }
}

ErrorRates
CombiningFormula::GetGroupRates(const Group& group, double snr) const
{
    return m_gray.OnFading([&](double s) {
        const double scale = s * snr * m_branchShare;
        double product = 1;
        double exponent = 0;
        for (const Branch& branch : group.branches)
        {
            const double factor = 1 / (1 + scale * branch.fadingPower);
            product *= factor;
            exponent += scale * branch.fixedPower * factor;
        }
        return exponent > 0 ? product * std::exp(-exponent) : product;
    });
}

ErrorRates
CombiningFormula::GetRates(double snr) const
{
    ErrorRates mean;
    for (const Group& group : m_groups)
    {
        const ErrorRates rates = GetGroupRates(group, snr);
        const double share =
            static_cast<double>(group.labels) / static_cast<double>(m_groupOfLabel.size());
        mean.ber += share * rates.ber;
        mean.ser += share * rates.ser;
    }
    return mean;
}

} // namespace ns3::codedofdm

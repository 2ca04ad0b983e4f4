// SPDX-License-Identifier: GPL-2.0-only

#include "antenna-correlation.h"

#include "../base/root-finder-impl.h"
#include "profile-families-impl.h"
#include "trace/channel-trace-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <Eigen/Cholesky>
#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <map>

namespace ns3::codedofdm
{

namespace
{

/**
 * Of two antennas that lie this many wavelengths apart, where waves come from a Laplacian spread of
 * angles that is cut off at 180 degrees from its middle. The angle is from broadside.
 */
std::complex<double>
GetLaplacianCorrelation(double wavelengths, double angleDeg, double spreadDeg)
{
    // The density falls as exp(-|angle| / scale). Cutting it off narrows it, which the scale makes
    // up for.
    const double spread = spreadDeg * PI / 180;
    const double scale = FindCrossing(spread / 2, 10 * spread, 1e-9 * spread, [spread](double b) {
        return 2 * b * b - PI * (PI + 2 * b) / std::expm1(PI / b) >= spread * spread;
    });
    const auto getWaves = [&](double scales) {
        const auto getWave = [&](double off) {
            return std::polar(1.0, 2 * PI * wavelengths * std::sin(angleDeg * PI / 180 + off));
        };
        return std::exp(-scales) * (getWave(scales * scale) + getWave(-scales * scale));
    };
    return boost::math::quadrature::gauss_kronrod<double, 31>::integrate(getWaves,
                                                                         0.0,
                                                                         std::min(PI / scale, 40.0),
                                                                         10,
                                                                         1e-9) /
           (-2 * std::expm1(-PI / scale));
}

} // namespace

AntennaCorrelation::AntennaCorrelation(const std::string& name,
                                       const DelayProfile& profile,
                                       std::array<uint32_t, 2> antennas)
    : m_isTgn(name == "tgn"),
      m_antennas(antennas)
{
    RequireSetting(!ChannelTrace::Of(profile) || ParseNumber(name) == 0.0,
                   "correlation",
                   name,
                   "a trace has its own antennas",
                   "allowed with it: 0");
    if (m_isTgn)
    {
        SetTgnRoots(profile);
        return;
    }
    const double coefficient = ParseNumber(name).value_or(-1);
    RequireSetting(coefficient >= 0 && coefficient <= 1,
                   "correlation",
                   name,
                   "out of range",
                   "allowed: 0 to 1, or tgn");
    for (size_t end = 0; end < 2 && coefficient > 0; ++end)
    {
        // Each antenna is its neighbour times the coefficient, plus a part of its own.
        std::vector<Complex>& root = m_roots[end].emplace_back(antennas[end] * antennas[end]);
        for (uint32_t i = 0; i < antennas[end]; ++i)
        {
            for (uint32_t j = 0; j <= i; ++j)
            {
                root[i * antennas[end] + j] =
                    static_cast<float>(std::pow(coefficient, i - j) *
                                       (j == 0 ? 1 : std::sqrt(1 - coefficient * coefficient)));
            }
        }
    }
}

void
AntennaCorrelation::SetTgnRoots(const DelayProfile& profile)
{
    const auto paths = GetTgnClusters(profile);
    RequireSetting(!paths.empty(),
                   "correlation",
                   "tgn",
                   "channel {} has no clusters with angles",
                   "allowed with it: 0 to 1; tgn goes with tgn-b to tgn-f",
                   profile.GetName());
    for (size_t end = 0; end < 2; ++end)
    {
        const Eigen::Index count = m_antennas[end];
        std::map<double, Eigen::MatrixXcd> clusters; // by their angle
        for (const std::vector<ClusterPart>& parts : paths)
        {
            // Only the lower half is read.
            Eigen::MatrixXcd sum = Eigen::MatrixXcd::Zero(count, count);
            double power = 0;
            for (const ClusterPart& part : parts)
            {
                const auto [cluster, isNew] =
                    clusters.try_emplace(part.anglesDeg[end],
                                         Eigen::MatrixXcd::Identity(count, count));
                for (Eigen::Index apart = 1; isNew && apart < count; ++apart)
                {
                    cluster->second.diagonal(-apart).setConstant(
                        GetLaplacianCorrelation(0.5 * apart,
                                                part.anglesDeg[end],
                                                part.spreadsDeg[end]));
                }
                sum += part.power * cluster->second;
                power += part.power;
            }
            const Eigen::MatrixXcd root = (sum / power).llt().matrixL();
            std::vector<Complex>& rows = m_roots[end].emplace_back();
            for (Eigen::Index i = 0; i < count * count; ++i)
            {
                rows.emplace_back(root(i / count, i % count));
            }
        }
    }
}

Complex
AntennaCorrelation::GetFixedTurn(size_t first, size_t second) const
{
    // TGn's line of sight is one plane wave, at 45 degrees to both lines of antennas.
    return Phasor(m_isTgn ? 0.5 * LINE_OF_SIGHT_SHIFT * static_cast<double>(first + second)
                          : -static_cast<double>(first * second) /
                                std::max(m_antennas[0], m_antennas[1]));
}

} // namespace ns3::codedofdm

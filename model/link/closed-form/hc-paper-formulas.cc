// SPDX-License-Identifier: GPL-2.0-only

#include "hc-paper-formulas.h"

#include "../../base/value-checks-impl.h"
#include "gray-error-rates.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm::hcpaper
{
namespace
{

/** mu = sqrt(x / (1 + x)), and 1 - mu without the subtraction. */
struct Root
{
    double mu;
    double complement;

    explicit Root(double x)
        : mu(std::sqrt(x / (1 + x))),
          complement(1 / ((1 + x) * (1 + mu)))
    {
    }
};

} // namespace

Coefficients
GetCoefficients(const Constellation& constellation)
{
    const double bits = constellation.GetBits();
    const double b = std::pow(GetHalfDistance(constellation), 2);
    if (!constellation.IsSeparable())
    {
        return {1 / bits, b};
    }
    return {constellation.IsReal() ? 0.5 : 2 * (1 - std::exp2(-bits / 2)) / bits, b};
}

double
GetRayleighBer(const Constellation& constellation, double branchSnr)
{
    const auto [a, b] = GetCoefficients(constellation);
    return a * Root(b * branchSnr).complement;
}

// Factored so that nothing cancels at a correlation of 0 or 1, or at a high SNR.
double
GetTwoBranchBer(const Constellation& constellation, double branchSnr, double correlation)
{
    RequireBetween("a correlation of ", correlation, 0, 1);
    const auto [a, b] = GetCoefficients(constellation);
    const Root strong((1 + correlation) * b * branchSnr);
    const Root weak((1 - correlation) * b * branchSnr);
    const double harmonic = weak.mu > 0 ? strong.mu * weak.mu / (strong.mu + weak.mu) : 0;
    return a * strong.complement * weak.complement * (1 + harmonic);
}

double
GetBranchSnr(System system, double cnr, double guardRatio)
{
    return cnr / (1 + guardRatio) / (system == System::HC ? 2 : 1);
}

std::vector<double>
GetBersByLabel(const LinkSpec& spec, double snr)
{
    const DelayProfile& profile = *spec.GetProfile();
    const std::vector<ChannelPath>& paths = profile.GetPaths();
    RequireSetting(
        !profile.GetSource() &&
            std::all_of(paths.begin(),
                        paths.end(),
                        [](const ChannelPath& path) { return path.fixedPower == 0; }),
        "formula",
        "hc-paper",
        "the paper's formulas are for Rayleigh paths, which {channel=} does not have throughout",
        "use {formula=best}",
        profile.GetName());
    const std::optional<Combining> combining = spec.CreateScheme()->GetCombining();
    RequireSetting(combining && combining->tones.front().size() <= 2,
                   "formula",
                   "hc-paper",
                   "the paper's formulas are for maximum ratio combining of one or two subcarriers",
                   "allowed: ofdm, rc, and hc with {receiver=ideal}");
    const double spacingHz = spec.GetFormat().sampleRateHz / spec.GetFormat().fftSize;
    const double branchSnr = snr * combining->branchShare;
    std::vector<double> bers;
    for (const std::vector<int>& tones : combining->tones)
    {
        if (tones.size() == 1)
        {
            bers.push_back(GetRayleighBer(spec.GetConstellation(), branchSnr));
            continue;
        }
        const double correlation =
            std::abs(profile.GetFrequencyCorrelation((tones[1] - tones[0]) * spacingHz));
        bers.push_back(
            GetTwoBranchBer(spec.GetConstellation(), branchSnr, std::min(correlation, 1.0)));
    }
    return bers;
}

double
GetMeanBer(const LinkSpec& spec, double snr)
{
    const std::vector<double> bers = GetBersByLabel(spec, snr);
    return std::accumulate(bers.begin(), bers.end(), 0.0) / static_cast<double>(bers.size());
}

double
GetIndependentBer(const Constellation& constellation, double branchSnr)
{
    return GetTwoBranchBer(constellation, branchSnr, 0);
}

double
GetThroughput(double bitRate, double ber, double packetBits, double guardRatio)
{
    return bitRate * std::exp(packetBits * std::log1p(-ber)) / (1 + guardRatio);
}

double
GetEbN0(const Constellation& constellation, double cnr)
{
    return cnr / constellation.GetBits();
}

} // namespace ns3::codedofdm::hcpaper

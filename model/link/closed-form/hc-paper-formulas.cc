// SPDX-License-Identifier: GPL-2.0-only

#include "hc-paper-formulas.h"

#include "gray-error-rates.h"

#include "ns3/coded-ofdm-error.h"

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

// Factored so that nothing cancels at a correlation of 0 or 1, or at a high SNR.
double
GetTwoBranchBer(const Constellation& constellation, double branchSnr, double correlation)
{
    // Table 1, continued by the same rule to 1024QAM: on AWGN the BER is a erfc(sqrt(b snr)).
    const double bits = constellation.GetBits();
    const double a = !constellation.IsSeparable() ? 1 / bits
                     : constellation.IsReal()     ? 0.5
                                                  : 2 * (1 - std::exp2(-bits / 2)) / bits;
    const double b = std::pow(GetHalfDistance(constellation), 2);
    const Root strong((1 + correlation) * b * branchSnr);
    const Root weak((1 - correlation) * b * branchSnr);
    const double harmonic = weak.mu > 0 ? strong.mu * weak.mu / (strong.mu + weak.mu) : 0;
    return a * strong.complement * weak.complement * (1 + harmonic);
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
    return MapEach(combining->tones, [&](const std::vector<int>& tones) {
        const double correlation =
            std::abs(profile.GetFrequencyCorrelation((tones.back() - tones[0]) * spacingHz));
        const double branchSnr =
            snr * combining->branchShare * static_cast<double>(tones.size()) / 2;
        return GetTwoBranchBer(spec.GetConstellation(), branchSnr, std::min(correlation, 1.0));
    });
}

double
GetMeanBer(const LinkSpec& spec, double snr)
{
    const std::vector<double> bers = GetBersByLabel(spec, snr);
    return std::accumulate(bers.begin(), bers.end(), 0.0) / static_cast<double>(bers.size());
}

} // namespace ns3::codedofdm::hcpaper

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DELAY_PROFILE_H
#define CODED_OFDM_DELAY_PROFILE_H

#include "ns3/frame-random.h"

#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codedofdm
{

constexpr size_t MAX_PATHS = 4096;
constexpr double MAX_DELAY_SAMPLES = 16384;

/** One path: a part of fixed size, of phase zero at time zero, plus a Rayleigh part. */
struct ChannelPath
{
    double delayS{0};
    double fadingPower{0}; ///< linear
    double fixedPower{0};  ///< linear
    /** The signed edge of a one-sided Doppler spectrum. Without it the spectrum is Jakes'. */
    std::optional<double> dopplerEdgeHz{};
    /** The fixed part's Doppler shift over the largest: the cosine of its angle of arrival. */
    double fixedShift{0};
};

/** A power delay profile: sorted by delay, the first path at zero, with unit mean power. */
class DelayProfile
{
  public:
    /** Draws the gain of every path, for a model whose paths are not independent Gaussians. */
    using GainDraw = std::function<void(Random& random, Complex* gains)>;

    /** Checks, sorts and normalises the paths. With `draw` they must come sorted and normalised. */
    DelayProfile(std::string name, std::vector<ChannelPath> paths, GainDraw draw = {});

    const std::string& GetName() const
    {
        return m_name;
    }

    const std::vector<ChannelPath>& GetPaths() const
    {
        return m_paths;
    }

    const GainDraw& GetGainDraw() const
    {
        return m_draw;
    }

    /** True when no path fades. */
    bool IsFixed() const;
    /** True for one path that does not fade. */
    bool IsAwgn() const;
    double GetRmsDelaySpreadS() const;
    /** The largest Doppler that the paths name; 0 when they name none. */
    double GetNominalDopplerHz() const;
    std::vector<double> GetDelaysSamples(double sampleRateHz) const;
    /** E[H(f + spacing) conj(H(f))] */
    std::complex<double> GetFrequencyCorrelation(double spacingHz) const;

    /** This profile with a line of sight on the first path that holds k / (k + 1) of the power. */
    DelayProfile WithKFactor(double kFactor) const;

  private:
    std::string m_name;
    std::vector<ChannelPath> m_paths;
    GainDraw m_draw;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DELAY_PROFILE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DELAY_PROFILE_H
#define CODED_OFDM_DELAY_PROFILE_H

#include "ns3/frame-random.h"

#include <algorithm>
#include <functional>
#include <memory>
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

/**
 * Gives the gains of a profile's paths, where they are not independent Gaussians. Each frame of a
 * link is a draw, and so is each pair of antennas in a network. Threads share one source.
 */
class ChannelSource
{
  public:
    virtual ~ChannelSource() = default;

    /** Writes all that GetGains() needs to know of a new draw. It comes with a zero for each path.
     */
    virtual void Draw(Random& random, std::vector<Complex>& draw) const = 0;

    /** False where a draw holds still. */
    virtual bool IsVarying() const
    {
        return false;
    }

    /**
     * Writes each path's gain. By default they are the draw itself.
     * \param dopplerCycles the time, as the integral of the largest Doppler shift
     */
    virtual void GetGains(const std::vector<Complex>& draw,
                          double /* dopplerCycles */,
                          Complex* gains) const
    {
        std::copy(draw.begin(), draw.end(), gains);
    }
};

/** A power delay profile: sorted by delay, the first path at zero, with unit mean power. */
class DelayProfile
{
  public:
    /** Checks, sorts and normalises the paths. With a source they must come so, with its mean
     * powers. */
    DelayProfile(std::string name,
                 std::vector<ChannelPath> paths,
                 std::shared_ptr<const ChannelSource> source = {});

    const std::string& GetName() const
    {
        return m_name;
    }

    const std::vector<ChannelPath>& GetPaths() const
    {
        return m_paths;
    }

    /** Null for Gaussian paths. */
    const ChannelSource* GetSource() const
    {
        return m_source.get();
    }

    /** True when every draw is the same. */
    bool IsFixed() const;
    /** True when a draw changes with time. */
    bool IsVarying() const;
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
    std::shared_ptr<const ChannelSource> m_source;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DELAY_PROFILE_H

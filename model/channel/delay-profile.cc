// SPDX-License-Identifier: GPL-2.0-only

#include "delay-profile.h"

#include "../base/value-checks-impl.h"
#include "profile-families-impl.h"

#include <boost/range/algorithm_ext/erase.hpp>

namespace ns3::codedofdm
{
namespace
{

double
GetPower(const ChannelPath& path)
{
    return path.fadingPower + path.fixedPower;
}

} // namespace

DelayProfile::DelayProfile(std::string name,
                           std::vector<ChannelPath> paths,
                           std::shared_ptr<const ChannelSource> source)
    : m_name(std::move(name)),
      m_paths(std::move(paths)),
      m_source(std::move(source))
{
    const auto require = [this](bool holds, const auto&... cause) {
        if (!holds)
        {
            Refuse("channel", m_name, "{}", "", Phrase(cause...));
        }
    };
    const size_t count = m_paths.size();
    require(count >= 1 && count <= MAX_PATHS, "has ", count, " paths; allowed: 1 to ", MAX_PATHS);
    double total = 0;
    for (const auto& path : m_paths)
    {
        const double doppler = std::abs(path.dopplerEdgeHz.value_or(0)) + std::abs(path.fixedShift);
        for (const double value : {path.delayS, path.fadingPower, path.fixedPower, doppler})
        {
            require(std::isfinite(value) && value >= 0,
                    "a path's delay, power or Doppler is ",
                    value,
                    "; it must be finite, and only a Doppler may be negative");
        }
        total += GetPower(path);
    }
    require(total > 0 && std::isfinite(total),
            "the paths' total power is ",
            total,
            "; it must be positive and finite");
    const auto isEarlier = [](const auto& a, const auto& b) { return a.delayS < b.delayS; };
    if (m_source)
    {
        require(m_paths.front().delayS == 0 &&
                    std::is_sorted(m_paths.begin(), m_paths.end(), isEarlier),
                "a source's paths must ascend from a delay of zero");
        return;
    }
    // A path without power must not become the first one, on which the FFT window sits.
    boost::remove_erase_if(m_paths, [](const auto& path) { return GetPower(path) == 0; });
    std::stable_sort(m_paths.begin(), m_paths.end(), isEarlier);
    const double firstS = m_paths.front().delayS;
    double amplitudeHere = 0;
    double previousS = firstS;
    for (const auto& path : m_paths)
    {
        // Fixed parts at one delay add in amplitude, not in power.
        amplitudeHere = path.delayS == previousS ? amplitudeHere : 0;
        total += 2 * amplitudeHere * std::sqrt(path.fixedPower);
        amplitudeHere += std::sqrt(path.fixedPower);
        previousS = path.delayS;
    }
    for (auto& path : m_paths)
    {
        path.delayS -= firstS;
        path.fadingPower /= total;
        path.fixedPower /= total;
    }
}

bool
DelayProfile::IsFixed() const
{
    return !m_source && std::all_of(m_paths.begin(), m_paths.end(), [](const auto& path) {
        return path.fadingPower == 0;
    });
}

bool
DelayProfile::IsVarying() const
{
    return m_source ? m_source->IsVarying() : !IsFixed();
}

bool
DelayProfile::IsAwgn() const
{
    return m_paths.size() == 1 && IsFixed();
}

double
DelayProfile::GetRmsDelaySpreadS() const
{
    double mean = 0;
    double square = 0;
    for (const auto& path : m_paths)
    {
        mean += GetPower(path) * path.delayS;
        square += GetPower(path) * path.delayS * path.delayS;
    }
    return std::sqrt(std::max(0.0, square - mean * mean));
}

double
DelayProfile::GetNominalDopplerHz() const
{
    double largest = 0;
    for (const auto& path : m_paths)
    {
        largest = std::max(largest, std::abs(path.dopplerEdgeHz.value_or(0)));
    }
    return largest;
}

std::vector<double>
DelayProfile::GetDelaysSamples(double sampleRateHz) const
{
    // Rounded, so that 350 ns at 20 MHz is 7 samples and not a hair more.
    auto delays = MapEach(m_paths, [sampleRateHz](const ChannelPath& path) {
        return std::round(path.delayS * sampleRateHz * 1e6) / 1e6;
    });
    RequireSetting(delays.back() <= MAX_DELAY_SAMPLES,
                   "channel",
                   m_name,
                   "the last path is {} samples late",
                   "allowed: up to {}",
                   delays.back(),
                   MAX_DELAY_SAMPLES);
    return delays;
}

std::complex<double>
DelayProfile::GetFrequencyCorrelation(double spacingHz) const
{
    std::complex<double> sum = 0;
    for (const auto& path : m_paths)
    {
        sum += std::polar(GetPower(path), -2 * PI * spacingHz * path.delayS);
    }
    return sum;
}

DelayProfile
DelayProfile::WithKFactor(double kFactor) const
{
    RequireInRange("kFactor", kFactor, 0, 1e9, ", linear");
    if (kFactor == 0)
    {
        return *this;
    }
    const bool hasLineOfSight = std::any_of(m_paths.begin(), m_paths.end(), [](const auto& path) {
        return path.fixedPower > 0;
    });
    RequireSetting(!m_source && !hasLineOfSight,
                   "kFactor",
                   kFactor,
                   "channel {} sets its own line of sight",
                   "a K factor goes with a profile of Rayleigh paths",
                   m_name);
    auto paths = m_paths;
    paths.front().fixedPower = kFactor;
    paths.front().fixedShift = LINE_OF_SIGHT_SHIFT;
    return {m_name, std::move(paths)};
}

} // namespace ns3::codedofdm

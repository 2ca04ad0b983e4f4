// SPDX-License-Identifier: GPL-2.0-only

#include "abstraction-check.h"

#include "../../base/root-finder-impl.h"
#include "../../base/value-checks-impl.h"

#include "ns3/abstraction-link.h"
#include "ns3/waveform-link.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{

namespace
{

constexpr double LOWEST_DB = -20;
constexpr double HIGHEST_DB = 60;
/** The abstraction's curve is taken at these offsets from the SNR of the comparison. */
constexpr std::array<double, 5> OFFSETS_DB{-2, -0.7, 0, 0.7, 2};
constexpr size_t MIDDLE = 2;
constexpr double LEAST_SENT_SHARE = 1.0 / 32;

using LocalCurve = std::array<double, OFFSETS_DB.size()>;

/** The offset at which the curve, straight between its points in log PER, has this PER. */
double
FindOffsetDb(const LocalCurve& curve, double per)
{
    size_t after = 1;
    while (after + 1 < curve.size() && curve[after] > per)
    {
        ++after;
    }
    const auto log = [](double value) { return std::log(std::max(value, 1e-12)); };
    const double fall = std::max(1e-6, log(curve[after - 1]) - log(curve[after]));
    return OFFSETS_DB[after - 1] +
           (OFFSETS_DB[after] - OFFSETS_DB[after - 1]) * (log(curve[after - 1]) - log(per)) / fall;
}

class Comparison
{
  public:
    Comparison(const LinkSpec& spec, const MeasureOptions& options)
        : m_options(options),
          m_abstraction(spec),
          m_waveform(spec),
          m_draws(spec)
    {
    }

    double FindSnrDb(double per, uint64_t draws)
    {
        std::vector<uint64_t> open(draws);
        std::generate(open.begin(), open.end(), [next = uint64_t{0}]() mutable { return next++; });
        return FindCrossing(LOWEST_DB, HIGHEST_DB, 0.05, [&](double snrDb) {
            double sum = 0;
            std::vector<uint64_t> stillOpen;
            for (const uint64_t frame : open)
            {
                Random random(m_options.seed, frame);
                const double estimate = Estimate(m_draws.Draw(1, random), snrDb);
                sum += estimate;
                if (estimate > 1e-4 * per)
                {
                    stillOpen.push_back(frame);
                }
            }
            const bool isAbove = sum > per * static_cast<double>(draws);
            if (isAbove)
            {
                open.swap(stillOpen);
            }
            return !isAbove;
        });
    }

    AbstractionCheck Compare(double snrDb, uint64_t draws)
    {
        const auto count = static_cast<double>(draws);
        LocalCurve curve{};
        double excess = 0;
        // One surprise's worth, so that a run without any still has an interval.
        double variance = 1;
        for (uint64_t frame = 0; frame < draws; ++frame)
        {
            Random random(m_options.seed, frame);
            const FrameChannel channel = m_draws.Draw(FromDb(snrDb), random);
            LocalCurve own{};
            for (size_t i = 0; i < own.size() && (i == 0 || own[i - 1] > 1e-9); ++i)
            {
                own[i] = Estimate(channel, snrDb + OFFSETS_DB[i]);
                curve[i] += own[i] / count;
            }
            const double share = std::clamp(10 * std::sqrt(own[0]), LEAST_SENT_SHARE, 1.0);
            if (Random(m_options.seed, frame, 1).GetUniform() < share)
            {
                const bool lost = m_waveform.Send(channel, m_options.frameBytes, random).bits > 0;
                const double surprise = ((lost ? 1 : 0) - own[MIDDLE]) / share;
                excess += surprise;
                variance += surprise * surprise;
            }
        }
        const double per = curve[MIDDLE] + excess / count;
        const double margin = 1.96 * std::sqrt(variance) / count;
        return {snrDb,
                curve[MIDDLE],
                std::clamp(per, 0.0, 1.0),
                std::clamp(per - margin, 0.0, 1.0),
                std::clamp(per + margin, 0.0, 1.0),
                curve.front() < 1.1 * curve.back(),
                FindOffsetDb(curve, per),
                FindOffsetDb(curve, per + margin),
                FindOffsetDb(curve, per - margin)};
    }

  private:
    double Estimate(FrameChannel channel, double snrDb)
    {
        channel.snr = FromDb(snrDb);
        return m_abstraction.Estimate(channel, m_options.frameBytes).per;
    }

    MeasureOptions m_options;
    AbstractionLink m_abstraction;
    WaveformLink m_waveform;
    ChannelDraws m_draws;
};

} // namespace

AbstractionCheck
CheckAbstraction(const LinkSpec& spec, double per, const MeasureOptions& options)
{
    constexpr double MAX_DRAWS = 1e8;
    RequireSetting(per > 0 && per <= 0.5,
                   "per",
                   per,
                   "out of range",
                   "allowed: above 0, up to 0.5");
    const double draws = std::ceil(static_cast<double>(options.minErrors) / per);
    RequireThat(draws >= 1 && draws <= MAX_DRAWS,
                "{minErrors=} at {per=} asks for {} draws; allowed: 1 to {}",
                options.minErrors,
                per,
                draws,
                MAX_DRAWS);
    Comparison comparison(spec, options);
    const auto count = static_cast<uint64_t>(draws);
    return comparison.Compare(comparison.FindSnrDb(per, DivideRoundingUp(count, 4)), count);
}

} // namespace ns3::codedofdm

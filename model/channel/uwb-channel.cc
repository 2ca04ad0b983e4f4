// SPDX-License-Identifier: GPL-2.0-only

#include "../base/made-once-impl.h"
#include "../base/value-checks-impl.h"
#include "profile-families-impl.h"

#include <algorithm>
#include <utility>

namespace ns3::codedofdm
{
namespace
{

/** The Saleh-Valenzuela parameters of IEEE P802.15-02/490. */
struct UwbModel
{
    double clustersPerNs;
    double raysPerNs;
    double clusterDecayNs;
    double rayDecayNs;
};

constexpr std::array<UwbModel, 4> MODELS{
    {{0.0233, 2.5, 7.1, 4.3}, {0.4, 0.5, 5.5, 6.7}, {0.0667, 2.1, 14, 7.9}, {0.0667, 2.1, 24, 12}}};
constexpr double NEPERS_PER_DB = 0.23025850929940458; // of a power
constexpr double FADING_SIGMA = 3.3941 * NEPERS_PER_DB;
constexpr double SHADOWING_SIGMA = 3 * NEPERS_PER_DB;
/** Rays end where their mean power has fallen by this many nepers, which is 39 dB. */
constexpr double DECAY_LIMIT = 9;
constexpr unsigned MEAN_PROFILE_DRAWS = 1000;

/** A model on a grid of delays. */
class RayGrid : public ChannelSource

{
  public:
    RayGrid(const UwbModel& model, double sampleRateHz)
        : m_model(model),
          m_stepNs(1e9 / sampleRateHz / 4)
    {
        const double spanNs = DECAY_LIMIT * std::max(model.clusterDecayNs, model.rayDecayNs);
        while (m_stepNs > model.rayDecayNs / 2)
        {
            m_stepNs /= 2;
        }
        while (spanNs / m_stepNs + 2 > MAX_PATHS)
        {
            m_stepNs *= 2;
        }
        m_paths = GetPath(spanNs) + 1;
    }

    /** The grid's paths with their mean powers, which normalising each draw leaves no formula for.
     */
    std::vector<ChannelPath> GetMeanPaths() const
    {
        std::vector<ChannelPath> paths(m_paths);
        std::vector<double> powers(m_paths);
        Random random(0);
        for (unsigned draw = 0; draw < MEAN_PROFILE_DRAWS; ++draw)
        {
            const double total =
                DrawRays(random, [&](size_t path, double power) { powers[path] += power; });
            for (size_t path = 0; path < m_paths; ++path)
            {
                paths[path].fadingPower +=
                    std::exchange(powers[path], 0) / total / MEAN_PROFILE_DRAWS;
                paths[path].delayS = static_cast<double>(path) * m_stepNs * 1e-9;
            }
        }
        return paths;
    }

    void Draw(Random& random, std::vector<Complex>& gains) const override
    {
        // The carrier turns the model's random sign into a uniform phase.
        const double total = DrawRays(random, [&](size_t path, double power) {
            gains[path] += std::polar(std::sqrt(static_cast<float>(power)),
                                      static_cast<float>(2 * PI * random.GetUniform()));
        });
        const double shadowing =
            std::exp(SHADOWING_SIGMA * (random.GetNormal() - SHADOWING_SIGMA / 2));
        const auto scale = static_cast<float>(std::sqrt(shadowing / total));
        std::for_each(gains.begin(), gains.end(), [scale](Complex& gain) { gain *= scale; });
    }

  private:
    size_t GetPath(double delayNs) const
    {
        return static_cast<size_t>(std::lround(delayNs / m_stepNs));
    }

    /** Tells `add` each ray's path and power, and returns the sum of the powers. */
    template <typename Add>
    double DrawRays(Random& random, const Add& add) const
    {
        const auto wait = [&random](double rate) { return -std::log(random.GetUniform()) / rate; };
        double total = 0;
        for (double clusterNs = 0; clusterNs < DECAY_LIMIT * m_model.clusterDecayNs;
             clusterNs += wait(m_model.clustersPerNs))
        {
            const double decay = clusterNs / m_model.clusterDecayNs;
            const double level = FADING_SIGMA * random.GetNormal() - decay;
            for (double rayNs = 0; rayNs < (DECAY_LIMIT - decay) * m_model.rayDecayNs;
                 rayNs += wait(m_model.raysPerNs))
            {
                const double power = std::exp(level - rayNs / m_model.rayDecayNs +
                                              FADING_SIGMA * random.GetNormal());
                add(std::min(GetPath(clusterNs + rayNs), m_paths - 1), power);
                total += power;
            }
        }
        return total;
    }

    UwbModel m_model;
    double m_stepNs;
    size_t m_paths{0};
};

} // namespace

std::vector<ChannelFamily>
GetUwbFamilies()
{
    return MapEach(MODELS, [](const UwbModel& model) {
        const auto make = [&model](const std::string& name, double sampleRateHz) {
            RequireInRange("sampleRate", sampleRateHz / 1e6, 1e-6, 1e12, " MHz");
            return MakeOnce(std::pair(name, sampleRateHz), [&] {
                const auto grid = std::make_shared<const RayGrid>(model, sampleRateHz);
                return DelayProfile(name, grid->GetMeanPaths(), grid);
            });
        };
        return ChannelFamily{Concat("uwb-cm", &model - MODELS.data() + 1), "", make};
    });
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../base/root-finder-impl.h"
#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

/**
 * x / (1 + |x|^2P)^(1/2P), driven so that the data's mean output power lies --backoff below
 * saturation. Its output is scaled so that the part that is linear in the input has unit gain.
 */
class RappAmplifier : public SampleStage
{
  public:
    explicit RappAmplifier(const StageSettings& settings)
    {
        const double smoothness = StartsWith(settings.value, "rapp:")
                                      ? ParseNumber(settings.value.substr(5)).value_or(0)
                                      : 0;
        Require(smoothness >= 0.5 && smoothness <= 100,
                "--amplifier=",
                settings.value,
                ": no such model; allowed: none, or rapp:P with P from 0.5 to 100");
        if (settings.typical.empty())
        {
            return;
        }
        for (size_t i = 0; i <= STEPS; ++i)
        {
            // With r = p / (1 + p) for the power p, the gain is sqrt(1 - r) times this, which is
            // smooth.
            const double share = static_cast<double>(i) / STEPS;
            m_shape.push_back(static_cast<float>(
                std::pow(std::pow(share, smoothness) + std::pow(1 - share, smoothness),
                         -0.5 / smoothness)));
        }
        m_shape.push_back(m_shape.back());
        SetDrive(settings.typical, FromDb(-ParseNumber(settings.radio.at("backoff")).value_or(0)));
    }

    void Apply(const StageSignal& signal, Random& /* random */) const override
    {
        // The divisions and roots stand in a loop of their own, which the compiler vectorises.
        constexpr size_t BLOCK = 64;
        std::array<float, BLOCK> powers{};
        std::array<Place, BLOCK> places{};
        for (size_t first = 0; first < signal.count; first += BLOCK)
        {
            Complex* samples = signal.samples + first;
            const size_t count = std::min(BLOCK, signal.count - first);
            for (size_t n = 0; n < count; ++n)
            {
                powers[n] = Power(samples[n]);
            }
            for (size_t n = 0; n < BLOCK; ++n)
            {
                places[n] = Locate(m_drive * powers[n]);
            }
            for (size_t n = 0; n < count; ++n)
            {
                samples[n] *= m_scale * GetGain(places[n]);
            }
        }
    }

  private:
    static constexpr size_t STEPS = 1024;

    struct Place
    {
        float steps; ///< in m_shape
        float root;  ///< the gain over the shape
    };

    /** \param power of the input, over that of saturation */
    static Place Locate(float power)
    {
        const float rest = 1 / (1 + power);
        return {power * rest * STEPS, std::sqrt(rest)};
    }

    float GetGain(Place place) const
    {
        const auto i = static_cast<int>(place.steps);
        return place.root *
               (m_shape[i] + (place.steps - static_cast<float>(i)) * (m_shape[i + 1] - m_shape[i]));
    }

    void SetDrive(const std::vector<Complex>& typical, double outputPower)
    {
        // The powers in narrow classes, each with its count and its sum.
        constexpr size_t CLASSES = 2048;
        std::vector<std::pair<double, double>> classes(CLASSES);
        for (const Complex sample : typical)
        {
            const float power = Power(sample);
            auto& [count, sum] =
                classes[std::min(static_cast<size_t>(CLASSES * power / (2 + power)), CLASSES - 1)];
            count += 1;
            sum += power;
        }
        const auto getMean = [&](double drive, int gainPower) {
            double total = 0;
            for (const auto& [count, sum] : classes)
            {
                total +=
                    count > 0
                        ? sum * std::pow(GetGain(Locate(static_cast<float>(drive * sum / count))),
                                         gainPower)
                        : 0;
            }
            return total / static_cast<double>(typical.size());
        };
        constexpr double MOST_DRIVE_DB = 60;
        const double driveDb = FindCrossing(-100, MOST_DRIVE_DB, 1e-3, [&](double db) {
            return FromDb(db) * getMean(FromDb(db), 2) >= outputPower;
        });
        Require(driveDb < MOST_DRIVE_DB,
                "--backoff=",
                -ToDb(outputPower),
                ": no drive brings this signal so near to saturation; allowed: more");
        m_drive = static_cast<float>(FromDb(driveDb));
        m_scale = static_cast<float>(getMean(m_drive, 0) / getMean(m_drive, 1));
    }

    std::vector<float> m_shape;
    float m_drive{0};
    float m_scale{1};
};

const bool AMPLIFIER_REGISTERED =
    RegisterImpairment({{"amplifier", "none, or rapp:P with the smoothness P"},
                        CreateStage<RappAmplifier>,
                        StagePlace::AMPLIFIER}) &&
    RegisterImpairment({{"backoff",
                         "the amplifier's output back-off in dB, or least: the least that meets "
                         "the standard's mask and EVM limit"}});

} // namespace
} // namespace ns3::codedofdm

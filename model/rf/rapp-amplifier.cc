// SPDX-License-Identifier: GPL-2.0-only

#include "../base/root-finder-impl.h"
#include "../base/simd/sample-kernels-impl.h"
#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/plain-text.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/**
 * x / (1 + |x|^2P)^(1/2P), driven so that the data's mean output power lies `backoff` below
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
        RequireSetting(smoothness >= 0.5 && smoothness <= 100,
                       "amplifier",
                       settings.value,
                       "no such model",
                       "allowed: none, or rapp:P with P from 0.5 to 100");
        if (settings.typical.empty())
        {
            return;
        }
        m_smoothness = static_cast<float>(smoothness);
        SetDrive(settings.typical, FromDb(-ParseNumber(settings.radio.at("backoff")).value_or(0)));
    }

    void Apply(const StageSignal& signal, Random& /* random */) const override
    {
        GetSampleKernels().compress(signal.samples, signal.count, m_drive, m_smoothness, m_scale);
    }

  private:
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
        std::vector<Complex> inputs;
        for (const auto& [count, sum] : classes)
        {
            inputs.emplace_back(count > 0 ? std::sqrt(sum / count) : 0);
        }
        // The mean of the input's power times this power of the gain.
        const auto getMean = [&](double drive, int gainPower) {
            std::vector<Complex> outputs = inputs;
            GetSampleKernels().compress(outputs.data(),
                                        CLASSES,
                                        static_cast<float>(drive),
                                        m_smoothness,
                                        1);
            double total = 0;
            for (size_t i = 0; i < CLASSES; ++i)
            {
                total += classes[i].first * (gainPower > 0 ? outputs : inputs)[i].real() *
                         (gainPower > 1 ? outputs : inputs)[i].real();
            }
            return total / static_cast<double>(typical.size());
        };
        constexpr double MOST_DRIVE_DB = 60;
        const double driveDb = FindCrossing(-100, MOST_DRIVE_DB, 1e-3, [&](double db) {
            return FromDb(db) * getMean(FromDb(db), 2) >= outputPower;
        });
        RequireSetting(driveDb < MOST_DRIVE_DB,
                       "backoff",
                       -ToDb(outputPower),
                       "no drive brings this signal so near to saturation",
                       "allowed: more");
        m_drive = static_cast<float>(FromDb(driveDb));
        m_scale = static_cast<float>(getMean(m_drive, 0) / getMean(m_drive, 1));
    }

    float m_smoothness{1};
    float m_drive{0};
    float m_scale{1};
};

const bool AMPLIFIER_REGISTERED =
    RegisterImpairment({{"amplifier", "none, or rapp:P with the smoothness P"},
                        CreateStage<RappAmplifier>,
                        StagePlace::AMPLIFIER}) &&
    RegisterImpairment({{"backoff",
                         "the amplifier's output back-off in dB; least, to just meet the "
                         "standard's mask and EVM limit; or typical, as a real chip has"}});

} // namespace
} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "../base/simd/sample-kernels-impl.h"
#include "../base/zero-fill-impl.h"
#include "radio-impairment.h"

#include "ns3/plain-text.h"

#include <algorithm>
#include <array>

namespace ns3::codedofdm
{
namespace
{

/**
 * Gaussian phase with the two-sided density L (1 + (f / zero)^2) / (1 + (f / pole)^2), the model of
 * the 802.11n comparison criteria. That is a first-order process plus a white one.
 */
class PhaseNoise : public SampleStage
{
  public:
    explicit PhaseNoise(const StageSettings& settings)
    {
        constexpr double POLE_HZ = 250e3;
        constexpr double ZERO_HZ = 7905.7e3;
        constexpr double FLOOR = POLE_HZ * POLE_HZ / (ZERO_HZ * ZERO_HZ);
        const double level = FromDb(ParseNumber(settings.value).value_or(0));
        const double rateHz = settings.sampleRateHz;
        const double inBand = level * (1 - FLOOR) * 2 * POLE_HZ * std::atan(rateHz / 2 / POLE_HZ);
        const double white = level * FLOOR * rateHz;
        // Sampling folds the slow process's tail into the band, where it stands in for white noise.
        const double slow = std::min(level * (1 - FLOOR) * PI * POLE_HZ, inBand + white);
        for (size_t i = 0; i < RUN; ++i)
        {
            m_memories[i] = static_cast<float>(
                std::exp(-2 * PI * POLE_HZ * static_cast<double>(i + 1) / rateHz));
        }
        m_slow = static_cast<float>(std::sqrt(slow));
        m_white = static_cast<float>(std::sqrt(std::max(0.0, inBand + white - slow)));
    }

    void Apply(const StageSignal& signal, Random& random) const override
    {
        thread_local std::vector<Complex> buffer;
        AssignZeros(buffer, signal.count + RUN);
        random.AddNoise(buffer.data(), signal.count, 2);
        const Complex* normals = buffer.data();
        const float step = m_slow * std::sqrt(1 - m_memories[1]);
        float slow = m_slow * static_cast<float>(random.GetNormal());
        constexpr size_t BLOCK = 512;
        std::array<float, BLOCK> phases{};
        for (size_t first = 0; first < signal.count; first += BLOCK)
        {
            const size_t count = std::min(BLOCK, signal.count - first);
            for (size_t n = 0; n < count; n += RUN)
            {
                // Within a run the process starts from rest, so that runs need not wait for it.
                float fresh = 0;
                float old = 0;
#pragma GCC unroll 4
                for (size_t i = 0; i < RUN; ++i)
                {
                    const Complex normal = normals[first + n + i];
                    fresh = m_memories[0] * fresh + step * normal.real();
                    old = m_memories[i] * slow;
                    phases[n + i] = old + fresh + m_white * normal.imag();
                }
                slow = old + fresh;
            }
            GetSampleKernels().turn(signal.samples + first, phases.data(), count);
            for (size_t n = 0; n < count && signal.phases != nullptr; ++n)
            {
                signal.phases[first + n] += phases[n];
            }
        }
    }

  private:
    static constexpr size_t RUN = 4;

    std::array<float, RUN> m_memories{}; ///< what is left of a phase after 1, 2, ... samples
    float m_slow;                        ///< the standard deviation of the first-order part
    float m_white;                       ///< and of the white one
};

const bool PHASE_NOISE_REGISTERED = RegisterImpairment(
    {{"phaseNoise", "dBc/Hz near the carrier", OptionInfo::Form::NUMBER, -200, -40},
     CreateStage<PhaseNoise>});

} // namespace
} // namespace ns3::codedofdm

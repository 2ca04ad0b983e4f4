// SPDX-License-Identifier: GPL-2.0-only

#include "radio-impairment.h"

#include "ns3/plain-text.h"

#include <algorithm>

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
        m_memory = static_cast<float>(std::exp(-2 * PI * POLE_HZ / rateHz));
        m_slow = static_cast<float>(std::sqrt(slow));
        m_white = static_cast<float>(std::sqrt(std::max(0.0, inBand + white - slow)));
    }

    void Apply(const StageSignal& signal, Random& random) const override
    {
        std::vector<Complex> normals(signal.count);
        random.AddNoise(normals.data(), normals.size(), 2);
        const float step = m_slow * std::sqrt(1 - m_memory * m_memory);
        float slow = m_slow * static_cast<float>(random.GetNormal());
        for (size_t n = 0; n < signal.count; ++n)
        {
            slow = m_memory * slow + step * normals[n].real();
            const float phase = slow + m_white * normals[n].imag();
            const float square = phase * phase;
            // The series errs by -100 dB where it is used.
            signal.samples[n] *= square < 0.01F ? Complex(1 - square / 2, phase * (1 - square / 6))
                                                : std::polar(1.0F, phase);
            if (signal.phases != nullptr)
            {
                signal.phases[n] += phase;
            }
        }
    }

  private:
    float m_memory;
    float m_slow;  ///< the standard deviation of the first-order part
    float m_white; ///< and of the white one
};

const bool PHASE_NOISE_REGISTERED = RegisterImpairment(
    {{"phaseNoise", "dBc/Hz near the carrier", OptionInfo::Form::NUMBER, -200, -40},
     CreateStage<PhaseNoise>});

} // namespace
} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/plain-text.h"
#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{
namespace
{

/** A receiver whose I branch is stronger than its Q branch. */
class IqImbalance : public SampleStage
{
  public:
    explicit IqImbalance(const StageSettings& settings)
        : m_image(static_cast<float>(std::sqrt(FromDb(ParseNumber(settings.value).value_or(0)))))
    {
    }

    void Apply(const StageSignal& signal, Random& /* random */) const override
    {
        for (size_t n = 0; n < signal.count; ++n)
        {
            signal.samples[n] += m_image * std::conj(signal.samples[n]);
        }
    }

  private:
    float m_image;
};

const bool IMBALANCE_REGISTERED =
    RegisterImpairment({{"iqImage", "the image's level, dB", OptionInfo::Form::NUMBER, -100, 0},
                        CreateStage<IqImbalance>});

} // namespace
} // namespace ns3::codedofdm

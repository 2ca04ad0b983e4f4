// SPDX-License-Identifier: GPL-2.0-only

#include "low-pass-filter.h"
#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{
namespace
{

/** Flat across the subcarriers. It takes off the sidelobes that would miss the spectral mask. */
class TransmitFilter : public SampleStage
{
  public:
    explicit TransmitFilter(const StageSettings& settings)
    {
        Require(settings.value == "low-pass",
                "--transmitFilter=",
                settings.value,
                ": unknown name; allowed: none, low-pass");
        const LowPassFilter filter(settings.bandEdge, REACH_SAMPLES);
        for (int i = -HALF; i <= HALF; ++i)
        {
            m_taps.emplace_back(filter.Get(static_cast<double>(i) / RADIO_OVERSAMPLING) /
                                RADIO_OVERSAMPLING);
        }
    }

    void Apply(const StageSignal& signal, Random& /* random */) const override
    {
        std::vector<Complex> padded(signal.count + m_taps.size());
        std::copy_n(signal.samples, signal.count, padded.begin() + HALF);
        std::vector<const Complex*> rows;
        for (size_t i = 0; i < m_taps.size(); ++i)
        {
            rows.push_back(padded.data() + i);
        }
        GetKernels().combine(rows.data(),
                             m_taps.data(),
                             nullptr,
                             rows.size(),
                             signal.samples,
                             signal.count);
    }

  private:
    static constexpr unsigned REACH_SAMPLES = 4;
    static constexpr int HALF = REACH_SAMPLES * RADIO_OVERSAMPLING - 1;
    std::vector<Complex> m_taps;
};

const bool FILTER_REGISTERED =
    RegisterImpairment({{"transmitFilter", "none, or low-pass: ahead of the amplifier"},
                        CreateStage<TransmitFilter>,
                        StagePlace::SHAPING});

} // namespace
} // namespace ns3::codedofdm

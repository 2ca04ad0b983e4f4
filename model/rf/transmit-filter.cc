// SPDX-License-Identifier: GPL-2.0-only

#include "../base/simd/sample-kernels-impl.h"
#include "low-pass-filter.h"
#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>
#include <array>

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
            m_taps[i + HALF] =
                filter.Get(static_cast<double>(i) / RADIO_OVERSAMPLING) / RADIO_OVERSAMPLING;
        }
    }

    void Apply(const StageSignal& signal, Random& /* random */) const override
    {
        // In place, through a window that stays in the cache. It holds a block and its neighbours.
        constexpr size_t BLOCK = 1024;
        std::vector<Complex> window(BLOCK + m_taps.size());
        for (size_t first = 0; first < signal.count; first += BLOCK)
        {
            std::copy_n(window.begin() + BLOCK, HALF, window.begin());
            const size_t left = signal.count - first;
            std::fill(std::copy_n(signal.samples + first,
                                  std::min(left, BLOCK + HALF),
                                  window.begin() + HALF),
                      window.end(),
                      Complex());
            GetSampleKernels().filter(window.data(),
                                      m_taps.data(),
                                      signal.samples + first,
                                      std::min(left, BLOCK));
        }
    }

  private:
    static constexpr unsigned REACH_SAMPLES = 4;
    static constexpr int HALF = REACH_SAMPLES * RADIO_OVERSAMPLING - 1;
    static_assert(2 * HALF + 1 <= FILTER_TAPS);

    std::array<float, FILTER_TAPS> m_taps{};
};

const bool FILTER_REGISTERED =
    RegisterImpairment({{"transmitFilter", "none, or low-pass: ahead of the amplifier"},
                        CreateStage<TransmitFilter>,
                        StagePlace::SHAPING});

} // namespace
} // namespace ns3::codedofdm

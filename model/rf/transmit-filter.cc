// SPDX-License-Identifier: GPL-2.0-only

#include "../base/simd/sample-kernels-impl.h"
#include "flat-filter-impl.h"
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
class TransmitFilter : public FlatFilter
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

    float GetGain(double frequency) const override
    {
        double gain = 0;
        for (int i = -HALF; i <= HALF; ++i)
        {
            gain += m_taps[i + HALF] * std::cos(2 * PI * frequency * i / RADIO_OVERSAMPLING);
        }
        return static_cast<float>(gain);
    }

    void ApplyAtEdges(const StageSignal& signal, const std::vector<size_t>& edges) const override
    {
        // Zones may overlap, so none is written until all are known.
        constexpr ptrdiff_t ZONE = FILTER_TAPS;
        constexpr ptrdiff_t WINDOW = ZONE + FILTER_TAPS;
        thread_local std::vector<Complex> buffer;
        buffer.resize(ZONE * edges.size());
        Complex* zones = buffer.data();
        const auto count = static_cast<ptrdiff_t>(signal.count);
        std::array<Complex, WINDOW> padded;
        for (size_t e = 0; e < edges.size(); ++e)
        {
            const ptrdiff_t first = static_cast<ptrdiff_t>(edges[e]) - ZONE / 2 - HALF;
            const bool isInside = first >= 0 && first + WINDOW <= count;
            for (ptrdiff_t n = first; n < first + WINDOW && !isInside; ++n)
            {
                padded[n - first] = n >= 0 && n < count ? signal.samples[n] : 0;
            }
            GetSampleKernels().filter(isInside ? signal.samples + first : padded.data(),
                                      m_taps.data(),
                                      &zones[e * ZONE],
                                      ZONE);
        }
        for (size_t e = 0; e < edges.size(); ++e)
        {
            const ptrdiff_t first = static_cast<ptrdiff_t>(edges[e]) - ZONE / 2;
            const ptrdiff_t from = std::max<ptrdiff_t>(first, 0);
            std::copy_n(&zones[e * ZONE + from - first],
                        std::min(first + ZONE, count) - from,
                        signal.samples + from);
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

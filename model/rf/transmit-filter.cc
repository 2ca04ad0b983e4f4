// SPDX-License-Identifier: GPL-2.0-only

#include "../base/simd/sample-kernels-impl.h"
#include "flat-filter-impl.h"
#include "low-pass-filter.h"
#include "radio-impairment.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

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
        const unsigned reachSamples = settings.standard.equipment.filterReachSamples;
        m_half = static_cast<int>(reachSamples * RADIO_OVERSAMPLING) - 1;
        m_taps.resize(FILTER_TAPS * DivideRoundingUp(2 * m_half + 1, FILTER_TAPS));
        RequireSetting(settings.value == "low-pass",
                       "transmitFilter",
                       settings.value,
                       "unknown name",
                       "allowed: none, low-pass");
        const LowPassFilter filter(settings.bandEdge, reachSamples);
        for (int i = -m_half; i <= m_half; ++i)
        {
            m_taps[i + m_half] =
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
            std::copy_n(window.begin() + BLOCK, m_half, window.begin());
            const size_t left = signal.count - first;
            std::fill(std::copy_n(signal.samples + first,
                                  std::min(left, BLOCK + m_half),
                                  window.begin() + m_half),
                      window.end(),
                      Complex());
            Filter(window.data(), signal.samples + first, std::min(left, BLOCK));
        }
    }

    float GetGain(double frequency) const override
    {
        double gain = 0;
        for (int i = -m_half; i <= m_half; ++i)
        {
            gain += m_taps[i + m_half] * std::cos(2 * PI * frequency * i / RADIO_OVERSAMPLING);
        }
        return static_cast<float>(gain);
    }

    void ApplyAtEdges(const StageSignal& signal, const std::vector<size_t>& edges) const override
    {
        // Zones may overlap, so none is written until all are known.
        const auto zone = static_cast<ptrdiff_t>(m_taps.size());
        thread_local std::vector<Complex> buffer;
        buffer.resize(zone * edges.size());
        Complex* zones = buffer.data();
        const auto count = static_cast<ptrdiff_t>(signal.count);
        std::vector<Complex> padded(2 * zone);
        for (size_t e = 0; e < edges.size(); ++e)
        {
            const ptrdiff_t first = static_cast<ptrdiff_t>(edges[e]) - zone / 2 - m_half;
            const bool isInside = first >= 0 && first + 2 * zone <= count;
            for (ptrdiff_t n = first; n < first + 2 * zone && !isInside; ++n)
            {
                padded[n - first] = n >= 0 && n < count ? signal.samples[n] : 0;
            }
            Filter(isInside ? signal.samples + first : padded.data(), &zones[e * zone], zone);
        }
        for (size_t e = 0; e < edges.size(); ++e)
        {
            const ptrdiff_t first = static_cast<ptrdiff_t>(edges[e]) - zone / 2;
            const ptrdiff_t from = std::max<ptrdiff_t>(first, 0);
            std::copy_n(&zones[e * zone + from - first],
                        std::min(first + zone, count) - from,
                        signal.samples + from);
        }
    }

  private:
    /** out[n] = the sum of m_taps[i] in[n + i] */
    void Filter(const Complex* in, Complex* out, size_t count) const
    {
        GetSampleKernels().filter(in, m_taps.data(), out, count);
        for (size_t first = FILTER_TAPS; first < m_taps.size(); first += FILTER_TAPS)
        {
            thread_local std::vector<Complex> part;
            part.resize(count);
            GetSampleKernels().filter(in + first, &m_taps[first], part.data(), count);
            std::transform(part.begin(), part.end(), out, out, std::plus<>());
        }
    }

    int m_half; ///< the taps on each side of the middle one
    std::vector<float> m_taps;
};

const bool FILTER_REGISTERED =
    RegisterImpairment({{"transmitFilter", "none, or low-pass: ahead of the amplifier"},
                        CreateStage<TransmitFilter>,
                        StagePlace::SHAPING});

} // namespace
} // namespace ns3::codedofdm

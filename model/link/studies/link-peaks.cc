// SPDX-License-Identifier: GPL-2.0-only

#include "link-peaks.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/frame-random.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** The transmitter's symbols, one after another. */
class SymbolSource
{
  public:
    SymbolSource(const LinkSpec& spec, uint64_t seed)
        : m_scheme(spec.CreateScheme()),
          m_random(seed),
          m_labels(spec.GetFormat().labelsPerSymbol),
          m_row(spec.GetFormat().tones.size())
    {
    }

    const Complex* GetNext()
    {
        const SymbolFormat& format = m_scheme->GetFormat();
        for (Label& label : m_labels)
        {
            label = static_cast<Label>(m_random.GetIndex(1U << format.bitsPerLabel));
        }
        m_scheme->Modulate(m_labels.data(), 1, m_row.data());
        const float polarity = m_random.GetIndex(2) == 0 ? 1 : -1;
        for (const auto& pilot : format.pilots)
        {
            m_row[pilot.index] = polarity * pilot.value;
        }
        return m_row.data();
    }

  private:
    std::unique_ptr<Scheme> m_scheme;
    Random m_random;
    std::vector<Label> m_labels;
    std::vector<Complex> m_row;
};

} // namespace

PeakLevels
MeasureLinkPeaks(const LinkSpec& spec, uint64_t symbols, uint32_t oversampling, uint64_t seed)
{
    Require(symbols >= 1 && symbols <= MAX_PEAK_SYMBOLS,
            "--symbols=",
            symbols,
            ": out of range; allowed: 1 to ",
            MAX_PEAK_SYMBOLS);
    const SymbolFormat& format = spec.GetFormat();
    PeakMeter meter(format.tones, format.fftSize, oversampling, spec.GetOptions().cfo);
    SymbolSource source(spec, seed);

    // A prefix repeats samples of its symbol, and so adds no peak.
    const uint32_t stride = std::min(format.strideSamples, format.fftSize);
    const uint64_t lead = DivideRoundingUp(format.fftSize, stride) - 1;
    const auto finished = static_cast<std::ptrdiff_t>(stride) * oversampling;
    // Scheme::Modulate() puts unit mean power on each subcarrier.
    const auto meanPower = static_cast<double>(format.tones.size());

    std::vector<Complex> signal(size_t{format.fftSize} * oversampling);
    PeakLevels levels;
    for (uint64_t s = 0; s < lead + symbols; ++s)
    {
        const Complex* row = source.GetNext();
        const std::vector<Complex>& samples = meter.Synthesise(row);
        std::transform(signal.begin(),
                       signal.end(),
                       samples.begin(),
                       signal.begin(),
                       std::plus<>());
        if (s >= lead)
        {
            float peak = 0;
            std::for_each_n(signal.begin(), finished, [&peak](Complex sample) {
                peak = std::max(peak, Power(sample));
            });
            levels.par.Add(peak / meanPower);
            levels.picr.Add(meter.GetPicr(row));
        }
        std::fill(std::copy(signal.begin() + finished, signal.end(), signal.begin()),
                  signal.end(),
                  Complex());
    }
    return levels;
}

} // namespace ns3::codedofdm

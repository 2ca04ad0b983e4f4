// SPDX-License-Identifier: GPL-2.0-only

#include "link-peaks.h"

#include "../../base/value-checks-impl.h"

#include "ns3/frame-transmitter.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>

namespace ns3::codedofdm
{

PeakLevels
MeasureLinkPeaks(const LinkSpec& spec, uint64_t symbols, uint32_t oversampling, uint64_t seed)
{
    RequireInRange("symbols", symbols, 1, MAX_PEAK_SYMBOLS);
    const SymbolFormat& format = spec.GetFormat();
    PeakMeter meter(format.tones, format.fftSize, oversampling, spec.GetOptions().cfo);
    FrameTransmitter transmitter(spec);
    Random random(seed);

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
        const Complex* row = transmitter.DrawUnrelatedRows(1, random).data();
        boost::transform(signal, meter.Synthesise(row), signal.begin(), std::plus<>());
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

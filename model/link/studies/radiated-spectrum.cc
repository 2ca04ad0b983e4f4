// SPDX-License-Identifier: GPL-2.0-only

#include "radiated-spectrum.h"

#include "../../base/made-once-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/coded-ofdm-error.h"
#include "ns3/frame-preamble.h"
#include "ns3/frame-transmitter.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <boost/range/irange.hpp>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** Of the FFT in a burst, silence included; and so the bins in a subcarrier spacing. */
constexpr size_t BURST_PERIODS = 16;
/** Sidelobes fold back at the sample rate: by up to 0.25 dB at 1.5 widths from the carrier. */
constexpr uint32_t UNSHAPED_OVERSAMPLING = 16;
constexpr size_t SILENT_SAMPLES = 8;  ///< at each end, for a filter's tails
constexpr size_t PREAMBLE_BURSTS = 8; ///< only the SIGNAL symbols differ

/**
 * Transforms whole bursts with silence around them, so there is no window to leak. Symbols with
 * unrelated data add their spectra, so a burst's ends weigh no more than any other symbol's.
 */
RadiatedSpectrum
MeasureBursts(const LinkSpec& spec)
{
    const SymbolFormat& format = spec.GetFormat();
    const RadioStages stages = GetRadioStages(spec);
    const uint32_t oversampling =
        stages.transmitter.empty() ? UNSHAPED_OVERSAMPLING : RADIO_OVERSAMPLING;
    std::vector<Complex> burst(oversampling * BURST_PERIODS * format.fftSize);
    std::vector<Complex> bins(burst.size());
    Complex* const start = &burst[oversampling * SILENT_SAMPLES];
    Random random(1);
    // Radiates the burst, adds its energy over this many samples to `powers`, and clears it.
    const auto analyse = [&](size_t samples, std::vector<double>& powers) {
        for (const auto& stage : stages.transmitter)
        {
            stage->Apply({burst.data(), burst.size()}, random);
        }
        Fft(FftDirection::FORWARD, burst.size(), 1, burst.data(), bins.data());
        const double weight = 1 / static_cast<double>(samples);
        for (size_t k = 0; k < bins.size(); ++k)
        {
            powers[k] += weight * Power(bins[k]);
            burst[k] = 0;
        }
    };

    const size_t room = (BURST_PERIODS - 1) * format.fftSize - format.guardSamples;
    const size_t symbols = 1 + (room - 2 * SILENT_SAMPLES) / format.strideSamples;
    const size_t bursts = std::clamp<size_t>(20480 / format.fftSize, 26, 80);
    FrameTransmitter transmitter(spec);
    OfdmModulator modulator(format, 0, oversampling);
    std::vector<double> data(burst.size());
    for (size_t i = 0; i < bursts; ++i)
    {
        modulator.Modulate(transmitter.DrawRows(symbols, i * symbols, random).data(),
                           symbols,
                           start);
        analyse(bursts * symbols * format.strideSamples, data);
    }

    FramePreamble preamble(spec.GetNumerology());
    SignalFields fields = MakeSignalFields(MakeFrameHeader(spec, 0, 1458));
    std::vector<double> training(burst.size());
    for (size_t i = 0; i < PREAMBLE_BURSTS; ++i)
    {
        for (std::vector<uint8_t>* bits : {&fields.legacy, &fields.extended, &fields.vhtB})
        {
            random.FillBits(bits->data(), bits->size());
        }
        preamble.SetSignal(fields);
        for (const FrameField& field : preamble.GetFields())
        {
            OfdmModulator(field.format, 0, oversampling)
                .Modulate(field.rows.data(),
                          field.GetSymbols(),
                          start + oversampling * field.start);
        }
        analyse(PREAMBLE_BURSTS * preamble.GetSamples(), training);
    }

    const double whole = std::accumulate(data.begin(), data.end(), 0.0);
    const auto half = static_cast<int>(RADIO_OVERSAMPLING * BURST_PERIODS * format.fftSize / 2);
    const auto getShares = [&](const std::vector<double>& powers) {
        const auto getShare = [&](int bin) { return powers[GetBin(bin, powers.size())] / whole; };
        return PowerShares(MapEach(boost::irange(-half, half), getShare),
                           format.sampleRateHz / format.fftSize / BURST_PERIODS);
    };
    return {getShares(data), getShares(training)};
}

} // namespace

PowerShares::PowerShares(const std::vector<double>& powers, double binHz)
    : m_sums(powers.size() + 1),
      m_binHz(binHz)
{
    Require(!powers.empty() && binHz > 0, "a spectrum needs bins, and a width for them");
    std::partial_sum(powers.begin(), powers.end(), m_sums.begin() + 1);
}

double
PowerShares::GetBetween(double lowHz, double highHz) const
{
    if (!(lowHz <= highHz))
    {
        Fail("a band from ", lowHz, " to ", highHz, " Hz; allowed: the lower edge first");
    }
    return GetBelow(highHz) - GetBelow(lowHz);
}

double
PowerShares::GetBelow(double hz) const
{
    const size_t bins = m_sums.size() - 1;
    const size_t carrier = bins / 2;
    const double place = std::clamp<double>(hz / m_binHz + carrier + 0.5, 0, bins);
    const size_t bin = std::min(static_cast<size_t>(place), bins - 1);
    return m_sums[bin] + (place - bin) * (m_sums[bin + 1] - m_sums[bin]);
}

const RadiatedSpectrum&
GetRadiatedSpectrum(const LinkSpec& spec)
{
    Require(!spec.GetNumerology().name.empty(),
            "a contiguous band has no preamble to radiate; allowed: a named numerology");
    return MakeOnce(spec.Describe(), [&spec] { return MeasureBursts(spec); });
}

} // namespace ns3::codedofdm

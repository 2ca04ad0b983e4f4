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
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/**
 * Transforms whole bursts with silence around them, so there is no window to leak. Symbols with
 * unrelated data add their spectra, so a burst's ends weigh no more than any other symbol's.
 */
class BurstAnalyser
{
  public:
    explicit BurstAnalyser(const LinkSpec& spec)
        : m_spec(spec),
          m_format(spec.GetFormat()),
          m_stages(GetRadioStages(spec)),
          m_oversampling(m_stages.transmitter.empty() ? UNSHAPED_OVERSAMPLING : RADIO_OVERSAMPLING),
          m_burst(size_t{m_oversampling} * PERIODS * m_format.fftSize),
          m_bins(m_burst.size())
    {
    }

    RadiatedSpectrum Measure()
    {
        std::vector<double> data = MeasureData();
        std::vector<double> preamble = MeasurePreamble();
        const double whole = std::accumulate(data.begin(), data.end(), 0.0);
        return {GetShares(data, whole), GetShares(preamble, whole)};
    }

  private:
    /** Of the FFT in a burst, silence included; and so the bins in a subcarrier spacing. */
    static constexpr size_t PERIODS = 16;
    /** Sidelobes fold back at the sample rate: by up to 0.25 dB at 1.5 widths from the carrier. */
    static constexpr uint32_t UNSHAPED_OVERSAMPLING = 16;
    static constexpr size_t SILENT_SAMPLES = 8; ///< at each end, for a filter's tails

    std::vector<double> MeasureData()
    {
        const size_t room = (PERIODS - 1) * m_format.fftSize - m_format.guardSamples;
        const size_t symbols = 1 + (room - 2 * SILENT_SAMPLES) / m_format.strideSamples;
        const size_t bursts = std::clamp<size_t>(20480 / m_format.fftSize, 26, 80);
        FrameTransmitter transmitter(m_spec);
        OfdmModulator modulator(m_format, 0, m_oversampling);
        std::vector<double> powers(m_burst.size());
        for (size_t burst = 0; burst < bursts; ++burst)
        {
            modulator.Modulate(
                transmitter.DrawRows(symbols, static_cast<ptrdiff_t>(burst * symbols), m_random)
                    .data(),
                symbols,
                GetSample(0));
            Analyse(bursts * symbols * m_format.strideSamples, powers);
        }
        return powers;
    }

    std::vector<double> MeasurePreamble()
    {
        constexpr size_t BURSTS = 8; // only the SIGNAL symbols differ
        FramePreamble preamble(m_spec.GetNumerology());
        std::vector<double> powers(m_burst.size());
        for (size_t burst = 0; burst < BURSTS; ++burst)
        {
            preamble.SetSignal(DrawSignal());
            for (const FrameField& field : preamble.GetFields())
            {
                OfdmModulator(field.format, 0, m_oversampling)
                    .Modulate(field.rows.data(), field.GetSymbols(), GetSample(field.start));
            }
            Analyse(BURSTS * preamble.GetSamples(), powers);
        }
        return powers;
    }

    SignalFields DrawSignal()
    {
        SignalFields fields = MakeSignalFields(MakeFrameHeader(m_spec, 0, 1458));
        for (std::vector<uint8_t>* bits : {&fields.legacy, &fields.extended, &fields.vhtB})
        {
            m_random.FillBits(bits->data(), bits->size());
        }
        return fields;
    }

    Complex* GetSample(size_t sample)
    {
        return &m_burst[m_oversampling * (SILENT_SAMPLES + sample)];
    }

    /** Radiates the burst, adds its energy over this many samples to `powers`, and clears it. */
    void Analyse(size_t samples, std::vector<double>& powers)
    {
        for (const auto& stage : m_stages.transmitter)
        {
            stage->Apply({m_burst.data(), m_burst.size()}, m_random);
        }
        Fft(FftDirection::FORWARD, m_burst.size(), 1, m_burst.data(), m_bins.data());
        const double weight = 1 / static_cast<double>(samples);
        for (size_t k = 0; k < m_bins.size(); ++k)
        {
            powers[k] += weight * Power(m_bins[k]);
        }
        std::fill(m_burst.begin(), m_burst.end(), Complex());
    }

    PowerShares GetShares(const std::vector<double>& powers, double whole) const
    {
        const auto half = static_cast<int>(RADIO_OVERSAMPLING * PERIODS * m_format.fftSize / 2);
        std::vector<double> shares;
        for (int bin = -half; bin < half; ++bin)
        {
            shares.push_back(powers[GetBin(bin, powers.size())] / whole);
        }
        return {shares, m_format.sampleRateHz / m_format.fftSize / PERIODS};
    }

    const LinkSpec& m_spec;
    const SymbolFormat& m_format;
    RadioStages m_stages;
    uint32_t m_oversampling;
    std::vector<Complex> m_burst;
    std::vector<Complex> m_bins;
    Random m_random{1};
};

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
    return MakeOnce(spec.Describe(), [&spec] { return BurstAnalyser(spec).Measure(); });
}

} // namespace ns3::codedofdm

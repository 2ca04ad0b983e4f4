// SPDX-License-Identifier: GPL-2.0-only

#include "link-spectrum.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/frame-transmitter.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** A symbol lasts two periods at most, so a sum in these steps is the density's exact integral. */
constexpr double SPECTRUM_STEP = 0.25;
constexpr size_t SPECTRUM_VALUES = size_t{1} << 16;

} // namespace

LinkSpectrum::LinkSpectrum(const LinkSpec& spec, uint64_t seed)
    : m_spec(spec),
      m_length(1 + static_cast<double>(spec.GetFormat().guardSamples) / spec.GetFormat().fftSize),
      m_symbols(std::clamp<size_t>(SPECTRUM_VALUES / spec.GetFormat().tones.size(), 16, 1024))
{
    const SymbolFormat& format = spec.GetFormat();
    const size_t tones = format.tones.size();
    const auto [lowest, highest] = std::minmax_element(format.tones.begin(), format.tones.end());
    m_centre = (*lowest + *highest) / 2.0;

    Random random(seed);
    const std::vector<Complex> rows = FrameTransmitter(spec).DrawUnrelatedRows(m_symbols, random);

    double power = 0;
    m_values.resize(rows.size());
    for (size_t s = 0; s < m_symbols; ++s)
    {
        for (size_t t = 0; t < tones; ++t)
        {
            m_values[t * m_symbols + s] = std::complex<double>(rows[s * tones + t]) *
                                          std::polar(1.0, PI * format.tones[t] * (2 - m_length));
        }
    }
    // With a prefix the tones are not orthogonal, so the total comes from the waveform itself.
    for (size_t t = 0; t < tones; ++t)
    {
        for (size_t u = 0; u < tones && (m_length > 1 || u <= t); ++u)
        {
            const double angle = PI * m_length * (format.tones[t] - format.tones[u]);
            const double overlap = t == u ? 1 : std::sin(angle) / angle;
            for (size_t s = 0; s < m_symbols && std::abs(overlap) > 1e-12; ++s)
            {
                power +=
                    overlap *
                    (m_values[t * m_symbols + s] * std::conj(m_values[u * m_symbols + s])).real();
            }
        }
    }
    const double scale = std::sqrt(m_length * static_cast<double>(tones) / power);
    std::for_each(m_values.begin(), m_values.end(), [scale](std::complex<double>& z) {
        z *= scale;
    });
}

double
LinkSpectrum::GetDensity(double frequency) const
{
    Require(std::isfinite(frequency), "a spectrum has no density at the frequency ", frequency);
    std::vector<std::complex<double>> sums(m_symbols);
    const std::complex<double>* value = m_values.data();
    for (const int tone : m_spec.GetFormat().tones)
    {
        const double angle = PI * m_length * (frequency - tone);
        const double lobe = angle == 0 ? 1 : std::sin(angle) / angle;
        for (std::complex<double>& sum : sums)
        {
            sum += lobe * *value++;
        }
    }
    double density = 0;
    for (const std::complex<double>& sum : sums)
    {
        density += sum.real() * sum.real() + sum.imag() * sum.imag();
    }
    return density;
}

double
LinkSpectrum::GetBandwidthHz(double share) const
{
    Require(share > 0 && share <= 0.9999,
            "a band that holds ",
            share,
            " of the power; allowed: above 0, up to 0.9999");
    const SymbolFormat& format = m_spec.GetFormat();
    double missing = share * static_cast<double>(format.tones.size());
    double edge = 0;
    while (missing > 0)
    {
        const double offset = edge + SPECTRUM_STEP / 2;
        const double slice =
            SPECTRUM_STEP * (GetDensity(m_centre - offset) + GetDensity(m_centre + offset));
        edge += SPECTRUM_STEP * std::min(1.0, missing / slice);
        missing -= slice;
    }
    return 2 * edge * format.sampleRateHz / format.fftSize;
}

double
LinkSpectrum::GetSpectralEfficiency(double share) const
{
    return m_spec.GetDataRateBps() / GetBandwidthHz(share);
}

double
LinkSpectrum::GetRollOffDbPerDecade() const
{
    const auto& tones = m_spec.GetFormat().tones;
    const double width = 2 * (*std::max_element(tones.begin(), tones.end()) - m_centre) + 1;
    const auto getLobePower = [&](double offset) {
        // Two points half a sidelobe apart add up to the same, wherever they lie on it.
        return GetDensity(m_centre + offset - 0.25 / m_length) +
               GetDensity(m_centre + offset + 0.25 / m_length);
    };
    return ToDb(getLobePower(2 * width) / getLobePower(20 * width));
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "block-equaliser-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-scrambler.h"

namespace ns3::codedofdm
{

namespace
{

constexpr double MAX_MARGIN_PERIODS = 128;
constexpr int REACHES[] = {4, 6, 8, 12, 16, 24, 32, 48};

/** The most data pairs that lie side by side. */
size_t
GetLongestRun(const SymbolFormat& format)
{
    size_t longest = 1;
    size_t run = 1;
    for (size_t pair = 1; pair < format.labelsPerSymbol / format.streams; ++pair)
    {
        run = format.tones[2 * pair] == format.tones[2 * pair - 2] + 2 ? run + 1 : 1;
        longest = std::max(longest, run);
    }
    return longest;
}

} // namespace

BlockEqualiser::BlockEqualiser(const SymbolFormat& format,
                               const std::vector<double>& delaysSamples,
                               bool real)
    : m_format(format),
      m_delays(delaysSamples),
      m_leastDecay(format.tones.size() == format.fftSize
                       ? 0
                       : PI / static_cast<double>(GetLongestRun(format) + 1)),
      m_system(format, delaysSamples, real),
      m_sampleShift(format.strideSamples),
      m_halfSteps(delaysSamples.size()),
      m_laneTurns(LANES * delaysSamples.size()),
      m_rows(m_system.GetBlocks() * format.strideSamples),
      m_values(format.streams * format.tones.size() / 2)
{
}

/** The periods on each side of a run after which the error of cutting the signal is below the
 * noise. */
ptrdiff_t
BlockEqualiser::GetMargin(const EqualiserSetting& setting) const
{
    const double decay = std::sqrt(2 * setting.designNoise + m_leastDecay * m_leastDecay);
    const double periods = 4 + std::log1p(1 / setting.designNoise) / (2 * decay);
    return static_cast<ptrdiff_t>(std::min(periods, MAX_MARGIN_PERIODS) +
                                  (setting.lastSamples + setting.spanSamples) /
                                      m_format.strideSamples);
}

const PairPattern&
BlockEqualiser::GetPattern(float noise)
{
    // A pair has 1 / (6 pi^2 reach^3) of its power past the reach, which stays 15 dB below the
    // noise.
    const int reach =
        *std::lower_bound(std::begin(REACHES), std::end(REACHES) - 1, std::cbrt(0.5 / noise));
    return m_patterns.try_emplace(reach, m_format, m_delays, reach).first->second;
}

void
BlockEqualiser::Resize(size_t periods)
{
    // 2, 3 or 4 times a power of two, so that the FFT is quick and has few plans.
    size_t unit = LANES;
    while (4 * unit < periods)
    {
        unit *= 2;
    }
    const size_t size = unit * std::max<size_t>(DivideRoundingUp(periods, unit), 2);
    if (size == m_size)
    {
        return;
    }
    m_size = size;
    const double turns = -0.5 / static_cast<double>(size);
    m_periodShift.resize(size);
    for (size_t s = 0; s < size; ++s)
    {
        m_periodShift[s] = Phasor(turns * static_cast<double>(s));
    }
    for (size_t n = 0; n < m_sampleShift.size(); ++n)
    {
        m_sampleShift[n] = Phasor(turns * static_cast<double>(n) / m_format.strideSamples);
    }
    for (size_t p = 0; p < m_delays.size(); ++p)
    {
        m_halfSteps[p] = std::polar(1.0, 2 * PI * turns * m_delays[p] / m_format.strideSamples);
    }
    m_samples.resize(m_format.streams * size * m_format.strideSamples);
    m_spectrum.resize(m_format.rxAntennas * size * m_format.strideSamples);
    m_pilotSpectrum.resize(size);
    m_estimates.resize(size * m_format.labelsPerSymbol);
}

void
BlockEqualiser::Equalise(const Reception& reception,
                         const EqualiserSetting& setting,
                         size_t first,
                         size_t end)
{
    const size_t stride = m_format.strideSamples;
    const ptrdiff_t margin = GetMargin(setting);
    const auto lead = static_cast<ptrdiff_t>(reception.leadSamples / stride);
    const auto periods = static_cast<ptrdiff_t>(DivideRoundingUp(reception.sampleCount, stride));
    m_firstPeriod = std::max(static_cast<ptrdiff_t>(first) - margin, -lead);
    const ptrdiff_t endPeriod = std::min(static_cast<ptrdiff_t>(end) + 1 + margin, periods);
    m_pattern = &GetPattern(setting.designNoise);
    // The block is a circle, on which a cut at one end must stay away from the other end too.
    const bool isWhole = m_firstPeriod == -lead && endPeriod == periods;
    Resize(isWhole ? static_cast<size_t>(periods + lead)
                   : end - first + 1 + 2 * static_cast<size_t>(margin));
    TransformPilots(reception, endPeriod);
    for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
    {
        TransformSamples(reception, antenna, setting.inputScale, endPeriod);
    }
    Solve(setting);
    Fft(FftDirection::INVERSE,
        m_size,
        m_format.labelsPerSymbol,
        m_samples.data(),
        m_estimates.data());
}

void
BlockEqualiser::TransformSamples(const Reception& reception,
                                 size_t antenna,
                                 float scale,
                                 ptrdiff_t endPeriod)
{
    const auto stride = static_cast<ptrdiff_t>(m_format.strideSamples);
    const Kernels& kernels = GetKernels();
    scale /= static_cast<float>(m_size) * std::sqrt(static_cast<float>(stride));
    Complex* out = m_samples.data();
    for (ptrdiff_t period = m_firstPeriod; period < endPeriod; ++period)
    {
        const Complex* in = reception.samples +
                            antenna * (reception.leadSamples + reception.sampleCount) +
                            period * stride;
        const auto count = static_cast<size_t>(
            std::min(stride, static_cast<ptrdiff_t>(reception.sampleCount) - period * stride));
        Complex gain = scale * m_periodShift[period - m_firstPeriod];
        if (reception.channel.cfo != 0)
        {
            // The receiver knows an offset's common phase: the one in the middle of each period.
            const auto twiceMiddle = static_cast<double>((2 * period + 1) * stride - 1);
            gain *= Phasor(-reception.channel.cfo * twiceMiddle / (2 * m_format.fftSize));
        }
        kernels.combine(&in, &gain, nullptr, 1, out, count);
        kernels.multiply(out, m_sampleShift.data(), out, count);
        out += count;
    }
    const size_t length = m_size * m_format.strideSamples;
    std::fill(out, m_samples.data() + length, Complex());
    Fft(FftDirection::FORWARD, length, 1, m_samples.data(), &m_spectrum[antenna * length]);
}

/** The spectrum that cancels the pilots, which all carry the polarity sequence from the SIGNAL
 * symbol on. */
void
BlockEqualiser::TransformPilots(const Reception& reception, ptrdiff_t endPeriod)
{
    std::fill_n(m_samples.begin(), m_size, Complex());
    const auto cycle = static_cast<ptrdiff_t>(SCRAMBLER_PERIOD);
    const ptrdiff_t end = std::min(static_cast<ptrdiff_t>(reception.symbols), endPeriod - 1);
    for (ptrdiff_t symbol = m_firstPeriod; symbol < end; ++symbol)
    {
        const ptrdiff_t slot = symbol + 1 - m_firstPeriod;
        const float polarity = GetPilotPolarity(static_cast<size_t>((symbol + 1) % cycle + cycle));
        m_samples[slot] = -polarity / static_cast<float>(m_size) * m_periodShift[slot];
    }
    Fft(FftDirection::FORWARD, m_size, 1, m_samples.data(), m_pilotSpectrum.data());
}

/** Leaves each column's spectrum in m_samples. */
void
BlockEqualiser::Solve(const EqualiserSetting& setting)
{
    const size_t stride = m_format.strideSamples;
    const size_t columns = m_format.labelsPerSymbol;
    const size_t paths = m_delays.size();
    m_pathTurns = m_halfSteps;
    // The upper half of a real sequence's spectrum mirrors the lower.
    const bool real = m_system.GetSides() == 2;
    for (size_t first = 0; first < m_size / m_system.GetSides(); first += LANES)
    {
        double thetas[LANES];
        for (size_t lane = 0; lane < LANES; ++lane)
        {
            thetas[lane] =
                static_cast<double>(2 * (first + lane) + 1) / static_cast<double>(m_size);
            for (size_t p = 0; p < paths; ++p)
            {
                m_laneTurns[lane * paths + p] = Complex(m_pathTurns[p]);
                m_pathTurns[p] *= m_halfSteps[p] * m_halfSteps[p];
            }
        }
        m_system.SetChannel(*m_pattern, setting.gains, {thetas, m_laneTurns.data()});
        m_system.Design(setting.designNoise);
        for (size_t row = 0; row < m_format.rxAntennas * stride; ++row)
        {
            const Complex* bins = m_spectrum.data() + row * m_size;
            Lanes* own = &m_rows[row / stride * m_system.GetSides() * stride + row % stride];
            Gather(bins + first, 1, false, own[0]);
            if (real)
            {
                Gather(bins + m_size - 1 - first, -1, true, own[stride]);
            }
        }
        for (size_t pilot = columns; pilot < m_values.size(); ++pilot)
        {
            Gather(m_pilotSpectrum.data() + first, 1, false, m_values[pilot]);
        }
        m_system.AddSignal(m_values.data(), true, m_rows.data());
        m_system.Equalise(m_rows.data(), m_values.data());
        for (size_t column = 0; column < columns; ++column)
        {
            Complex* bins = m_samples.data() + column * m_size;
            Scatter(m_values[column], false, bins + first, 1);
            if (real)
            {
                Scatter(m_values[column], true, bins + m_size - 1 - first, -1);
            }
        }
    }
}

} // namespace ns3::codedofdm

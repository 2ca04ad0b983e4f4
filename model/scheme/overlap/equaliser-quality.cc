// SPDX-License-Identifier: GPL-2.0-only

#include "equaliser-quality-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** Pairs this far apart share a probe. Their phases are random, so their cross terms average out.
 */
constexpr size_t PROBES = 4;
/** The equaliser is weakest midway between two pairs, at theta 1/2 or 3/2, so the grid is denser
 * there. */
constexpr double WARP = 0.5;
/** The step in theta that gives the equaliser's derivative. */
constexpr double THETA_STEP = 0.002;
constexpr size_t MAX_GRID_UNITS = 16;
/** The tails of a pair's spectrum must be equalised at a high SNR, but hardly change what that
 * costs. */
constexpr int QUALITY_REACH = 4;

float
AddUp(const RealLanes& lanes)
{
    return std::accumulate(std::begin(lanes.at), std::end(lanes.at), 0.0F);
}

} // namespace

void
EqualiserQuality::Grid::Add(double theta,
                            const std::vector<double>& delaysSamples,
                            uint32_t fftSize)
{
    thetas.push_back(theta);
    for (const double delay : delaysSamples)
    {
        turns.push_back(Phasor(-theta * delay / fftSize));
    }
}

LaneFrequencies
EqualiserQuality::Grid::Get(size_t first) const
{
    return {thetas.data() + first, turns.data() + first * (turns.size() / thetas.size())};
}

EqualiserQuality::EqualiserQuality(const SymbolFormat& format,
                                   const std::vector<double>& delaysSamples,
                                   bool real)
    : m_format(format),
      m_delays(delaysSamples),
      m_pattern(format, delaysSamples, QUALITY_REACH),
      m_system(format, delaysSamples, real),
      m_other(format, delaysSamples, real),
      m_probes(PROBES * m_pattern.toneOfColumn.size()),
      m_rows(PROBES * m_system.GetBlocks() * format.strideSamples),
      m_values(format.labelsPerSymbol),
      m_shiftedValues(format.labelsPerSymbol),
      m_spectra(LANES * m_rows.size()),
      m_samples(m_spectra.size()),
      m_inverse(format.labelsPerSymbol),
      m_gains(format.labelsPerSymbol),
      m_sinrs(format.labelsPerSymbol)
{
}

void
EqualiserQuality::SetGrid(double spanSamples)
{
    const size_t points =
        LANES * std::min(1 + static_cast<size_t>(1.5 * spanSamples / m_format.strideSamples),
                         MAX_GRID_UNITS);
    if (points == m_weights.size())
    {
        return;
    }
    m_grid = m_shiftedGrid = {};
    m_weights.clear();
    for (size_t i = 0; i < points; ++i)
    {
        const double even = static_cast<double>(2 * i + 1) / static_cast<double>(points);
        const double theta = even + WARP * std::sin(2 * PI * even) / (2 * PI);
        m_grid.Add(theta, m_delays, m_format.fftSize);
        m_shiftedGrid.Add(theta + THETA_STEP, m_delays, m_format.fftSize);
        m_weights.push_back(
            static_cast<float>((1 + WARP * std::cos(2 * PI * even)) / static_cast<double>(points)));
    }
    Random random(1);
    m_phases.resize(points * m_pattern.toneOfColumn.size());
    std::generate(m_phases.begin(), m_phases.end(), [&random] {
        return Phasor(random.GetUniform());
    });
}

void
EqualiserQuality::Update(const EqualiserSetting& setting)
{
    SetGrid(setting.spanSamples);
    const size_t columns = m_pattern.dataColumns;
    AssignNoLanes(m_errorSums, columns);
    AssignNoLanes(m_leakageSums, columns);
    for (size_t first = 0; first < m_weights.size(); first += LANES)
    {
        m_system.SetChannel(m_pattern, setting.gains, m_grid.Get(first));
        m_system.Design(setting.designNoise);
        m_system.InvertDiagonal(m_inverse.data());
        AssignNoLanes(m_leakage, columns);
        if (!setting.ripple.empty() || !setting.slopes.empty())
        {
            SetProbes(first);
            RemoveDesignExcess(setting);
        }
        if (!setting.ripple.empty())
        {
            AddOffsetLeakage(setting);
        }
        if (!setting.slopes.empty())
        {
            AddDopplerLeakage(setting, first);
        }
        const auto addWeighted = [weights = &m_weights[first]](RealLanes& sum,
                                                               const RealLanes& more) {
            sum = MakeLanes([&](size_t i) { return sum.at[i] + weights[i] * more.at[i]; });
        };
        for (size_t column = 0; column < columns; ++column)
        {
            addWeighted(m_errorSums[column], m_inverse[column]);
            addWeighted(m_leakageSums[column], m_leakage[column]);
        }
    }
    for (size_t label = 0; label < columns; ++label)
    {
        const size_t column = m_pattern.columnOfLabel[label];
        const float error = std::min(setting.designNoise * AddUp(m_errorSums[column]), 1.0F);
        const float gain = m_gains[label] = 1 - error;
        // The probes' scatter must not take away more than was never there.
        const float rest = std::max(gain * error + AddUp(m_leakageSums[column]),
                                    gain * error * setting.noise / setting.designNoise);
        // A real error counts as a complex one of twice its variance.
        m_sinrs[label] = setting.sinrScale * gain * gain /
                         (static_cast<float>(m_system.GetSides()) * rest + 1e-30F);
    }
}

void
EqualiserQuality::SetProbes(size_t first)
{
    const size_t columns = m_pattern.toneOfColumn.size();
    ClearLanes(m_probes.data(), m_probes.size());
    for (size_t unit = 0; unit < columns; ++unit)
    {
        const size_t column = unit < m_pattern.dataColumns ? m_pattern.columnOfLabel[unit] : unit;
        const size_t probe = GetBin(m_pattern.toneOfColumn[column], m_format.fftSize) / 2 % PROBES;
        Gather(m_phases.data() + unit * m_weights.size() + first,
               1,
               false,
               m_probes[probe * columns + column]);
    }
}

void
EqualiserQuality::SendProbes(const PairSystem& system)
{
    ClearLanes(m_rows.data(), m_rows.size());
    for (size_t probe = 0; probe < PROBES; ++probe)
    {
        system.AddSignal(m_probes.data() + probe * m_probes.size() / PROBES,
                         false,
                         m_rows.data() + probe * m_rows.size() / PROBES);
    }
}

// The MMSE counts the noise that the equaliser was designed for. With P = (A^H A + design I)^-1,
// each unit of noise gives an output the power diag(P - design P^2).
void
EqualiserQuality::RemoveDesignExcess(const EqualiserSetting& setting)
{
    const float excess = setting.designNoise - setting.noise;
    for (size_t probe = 0; probe < PROBES; ++probe)
    {
        std::copy_n(m_probes.data() + probe * m_probes.size() / PROBES,
                    m_values.size(),
                    m_values.data());
        m_system.Solve(m_values.data());
        for (size_t column = 0; column < m_values.size(); ++column)
        {
            AddPowers(m_leakage[column], excess * setting.designNoise, m_values[column]);
        }
    }
    for (size_t column = 0; column < m_values.size(); ++column)
    {
        m_leakage[column] = MakeLanes(
            [&](size_t i) { return m_leakage[column].at[i] - excess * m_inverse[column].at[i]; });
    }
}

// The ripple repeats in every symbol period, so it mixes the rows of one theta and no others.
void
EqualiserQuality::AddOffsetLeakage(const EqualiserSetting& setting)
{
    const size_t stride = m_format.strideSamples;
    const size_t blocks = m_rows.size() / stride;
    const size_t sides = m_system.GetSides();
    SendProbes(m_system);
    for (size_t block = 0; block < blocks; ++block)
    {
        for (size_t row = 0; row < stride; ++row)
        {
            Scatter(m_rows[block * stride + row], block % sides != 0, &m_spectra[row * LANES], 1);
        }
        FftOfColumns(FftDirection::INVERSE,
                     stride,
                     LANES,
                     LANES,
                     m_spectra.data(),
                     &m_samples[block * LANES * stride]);
    }
    const Kernels& kernels = GetKernels();
    for (size_t n = 0; n < m_samples.size(); n += stride)
    {
        kernels.multiply(m_samples.data() + n, setting.ripple.data(), m_samples.data() + n, stride);
    }
    Fft(FftDirection::FORWARD, stride, blocks * LANES, m_samples.data(), m_spectra.data());
    for (size_t block = 0; block < blocks; ++block)
    {
        for (size_t row = 0; row < stride; ++row)
        {
            Gather(m_spectra.data() + block * LANES * stride + row,
                   static_cast<ptrdiff_t>(stride),
                   block % sides != 0,
                   m_rows[block * stride + row]);
        }
    }
    const float scale = 1 / static_cast<float>(stride * stride);
    for (size_t probe = 0; probe < PROBES; ++probe)
    {
        m_system.Equalise(m_rows.data() + probe * m_rows.size() / PROBES, m_values.data());
        for (size_t column = 0; column < m_values.size(); ++column)
        {
            AddPowers(m_leakage[column], scale, m_values[column]);
        }
    }
}

// The channel strays from the equaliser's in proportion to the time from the symbol that is being
// decided, and a factor of time is a derivative in frequency.
void
EqualiserQuality::AddDopplerLeakage(const EqualiserSetting& setting, size_t first)
{
    m_other.SetChannel(m_pattern, setting.slopes, m_grid.Get(first));
    SendProbes(m_other);
    m_other.SetChannel(m_pattern, setting.gains, m_shiftedGrid.Get(first));
    m_other.Design(setting.designNoise);
    constexpr auto SCALE = static_cast<float>(1 / (4 * PI * PI * THETA_STEP * THETA_STEP));
    for (size_t probe = 0; probe < PROBES; ++probe)
    {
        const Lanes* rows = m_rows.data() + probe * m_rows.size() / PROBES;
        m_system.Equalise(rows, m_values.data());
        m_other.Equalise(rows, m_shiftedValues.data());
        for (size_t column = 0; column < m_values.size(); ++column)
        {
            const Lanes& to = m_shiftedValues[column];
            const Lanes& from = m_values[column];
            AddPowers(m_leakage[column],
                      SCALE,
                      {MakeLanes([&](size_t i) { return to.re.at[i] - from.re.at[i]; }),
                       MakeLanes([&](size_t i) { return to.im.at[i] - from.im.at[i]; })});
        }
    }
}

} // namespace ns3::codedofdm

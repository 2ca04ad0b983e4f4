// SPDX-License-Identifier: GPL-2.0-only

#include "peak-meter.h"

#include "../../base/value-checks-impl.h"

#include "ns3/batch-fft.h"
#include "ns3/simd-kernels.h"

#include <algorithm>
#include <boost/range/algorithm/transform.hpp>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** A subcarrier this far below the strongest holds only rounding. */
constexpr double EMPTY_SHARE = 1e-9;

/** Eq. 6, given |I_k / S_0|^2 for each k. */
template <typename Value, typename Interference>
double
GetWorstRatio(const Value* values, size_t count, Interference interferenceOf)
{
    const auto powerOf = [values](size_t k) -> double {
        return values[k].real() * values[k].real() + values[k].imag() * values[k].imag();
    };
    double strongest = 0;
    for (size_t k = 0; k < count; ++k)
    {
        strongest = std::max(strongest, powerOf(k));
    }
    Require(strongest > 0, "a word with no power has no PICR");
    double worst = 0;
    for (size_t k = 0; k < count; ++k)
    {
        if (powerOf(k) > EMPTY_SHARE * strongest)
        {
            worst = std::max(worst, interferenceOf(k) / powerOf(k));
        }
    }
    return worst;
}

} // namespace

void
CheckPeakSettings(uint32_t oversampling, double cfo)
{
    RequireInRange("oversampling", oversampling, 1, MAX_OVERSAMPLING);
    RequireSetting(std::abs(cfo) < 1,
                   "cfo",
                   cfo,
                   "no carrier is left for PICR to compare with",
                   "allowed: above -1 and below 1 subcarrier spacing");
}

double
GetPar(const std::vector<std::complex<double>>& word, uint32_t oversampling)
{
    CheckPeakSettings(oversampling, 0);
    const size_t samples = word.size() * oversampling;
    double peak = 0;
    double sum = 0;
    for (size_t n = 0; n < samples; ++n)
    {
        const auto turn =
            std::polar(1.0, 2 * PI * static_cast<double>(n) / static_cast<double>(samples));
        std::complex<double> sample;
        for (auto value = word.rbegin(); value != word.rend(); ++value)
        {
            sample = sample * turn + *value;
        }
        peak = std::max(peak, std::norm(sample));
        sum += std::norm(sample);
    }
    Require(sum > 0, "a word with no power has no PAR");
    return peak * static_cast<double>(samples) / sum;
}

std::complex<double>
GetIciCoefficient(int k, double cfo, size_t fftSize)
{
    const auto size = static_cast<double>(fftSize);
    const double distance = std::remainder(k + cfo, size);
    if (cfo == std::round(cfo) || distance == 0)
    {
        return distance == 0 ? 1 : 0;
    }
    return std::sin(PI * distance) / (size * std::sin(PI * distance / size)) *
           std::polar(1.0, PI * (1 - 1 / size) * distance);
}

double
GetPicr(const std::vector<std::complex<double>>& word, double cfo)
{
    CheckPeakSettings(1, cfo);
    const size_t size = word.size();
    std::vector<std::complex<double>> coefficients;
    for (size_t k = 0; k < size; ++k)
    {
        coefficients.push_back(GetIciCoefficient(static_cast<int>(k), cfo, size));
    }
    return GetWorstRatio(word.data(), size, [&](size_t k) {
        std::complex<double> interference;
        for (size_t step = 1; step < size; ++step)
        {
            interference += coefficients[step] * word[(k + step) % size];
        }
        return std::norm(interference / coefficients[0]);
    });
}

PeakMeter::PeakMeter(const std::vector<int>& tones,
                     uint32_t fftSize,
                     uint32_t oversampling,
                     double cfo)
    : m_tones(tones),
      m_bins(fftSize),
      m_samples(fftSize),
      m_interference(fftSize)
{
    CheckPeakSettings(oversampling, cfo);
    const auto size = static_cast<double>(fftSize);
    for (const int tone : tones)
    {
        RequireThat(tone >= -size / 2 && tone < size / 2,
                    "subcarrier {} lies outside an FFT of {} points",
                    tone,
                    fftSize);
    }
    m_paddedBins.resize(size_t{fftSize} * oversampling);
    m_signal.resize(m_paddedBins.size());
    const std::complex<double> own = GetIciCoefficient(0, cfo, fftSize);
    for (uint32_t n = 0; n < fftSize; ++n)
    {
        m_leakage.emplace_back((std::polar(1.0, 2 * PI * cfo * n / size) - own) / (own * size));
    }
}

const std::vector<Complex>&
PeakMeter::Synthesise(const Complex* values)
{
    for (size_t k = 0; k < m_tones.size(); ++k)
    {
        m_paddedBins[GetBin(m_tones[k], m_paddedBins.size())] = values[k];
    }
    Fft(FftDirection::INVERSE, m_signal.size(), 1, m_paddedBins.data(), m_signal.data());
    return m_signal;
}

double
PeakMeter::GetPar(const Complex* values)
{
    float peak = 0;
    for (const Complex sample : Synthesise(values))
    {
        peak = std::max(peak, Power(sample));
    }
    const double mean =
        std::accumulate(values, values + m_tones.size(), 0.0, [](double sum, Complex value) {
            return sum + Power(value);
        });
    Require(mean > 0, "a word with no power has no PAR");
    return peak / mean;
}

double
PeakMeter::GetPicr(const Complex* values)
{
    const size_t size = m_bins.size();
    for (size_t k = 0; k < m_tones.size(); ++k)
    {
        m_bins[GetBin(m_tones[k], size)] = values[k];
    }
    Fft(FftDirection::INVERSE, size, 1, m_bins.data(), m_samples.data());
    GetKernels().multiply(m_samples.data(), m_leakage.data(), m_samples.data(), size);
    Fft(FftDirection::FORWARD, size, 1, m_samples.data(), m_interference.data());
    return GetWorstRatio(values, m_tones.size(), [&](size_t k) {
        return Power(m_interference[GetBin(m_tones[k], size)]);
    });
}

void
LevelCounts::Add(double ratio)
{
    if (!(ratio >= 0))
    {
        Fail("a ratio of powers cannot be ", ratio);
    }
    // The margin keeps a level that lies on a step, but for rounding, from counting as above it.
    constexpr float DB_A_DOUBLING = 3.01029996F;
    const double steps =
        (DB_A_DOUBLING * std::log2(static_cast<float>(ratio)) - LOWEST_DB) / STEP_DB + 0.9999;
    ++m_counts[static_cast<size_t>(std::clamp(steps, 0.0, STEPS + 1.0))];
    ++m_count;
    m_max = std::max(m_max, ratio);
}

void
LevelCounts::Add(const LevelCounts& other)
{
    boost::transform(m_counts, other.m_counts, m_counts.begin(), std::plus<>());
    m_count += other.m_count;
    m_max = std::max(m_max, other.m_max);
}

double
LevelCounts::GetMaxDb() const
{
    return ToDb(m_max);
}

double
LevelCounts::GetShareAbove(double levelDb) const
{
    Require(m_count > 0 && !std::isnan(levelDb), "a share needs a level and at least one value");
    const double step = std::clamp<double>(std::round((levelDb - LOWEST_DB) / STEP_DB), 0, STEPS);
    const uint64_t above = std::accumulate(m_counts.begin() + static_cast<std::ptrdiff_t>(step) + 1,
                                           m_counts.end(),
                                           uint64_t{0});
    return static_cast<double>(above) / static_cast<double>(m_count);
}

double
LevelCounts::GetLevelDb(double shareAbove) const
{
    const double allowed = shareAbove * static_cast<double>(m_count);
    size_t step = STEPS + 1;
    for (uint64_t above = m_counts[step]; step > 0 && static_cast<double>(above) <= allowed;
         above += m_counts[step])
    {
        --step;
    }
    return step > STEPS ? GetMaxDb()
                        : std::min(GetMaxDb(), LOWEST_DB + STEP_DB * static_cast<double>(step));
}

} // namespace ns3::codedofdm

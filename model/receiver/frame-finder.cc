// SPDX-License-Identifier: GPL-2.0-only

#include "frame-finder.h"

#include "ns3/simd-kernels.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** The offset nearest to `near` that gives this product its phase over the lag. */
double
Unwrap(std::complex<double> product, size_t lag, double near)
{
    const auto samples = static_cast<double>(lag);
    return near + std::remainder(std::arg(product) / (2 * PI) - near * samples, 1.0) / samples;
}

/** The sum of each sample times the conjugate of the one `lag` before, over all the antennas. */
std::complex<double>
CorrelateLag(const std::vector<Complex>& samples, size_t antennas, size_t lag)
{
    const size_t length = samples.size() / antennas;
    std::complex<double> sum;
    for (size_t first = 0; first < samples.size(); first += length)
    {
        sum += Correlate(&samples[first + lag], &samples[first], length - lag);
    }
    return sum;
}

} // namespace

FrameFinder::FrameFinder(const Numerology& numerology)
    : m_numerology(numerology),
      m_preamble(numerology),
      m_size(m_preamble.GetLongTraining().format.fftSize),
      m_period(m_size / 4),
      m_modem(m_preamble.GetLongTraining().GetPeriodFormat()),
      m_smoother(m_preamble.GetLongTraining().format.tones, static_cast<uint32_t>(m_size)),
      m_matched(10 * m_period),
      m_tones(m_preamble.GetLongTraining().rows.size())
{
    const FrameField& training = m_preamble.GetLongTraining();
    OfdmModulator(training.format).Modulate(training.rows.data(), 1, m_matched.data());
    std::for_each(m_matched.begin(), m_matched.end(), [](Complex& z) { z = std::conj(z); });
}

std::optional<size_t>
FrameFinder::Detect(const SampleSpan& span, size_t& cursor) const
{
    const double threshold =
        -std::log(FALSE_ALARM) / static_cast<double>(DETECTED_PERIODS * m_period * span.antennas);
    std::array<std::complex<double>, DETECTED_PERIODS> products{};
    std::array<double, DETECTED_PERIODS> energies{};
    std::optional<size_t> peak;
    double peakPower = 0;
    for (size_t block = 0, first = cursor; first + 2 * m_period <= span.count;
         ++block, first += m_period)
    {
        products[block % DETECTED_PERIODS] = energies[block % DETECTED_PERIODS] = 0;
        for (size_t i = 0; i < span.antennas; ++i)
        {
            const Complex* early = span.samples + i * span.count + first;
            products[block % DETECTED_PERIODS] += Correlate(early + m_period, early, m_period);
            energies[block % DETECTED_PERIODS] += GetEnergy(early, 2 * m_period) / 2;
        }
        const double power =
            std::norm(std::accumulate(products.begin(), products.end(), std::complex<double>()));
        const double energy = std::accumulate(energies.begin(), energies.end(), 0.0);
        if (block + 1 >= DETECTED_PERIODS && power > peakPower &&
            power > threshold * energy * energy)
        {
            peak = first - (DETECTED_PERIODS - 1) * m_period;
            peakPower = power;
        }
        if (peak && first >= *peak + 2 * DETECTED_PERIODS * m_period)
        {
            break;
        }
    }
    cursor = peak ? *peak + 2 * m_period : span.count;
    return peak;
}

/** Refines the offset with ever longer lags, each of which the last one keeps from wrapping. */
double
FrameFinder::MeasureRepetition(const SampleSpan& span, ptrdiff_t start, double turnsPerSample)
{
    const size_t length = (DETECTED_PERIODS + 1) * m_period;
    span.Copy(start, length, m_samples);
    double first = 0;
    for (const size_t periods : {1, 3, 5})
    {
        const size_t lag = periods * m_period;
        const std::complex<double> product = CorrelateLag(m_samples, span.antennas, lag);
        // An L-STF whose start is missing, as in a recording, does not repeat at the long lags.
        const double strength = std::abs(product) / static_cast<double>(length - lag);
        first = periods == 1 ? strength : first;
        if (strength < first / 2)
        {
            break;
        }
        turnsPerSample = Unwrap(product, lag, turnsPerSample);
    }
    return turnsPerSample;
}

bool
FrameFinder::FindTiming(const SampleSpan& span, ptrdiff_t roughStart)
{
    const size_t lags = 11 * m_period;
    const size_t spread = m_period / 2;
    const ptrdiff_t first = roughStart + static_cast<ptrdiff_t>(m_matched.size() - 6 * m_period);
    const size_t length = lags + m_matched.size();
    const auto getPower = [this] {
        return GetEnergy(m_samples.data(), m_samples.size()) /
               static_cast<double>(m_samples.size());
    };
    span.Copy(roughStart, DETECTED_PERIODS * m_period, m_samples);
    const double shortPower = getPower();
    span.Copy(first, length, m_sync.turnsPerSample, 0, m_samples);
    // Noise has passed for an L-STF, and a frame starts where its L-LTF would be.
    constexpr double MOST_RISE = 4;
    if (getPower() > MOST_RISE * shortPower)
    {
        return false;
    }
    std::vector<const Complex*> rows(m_matched.size());
    std::vector<Complex> matches(lags);
    std::vector<float> powers(lags);
    for (size_t i = 0; i < span.antennas; ++i)
    {
        std::iota(rows.begin(), rows.end(), &m_samples[i * length]);
        GetKernels()
            .combine(rows.data(), m_matched.data(), nullptr, rows.size(), matches.data(), lags);
        std::transform(matches.begin(),
                       matches.end(),
                       powers.begin(),
                       powers.begin(),
                       [](Complex match, float sum) { return sum + Power(match); });
    }
    std::pair<double, size_t> best{0, 0};
    double window = 0;
    for (size_t lag = 0; lag < lags; ++lag)
    {
        window += powers[lag] - (lag >= spread ? static_cast<double>(powers[lag - spread]) : 0);
        best = lag + 1 >= spread ? std::max(best, {window, lag + 1 - spread}) : best;
    }
    const auto peak =
        std::max_element(&powers[best.second], &powers[best.second] + spread) - powers.data();
    m_sync.start = first + peak - static_cast<ptrdiff_t>(m_matched.size());
    // In noise each lag holds one part in the field's length; this is 4.5 deviations more.
    double chance = 0;
    for (size_t i = 0; i < span.antennas; ++i)
    {
        chance += GetEnergy(m_matched.data(), m_matched.size()) *
                  GetEnergy(&m_samples[i * length + peak], m_matched.size()) /
                  static_cast<double>(m_matched.size());
    }
    return best.first > chance * (static_cast<double>(spread) +
                                  4.5 * std::sqrt(static_cast<double>(spread) /
                                                  static_cast<double>(span.antennas)));
}

const Complex*
FrameFinder::Transform(const SampleSpan& span, ptrdiff_t first, size_t count)
{
    span.Copy(m_sync.start + first,
              count * m_size,
              m_sync.turnsPerSample,
              static_cast<double>(16 * m_period) - static_cast<double>(first),
              m_samples);
    m_rows.resize(span.antennas * count * m_tones);
    m_modem.Demodulate(m_samples.data(), span.antennas * count, 0, m_rows.data());
    return m_rows.data();
}

void
FrameFinder::Train(const SampleSpan& span)
{
    // The windows start three quarters of a period early, inside the double prefix.
    const auto early = static_cast<ptrdiff_t>(3 * m_period / 4);
    const FrameField& training = m_preamble.GetLongTraining();
    Transform(span, static_cast<ptrdiff_t>(12 * m_period) - early, 2);
    m_gains.resize(span.antennas * m_tones);
    // The two periods should be equal, but for what is left of the offset, and for a slope across
    // the tones that the clock gives.
    const Complex turn = Phasor(-std::arg(CorrelateLag(m_rows, span.antennas, m_tones)) / (2 * PI));
    float difference = 0;
    float moment = 0;
    float lever = 1e-30F;
    for (size_t i = 0; i < m_gains.size(); ++i)
    {
        const Complex* row = &m_rows[i + i / m_tones * m_tones];
        m_gains[i] = (row[0] + row[m_tones]) / (2.0F * training.rows[i % m_tones]);
        const Complex change = row[0] - turn * row[m_tones];
        const Complex slope = (row[0] + turn * row[m_tones]) *
                              Complex(0, static_cast<float>(training.format.tones[i % m_tones]));
        difference += Power(change);
        moment += (change * std::conj(slope)).real();
        lever += Power(slope);
    }
    difference -= moment * (moment / lever);
    const auto count = static_cast<float>(m_rows.size());
    m_sync.noise = std::max(
        difference / (count - 2),
        1e-7F * static_cast<float>(GetEnergy(m_rows.data(), m_rows.size())) / count + 1e-30F);
    const float error = m_sync.noise / (2 * Power(training.rows[0]));
    m_sync.power = 0;
    m_profile.clear();
    for (size_t first = 0; first < m_gains.size(); first += m_tones)
    {
        DelayTones(&m_gains[first],
                   training.format.tones,
                   training.format.fftSize,
                   static_cast<double>(-early));
        m_smoother.Fit(&m_gains[first], 1, error);
        m_smoother.Smooth(&m_gains[first], error);
        m_sync.power += m_smoother.GetPower() / static_cast<float>(span.antennas);
        m_profile.insert(m_profile.end(),
                         m_smoother.GetProfile().begin(),
                         m_smoother.GetProfile().end());
    }
}

std::optional<FrameSync>
FrameFinder::Find(const SampleSpan& span, size_t& cursor)
{
    while (const auto rough = Detect(span, cursor))
    {
        m_sync.turnsPerSample = MeasureRepetition(span, static_cast<ptrdiff_t>(*rough), 0);
        if (!FindTiming(span, static_cast<ptrdiff_t>(*rough)))
        {
            continue;
        }
        // The mean of what the two training fields say of the offset, each by itself.
        const double inShort =
            MeasureRepetition(span,
                              m_sync.start + static_cast<ptrdiff_t>(m_period / 2),
                              m_sync.turnsPerSample);
        span.Copy(m_sync.start + static_cast<ptrdiff_t>(21 * m_period / 2),
                  9 * m_period,
                  m_samples);
        const double inLong =
            Unwrap(CorrelateLag(m_samples, span.antennas, m_size), m_size, inShort);
        m_sync.turnsPerSample = (inShort + inLong) / 2;
        Train(span);

        // The phase from the one field to the other says it three times as well.
        const FrameField& field = m_preamble.GetShortTraining();
        const Complex* rows = Transform(span, static_cast<ptrdiff_t>(5 * m_period / 4), 2);
        std::vector<Complex> expected(m_tones);
        std::complex<double> product;
        double energy = 1e-30;
        for (size_t first = 0; first < m_gains.size(); first += m_tones, rows += 2 * m_tones)
        {
            GetKernels().multiply(&m_gains[first], field.rows.data(), expected.data(), m_tones);
            DelayTones(expected.data(),
                       field.format.tones,
                       field.format.fftSize,
                       0.75 * static_cast<double>(m_period));
            product += Correlate(rows, expected.data(), m_tones) +
                       Correlate(rows + m_tones, expected.data(), m_tones);
            energy += GetEnergy(expected.data(), m_tones);
        }
        const double radians = std::sqrt(m_sync.noise / energy);
        const double toTurns = 1 / (2 * PI * static_cast<double>(10 * m_period));
        // A radio that is still settling can spoil the L-STF, and then the L-LTF alone is heard.
        const bool isSettled = std::abs(std::arg(product)) < 16 * radians + 3 * WANDER_RADIANS;
        m_sync.turnsPerSample =
            isSettled ? m_sync.turnsPerSample - std::arg(product) * toTurns : inLong;
        m_sync.turnsDeviation = (isSettled ? 1 : 4) * std::hypot(radians, WANDER_RADIANS) * toTurns;
        m_sync.start += std::lround(GetCentroid(m_profile));
        Train(span);

        m_signalDelay = ChooseWindowDelay(m_profile, m_preamble.GetSignal().format);
        for (size_t first = 0; first < m_gains.size(); first += m_tones)
        {
            DelayTones(&m_gains[first], field.format.tones, field.format.fftSize, -m_signalDelay);
        }
        m_legacySignal = DecodeLegacySignal(span, 0, m_numerology.IsFrom(FrameFormat::HE) ? 2 : 1);
        if (IsSoundLegacySignal(m_legacySignal) && std::isfinite(m_sync.power))
        {
            cursor =
                std::max(cursor,
                         static_cast<size_t>(std::max<ptrdiff_t>(m_sync.start, 0)) + 10 * m_period);
            return m_sync;
        }
    }
    return std::nullopt;
}

} // namespace ns3::codedofdm

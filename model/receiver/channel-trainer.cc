// SPDX-License-Identifier: GPL-2.0-only

#include "channel-trainer-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

/** The share of a prefix that a window leaves for the paths before the centroid. */
constexpr double EARLY_SHARE = 0.375;

/** A SIGNAL symbol on the L-LTF's tones. */
SymbolFormat
GetLegacySymbol(const FramePreamble& preamble)
{
    SymbolFormat format = preamble.GetSignal().format;
    format.tones = preamble.GetLongTraining().format.tones;
    return format;
}

} // namespace

std::vector<size_t>
GetTrainingPlaces(const std::vector<int>& tones, const SymbolFormat& format)
{
    std::vector<size_t> places;
    for (size_t row = 0; row < size_t{format.rxAntennas} * format.streams; ++row)
    {
        for (const int tone : format.tones)
        {
            places.push_back(
                row * tones.size() +
                (std::lower_bound(tones.begin(), tones.end() - 1, tone) - tones.begin()));
        }
    }
    return places;
}

ChannelTrainer::ChannelTrainer(const Numerology& numerology,
                               const SymbolFormat& format,
                               double carrierHz)
    : m_format(format),
      m_carrierHz(carrierHz),
      m_usualGuard(numerology.fftSize / numerology.GetRules().guardDivisor),
      m_preamble(numerology, false, format.streams),
      m_training(m_preamble.GetTraining()),
      m_tones(numerology.GetOccupiedTones()),
      m_interpolator(m_training.format, m_tones, format),
      m_places(GetTrainingPlaces(m_tones, format)),
      m_trainingModem(m_training.GetPeriodFormat()),
      m_signalModem(GetLegacySymbol(m_preamble)),
      m_smoother(m_tones, format.fftSize)
{
    const size_t stride = m_training.format.strideSamples;
    const size_t length = m_training.GetPeriods() * m_training.format.fftSize;
    m_early = static_cast<ptrdiff_t>(EARLY_SHARE * static_cast<double>(stride - length));
    m_firstWindow = static_cast<ptrdiff_t>(m_training.start + stride - length) - m_early -
                    static_cast<ptrdiff_t>(m_preamble.GetSamples());
    m_trainingTime = static_cast<double>(m_firstWindow) +
                     static_cast<double>(length + (m_training.GetSymbols() - 1) * stride) / 2;
}

void
ChannelTrainer::Start(const SampleSpan& span, const FrameSync& sync, const SignalFields& signal)
{
    m_span = span;
    m_sync = sync;
    m_preamble.SetSignal(signal);
    if (m_format.streams > 1 || m_format.Overlaps())
    {
        RefineOffset();
    }
}

void
ChannelTrainer::Cut(ptrdiff_t first, size_t count, std::vector<Complex>& out) const
{
    m_span.Copy(m_sync.start + static_cast<ptrdiff_t>(m_preamble.GetSamples()) + first,
                count,
                m_sync.turnsPerSample,
                m_trainingTime - static_cast<double>(first),
                out);
}

// What is left of the offset turns the training's symbols against each other, which mixes the
// streams, and pilots that overlapping symbols drown are slow to show it. The phase from the L-LTF
// to the last SIGNAL symbol measures it over a longer time.
void
ChannelTrainer::RefineOffset()
{
    const FrameField& signal = m_preamble.GetSignal();
    const SymbolFormat format = GetLegacySymbol(m_preamble);
    const size_t tones = format.tones.size();
    const auto getGains = [&](const FrameField& field) {
        std::vector<Complex> gains(m_format.rxAntennas * tones);
        Cut(static_cast<ptrdiff_t>(field.GetEnd() - format.strideSamples -
                                   format.guardSamples / 2) -
                static_cast<ptrdiff_t>(m_preamble.GetSamples()),
            format.strideSamples,
            m_samples);
        m_signalModem.Demodulate(m_samples.data(), m_format.rxAntennas, 0, gains.data());
        for (size_t i = 0; i < gains.size(); ++i)
        {
            // From HE on, each 20 MHz of a SIGNAL symbol has tones that the L-LTF lacks.
            const size_t added = (field.format.tones.size() - tones) / (tones / 52);
            const size_t place = i % tones + i % tones / 52 * added + added / 2;
            gains[i] *=
                std::conj(field.rows[field.rows.size() - field.format.tones.size() + place]);
        }
        return gains;
    };
    const FrameField& training = m_preamble.GetLongTraining();
    const std::vector<Complex> before = getGains(training);
    std::vector<Complex> after = getGains(signal);
    const auto apart = static_cast<double>(signal.GetEnd() - training.GetEnd());
    for (size_t first = 0; first < after.size(); first += tones)
    {
        DelayTones(&after[first], format.tones, format.fftSize, GetTiedDrift() * apart);
    }
    // The finder has left no phase between the L-STF and the L-LTF.
    const auto known = static_cast<double>(training.format.strideSamples);
    m_sync.turnsPerSample +=
        std::arg(Correlate(after.data(), before.data(), after.size())) / (2 * PI * (known + apart));
    m_sync.turnsDeviation *= known / (known + apart);
}

void
ChannelTrainer::MeasureGains(double drift)
{
    const size_t periods = m_training.GetPeriods();
    const size_t symbols = m_training.GetSymbols();
    const size_t size = m_training.format.fftSize;
    const std::vector<int>& tones = m_training.format.tones;
    m_gains.raw.assign(tones.size() * m_format.rxAntennas * m_format.streams, 0);
    m_gains.rawError = m_sync.noise / static_cast<float>(symbols * periods);
    m_rows.resize(m_format.rxAntennas * periods * tones.size());
    m_trainingModem.SetDrift(drift, GetRelativeNoise());
    for (size_t symbol = 0; symbol < symbols; ++symbol)
    {
        const ptrdiff_t first =
            m_firstWindow + static_cast<ptrdiff_t>(symbol * m_training.format.strideSamples);
        Cut(first, periods * size, m_samples);
        m_trainingModem.Demodulate(m_samples.data(), m_format.rxAntennas * periods, m_rows.data());
        for (size_t row = 0; row < m_format.rxAntennas * periods; ++row)
        {
            Complex* heard = &m_rows[row * tones.size()];
            const double middle = static_cast<double>(first) +
                                  static_cast<double>((2 * (row % periods) + 1) * size) / 2;
            DelayTones(heard,
                       tones,
                       size,
                       drift * (middle - m_trainingTime) - static_cast<double>(m_early));
            for (size_t stream = 0; stream < m_format.streams; ++stream)
            {
                const float weight = SpatialMapping::GetTrainingSign(stream, symbol) /
                                     static_cast<float>(symbols * periods);
                Complex* gains =
                    &m_gains.raw[(row / periods * m_format.streams + stream) * tones.size()];
                for (size_t t = 0; t < tones.size(); ++t)
                {
                    gains[t] += weight * heard[t] / m_training.rows[t];
                }
            }
        }
    }
}

void
ChannelTrainer::Train(double drift, bool placesWindow)
{
    MeasureGains(drift);
    m_interpolator.Fill(m_gains.raw);
    // Interpolated gains share their neighbours' errors, so smoothing averages fewer.
    m_gains.rawError *=
        static_cast<float>(m_format.fftSize) / static_cast<float>(m_training.format.fftSize);
    const std::vector<int>& tones = m_tones;
    const size_t rows = m_gains.raw.size() / tones.size();
    m_smoother.Fit(m_gains.raw.data(), rows, m_gains.rawError);
    m_gains.smooth = m_gains.raw;
    m_gains.windowDelay = placesWindow ? ChooseWindowDelay(m_smoother.GetProfile(), m_format) : 0;
    for (size_t start = 0; start < m_gains.raw.size(); start += tones.size())
    {
        m_gains.smoothError = m_smoother.Smooth(&m_gains.smooth[start], m_gains.rawError);
        DelayTones(&m_gains.raw[start], tones, m_format.fftSize, -m_gains.windowDelay);
        DelayTones(&m_gains.smooth[start], tones, m_format.fftSize, -m_gains.windowDelay);
    }
    m_smoother.SetCentre(m_smoother.GetCentreSamples() - m_gains.windowDelay);

    SymbolFormat window;
    window.fftSize = m_format.fftSize;
    window.guardSamples = m_usualGuard;
    double isi = 0;
    double power = 1e-300;
    for (const auto& [delay, strength] : m_smoother.GetProfile())
    {
        isi += strength * GetIsiShare(delay + EARLY_SHARE * m_usualGuard, window);
        power += strength;
    }
    m_gains.isi = static_cast<float>(isi / power) * m_sync.power;
}

} // namespace ns3::codedofdm

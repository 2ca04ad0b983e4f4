// SPDX-License-Identifier: GPL-2.0-only

#include "channel-trainer-impl.h"
#include "informed-front-ends-impl.h"

#include "ns3/tap-estimate.h"

#include <numeric>

namespace ns3::codedofdm
{
namespace
{

/** Turns `values` back by the mean of these phases. */
void
RemoveMeanPhase(const float* phases, size_t samples, Complex* values, size_t count)
{
    const Complex back =
        std::polar(1.0F,
                   -std::accumulate(phases, phases + samples, 0.0F) / static_cast<float>(samples));
    std::for_each(values, values + count, [back](Complex& value) { value *= back; });
}

class PerfectFrontEnd : public FrontEnd
{
  public:
    explicit PerfectFrontEnd(FrontEndSettings settings)
        : m_settings(std::move(settings)),
          m_modem(m_settings.format),
          m_advance(m_settings.format.tones.size(), 1)
    {
        DelayTones(m_advance.data(),
                   m_settings.format.tones,
                   m_settings.format.fftSize,
                   m_settings.windowDelay);
    }

    std::optional<Reception> Receive(const SampleSpan& capture,
                                     const FrameTruth* truth,
                                     const DataField& field) override
    {
        const SymbolFormat& format = m_settings.format;
        const size_t symbols = field.symbols;
        const size_t start = truth->dataStart;
        const size_t tones = format.tones.size();
        const Complex* samples = capture.samples;
        FrameChannel channel = truth->channel;
        m_rows.resize(capture.antennas * symbols * tones);
        if (m_settings.correctsCfo)
        {
            m_modem.Demodulate(samples + start, symbols, 0, m_rows.data());
            const double estimate = field.scheme.EstimateCfo(m_rows.data(), symbols);
            m_samples.assign(samples, samples + capture.count);
            TurnSamples(m_samples.data(),
                        capture.count,
                        -estimate / format.fftSize,
                        static_cast<double>(start));
            samples = m_samples.data();
            channel.cfo -= estimate;
        }
        const size_t first = start + m_settings.windowDelay;
        for (size_t i = 0; i < capture.antennas; ++i)
        {
            m_modem.Demodulate(samples + i * capture.count + first,
                               symbols,
                               channel.cfo,
                               &m_rows[i * symbols * tones]);
        }
        const Complex early = Phasor(-channel.cfo * m_settings.windowDelay / format.fftSize);
        for (size_t i = 0; i < m_rows.size() && first != start; ++i)
        {
            m_rows[i] *= early * m_advance[i % tones];
        }
        if (truth->phases != nullptr)
        {
            const size_t stride = format.strideSamples;
            for (size_t s = 0; s < capture.antennas * symbols; ++s)
            {
                RemoveMeanPhase(truth->phases + first + s % symbols * stride + format.guardSamples,
                                format.fftSize,
                                &m_rows[s * tones],
                                tones);
            }
            m_samples = std::vector<Complex>(samples, samples + capture.count);
            samples = m_samples.data();
            for (size_t n = start % stride; n < capture.count; n += stride)
            {
                const size_t count = std::min(stride, capture.count - n);
                RemoveMeanPhase(truth->phases + n, count, &m_samples[n], count);
            }
        }
        return Reception{symbols,
                         m_rows.data(),
                         samples + start,
                         start,
                         capture.count - start,
                         KnownChannel(channel),
                         nullptr};
    }

  protected:
    const FrontEndSettings& GetSettings() const
    {
        return m_settings;
    }

  private:
    FrontEndSettings m_settings;
    OfdmModulator m_modem;
    std::vector<Complex> m_advance; ///< makes up for windows that start early
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
};

class LeastSquaresFrontEnd : public PerfectFrontEnd
{
  public:
    explicit LeastSquaresFrontEnd(const FrontEndSettings& settings)
        : PerfectFrontEnd(settings),
          m_preamble(settings.numerology, true),
          m_trainingModem(m_preamble.GetTraining().GetPeriodFormat()),
          m_places(GetTrainingPlaces(m_preamble.GetTraining().format.tones, settings.format)),
          m_smoother(m_preamble.GetTraining().format.tones, settings.format.fftSize),
          m_estimate{{{}}}
    {
    }

    std::optional<Reception> Receive(const SampleSpan& capture,
                                     const FrameTruth* truth,
                                     const DataField& field) override
    {
        std::optional<Reception> reception = PerfectFrontEnd::Receive(capture, truth, field);
        std::vector<Complex> gains = MeasureGains(capture, *truth);
        ChannelState& state = m_estimate.states.front();
        state.noise = static_cast<float>(1.5 / std::min(truth->channel.snr, 1e12));
        if (field.scheme.TakesToneGains())
        {
            state.toneGains.clear();
            for (const size_t place : m_places)
            {
                state.toneGains.push_back(gains[place]);
            }
        }
        else
        {
            FitTaps(gains, *truth, *reception);
        }
        reception->leadSamples = 0;
        reception->channel = KnownChannel(m_estimate);
        reception->channel.cfo = truth->channel.cfo;
        reception->channel.snr = truth->channel.snr;
        return reception;
    }

  private:
    /** The taps lie around the profile's centroid, and the samples start with the first. */
    void FitTaps(std::vector<Complex>& gains, const FrameTruth& truth, Reception& reception)
    {
        const SymbolFormat& format = GetSettings().format;
        const TapFit& fit = m_fit ? *m_fit : m_fit.emplace(GetSettings().numerology, m_preamble);
        const size_t taps = fit.GetSpan().count;
        ChannelState& state = m_estimate.states.front();
        m_smoother.Fit(gains.data(), 1, state.noise / 3);
        const auto centre = std::lround(m_smoother.GetCentreSamples());
        const ptrdiff_t first = centre - static_cast<ptrdiff_t>(fit.GetSpan().centre);
        DelayTones(gains.data(),
                   m_preamble.GetTraining().format.tones,
                   format.fftSize,
                   static_cast<double>(-centre));
        state.cfo = truth.channel.cfo;
        const Complex turn =
            Phasor(state.cfo * (static_cast<double>(first) / format.fftSize - 0.5));
        std::for_each(gains.begin(), gains.end(), [turn](Complex& gain) { gain *= turn; });
        state.gains.resize(taps);
        fit.Fit(gains.data(), state.gains.data());
        SampleSpan{reception.samples - truth.dataStart, truth.dataStart + reception.sampleCount}
            .Copy(static_cast<ptrdiff_t>(truth.dataStart) + first,
                  reception.sampleCount + taps,
                  m_data);
        std::vector<Complex> preamble = truth.preamble->Modulate(format, 0);
        preamble.resize(preamble.size() + taps);
        SubtractEchoes(state.gains.data(),
                       taps,
                       &preamble[preamble.size() - taps],
                       m_data.data(),
                       taps);
        reception.samples = m_data.data();
        reception.sampleCount = m_data.size();
    }

    std::vector<Complex> MeasureGains(const SampleSpan& capture, const FrameTruth& truth)
    {
        const FrameField& training = m_preamble.GetTraining();
        const size_t size = training.format.fftSize;
        const size_t tones = training.rows.size();
        const int delay = GetSettings().windowDelay;
        const size_t first =
            truth.dataStart - m_preamble.GetSamples() + training.GetEnd() - 2 * size + delay;
        std::vector<Complex> gains(2 * tones);
        m_trainingModem.Demodulate(capture.samples + first, 2, truth.channel.cfo, gains.data());
        for (size_t i = 0; i < 2 && truth.phases != nullptr; ++i)
        {
            RemoveMeanPhase(truth.phases + first + i * size, size, &gains[i * tones], tones);
        }
        const Complex back =
            Phasor(truth.channel.cfo * static_cast<double>(truth.dataStart - first) /
                   static_cast<double>(size));
        for (size_t t = 0; t < tones; ++t)
        {
            gains[t] = back * (gains[t] + gains[tones + t]) / (2.0F * training.rows[t]);
        }
        gains.resize(tones);
        DelayTones(gains.data(), training.format.tones, training.format.fftSize, delay);
        return gains;
    }

    FramePreamble m_preamble;
    OfdmModulator m_trainingModem;
    std::vector<size_t> m_places;
    std::optional<TapFit> m_fit; ///< made on first use
    ChannelSmoother m_smoother;  ///< only finds the centroid
    ChannelEstimate m_estimate;
    std::vector<Complex> m_data;
};

} // namespace

std::unique_ptr<FrontEnd>
CreatePerfectFrontEnd(const FrontEndSettings& settings)
{
    return std::make_unique<PerfectFrontEnd>(settings);
}

std::unique_ptr<FrontEnd>
CreateLeastSquaresFrontEnd(const FrontEndSettings& settings)
{
    return std::make_unique<LeastSquaresFrontEnd>(settings);
}

} // namespace ns3::codedofdm

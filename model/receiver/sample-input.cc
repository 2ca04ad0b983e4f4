// SPDX-License-Identifier: GPL-2.0-only

#include "echo-finder-impl.h"
#include "frame-resampler-impl.h"
#include "noise-growth-impl.h"
#include "scheme-input-impl.h"

#include "ns3/tap-estimate.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

namespace
{

/** Sample 0 of its buffers is the time at which the data would start to arrive on the first tap. */
class SampleInput : public SchemeInput
{
  public:
    explicit SampleInput(ReceiverParts& parts)
        : m_parts(parts),
          m_format(parts.format),
          m_rows(size_t{m_format.rxAntennas} * m_format.streams),
          m_span(GetEchoSpan(parts.numerology)),
          m_lead(parts.trainer.GetPreamble().GetSamples()),
          m_mapping(m_format, m_format),
          m_modem(m_format),
          m_resampler(parts.numerology, m_format.rxAntennas),
          m_fit(parts.numerology, parts.trainer.GetPreamble()),
          m_finder(m_format, m_span.count)
    {
    }

    bool PlacesWindow() const override
    {
        return false;
    }

    void Take(const std::vector<Complex>& common, Reception& reception) override
    {
        m_count = (reception.symbols - 1) * m_format.strideSamples + m_format.guardSamples +
                  m_format.fftSize + m_span.count;
        m_resampler.Resample(m_parts.trainer,
                             m_parts.pilots.GetPhases(),
                             static_cast<double>(m_lead + m_span.centre),
                             m_lead + m_count,
                             m_heard);
        TurnStrides(common,
                    static_cast<double>(m_span.centre + m_format.guardSamples) +
                        (m_format.fftSize - static_cast<double>(m_format.strideSamples)) / 2);
        FindPreambleEchoes();
        Publish(reception);
    }

    void Describe(const Complex* gains, ChannelState& state) override
    {
        FitTaps(gains);
        std::transform(m_taps.begin(),
                       m_taps.end(),
                       m_echoes.begin(),
                       m_taps.begin(),
                       std::plus<>());
        SetPaths(state);
    }

    void Compare(const Reception& /* reception */,
                 size_t first,
                 size_t end,
                 Comparison& result) override
    {
        const size_t count = m_span.centre + (end - first - 1) * m_format.strideSamples +
                             m_format.guardSamples + m_format.fftSize;
        const size_t values = (end - first) * m_format.tones.size();
        Rebuild(first, count);
        result.sent.resize(m_format.streams * values);
        result.errors.resize(m_format.rxAntennas * values);
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            m_modem.Demodulate(&m_sent[stream * count],
                               end - first,
                               0,
                               &result.sent[stream * values]);
        }
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            m_modem.Demodulate(&m_residual[antenna * count + m_span.centre],
                               end - first,
                               0,
                               &result.errors[antenna * values]);
        }
    }

    /** Overlapping symbols drown the pilots, so the decided data gives phase, gain and noise. */
    void Estimate(Reception& reception, ChannelEstimate& estimate) override
    {
        const FrameSync& sync = m_parts.trainer.GetSync();
        const TrainedGains& trained = m_parts.trainer.GetGains();
        ChannelState& state = estimate.states.front();
        std::vector<Complex> common = m_parts.pilots.GetPhases().GetResiduals();
        SmoothCommonPhase(common, m_parts.pilots.GetPilotNoise());
        Take(common, reception);
        Describe(trained.smooth.data(), state);
        // Long echoes have made the training look noisier than it is.
        const float leastNoise =
            m_hasEchoes ? LEAST_RELATIVE_NOISE_POWER * sync.power : state.noise;
        state.noise = m_hasEchoes ? std::min(state.noise, m_preambleNoise) : state.noise;
        const int rounds = m_hasEchoes ? 8 : 3;
        for (int round = 0;
             round < rounds &&
             m_parts.feedback.Decode(reception, 0, reception.symbols) < reception.symbols;
             ++round)
        {
            Rebuild(0, m_count);
            const double before = GetEnergy(m_residual.data(), m_residual.size()) /
                                  static_cast<double>(m_residual.size());
            if (round == 0 && FollowPilots(reception.symbols, static_cast<float>(before)))
            {
                Publish(reception);
                m_parts.feedback.Decode(reception, 0, reception.symbols);
                Rebuild(0, m_count);
            }
            RefinePhases(reception.symbols, leastNoise, state);
            Publish(reception);
            FindDataEchoes(leastNoise, state);
            SetPaths(state);
            Publish(reception);
            // Another round pays only where this one has found much. But wrong decisions hide most
            // of what a fit of long echoes gains.
            if (m_hasEchoes ? state.noise > 0.95 * before
                            : std::max(state.noise, m_errors.back()) > 0.8 * before)
            {
                break;
            }
        }
        reception.channel.snr = sync.power / state.noise;
        const NoiseGrowth growth(m_errors, m_format.strideSamples);
        if (!m_hasEchoes && !growth.Grows())
        {
            for (const size_t place : m_parts.trainer.GetPlaces())
            {
                state.toneGains.push_back(trained.smooth[place]);
            }
            SplitOffDistortion(m_format, sync.noise + trained.smoothError, sync.power, state);
            state.toneGains.clear();
        }
        growth.AddTo(estimate);
    }

  private:
    Complex* GetHeard(size_t antenna)
    {
        return &m_heard[antenna * (m_lead + m_count) + m_lead];
    }

    /** Takes out a phase for each stride of the data's samples. The first starts at `origin`. */
    void TurnStrides(const std::vector<Complex>& phasors, double origin)
    {
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            Complex* samples = GetHeard(antenna);
            for (size_t s = 0, n = 0; s < phasors.size(); ++s)
            {
                const auto end = static_cast<size_t>(
                    origin + static_cast<double>((s + 1) * m_format.strideSamples));
                for (; n < (s + 1 == phasors.size() ? m_count : std::min(end, m_count)); ++n)
                {
                    samples[n] *= std::conj(phasors[s]);
                }
            }
        }
    }

    /** Sets m_taps to those that gains on the training's tones show. */
    void FitTaps(const Complex* gains)
    {
        const size_t tones = m_parts.trainer.GetGains().smooth.size() / m_rows;
        m_taps.assign(m_rows * m_span.count, 0);
        for (size_t row = 0; row < m_rows; ++row)
        {
            m_fit.Fit(gains + row * tones,
                      &m_taps[row * m_span.count + m_span.centre - m_fit.GetSpan().centre]);
        }
    }

    /** A scheme is told of each transmit antenna's paths, so a stream's first antenna gets all. */
    void SetPaths(ChannelState& state) const
    {
        state.gains.assign(m_span.count * m_format.rxAntennas * m_format.txAntennas, 0);
        for (size_t row = 0; row < m_rows; ++row)
        {
            const size_t stream = row % m_format.streams;
            std::transform(
                &m_taps[row * m_span.count],
                m_taps.data() + (row + 1) * m_span.count,
                &state
                     .gains[(row / m_format.streams * m_format.txAntennas + stream) * m_span.count],
                [scale = 1 / m_mapping.GetAmplitude(stream)](Complex tap) { return scale * tap; });
        }
    }

    /** Takes what m_taps make of one stream's samples out of each antenna's `count`. */
    void Cancel(size_t stream,
                const Complex* sent,
                size_t count,
                Complex* samples,
                size_t step) const
    {
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            SubtractEchoes(&m_taps[(antenna * m_format.streams + stream) * m_span.count],
                           m_span.count,
                           sent,
                           samples + antenna * step,
                           count);
        }
    }

    /** Hands on the data's samples, less the end of the preamble as it arrives. */
    void Publish(Reception& reception)
    {
        m_data.resize(m_format.rxAntennas * m_count);
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            std::copy_n(GetHeard(antenna), m_count, &m_data[antenna * m_count]);
        }
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            Cancel(stream,
                   &m_preambles[stream][m_span.count + m_lead],
                   m_span.count,
                   m_data.data(),
                   m_count);
        }
        reception.samples = m_data.data();
        reception.sampleCount = m_count;
        const size_t values = reception.symbols * m_format.tones.size();
        m_tones.resize(m_format.rxAntennas * values);
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            m_modem.Demodulate(&m_data[antenna * m_count],
                               reception.symbols,
                               0,
                               &m_tones[antenna * values]);
        }
        reception.tones = m_tones.data();
    }

    /** Sets m_taps and m_echoes from the preamble's samples, where the training's taps fail them.
     */
    void FindPreambleEchoes()
    {
        // Until the first of the training's taps brings the data.
        const size_t length = m_lead + m_span.centre - m_fit.GetSpan().centre;
        std::vector<Complex> heard;
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            heard.insert(heard.end(),
                         GetHeard(antenna) - m_lead,
                         GetHeard(antenna) - m_lead + length);
        }
        FitTaps(m_parts.trainer.GetGains().smooth.data());
        m_residual = heard;
        m_sent.clear();
        m_preambles.resize(m_format.streams);
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            std::vector<Complex>& padded = m_preambles[stream] =
                m_parts.trainer.GetPreamble().Modulate(m_format, stream);
            padded.insert(padded.begin(), m_span.count, 0);
            padded.resize(padded.size() + m_span.count);
            m_sent.insert(m_sent.end(), &padded[m_span.count], &padded[m_span.count + length]);
            Cancel(stream, &padded[m_span.count], length, m_residual.data(), length);
        }
        // The filters ring at the edges of plain OFDM's symbols, which looks like weaker echoes.
        constexpr float LEAST_ECHO = 1e-3F;
        const FrameSync& sync = m_parts.trainer.GetSync();
        const float ringing = 5 * LEAST_ECHO * sync.power;
        const auto samples = static_cast<double>(heard.size());
        const double unexplained = GetEnergy(m_residual.data(), m_residual.size()) / samples;
        m_echoes.assign(m_taps.size(), 0);
        m_delays.assign(m_span.count, false);
        m_hasEchoes = false;
        // The training's taps run wild outside the band when an echo lies just past them.
        if (unexplained < 1.3 * sync.noise + ringing &&
            !m_finder.Sees({m_sent, m_residual},
                           LEAST_ECHO * sync.power / static_cast<float>(m_format.streams)))
        {
            return;
        }
        // The search starts from no taps. By Akaike's criterion, each must take away twice its
        // noise.
        std::vector<Complex> taps(m_taps.size());
        m_finder.Find({m_sent, heard}, m_delays, taps);
        const double fitted =
            static_cast<double>(m_rows * std::count(m_delays.begin(), m_delays.end(), true)) /
            samples;
        m_preambleNoise = static_cast<float>(GetEnergy(heard.data(), heard.size()) / samples);
        m_hasEchoes = m_preambleNoise * (1 + 2 * fitted) + ringing < unexplained;

        if (m_hasEchoes)
        {
            std::transform(taps.begin(),
                           taps.end(),
                           m_taps.begin(),
                           m_echoes.begin(),
                           std::minus<>());
            m_taps = taps;
        }
    }

    /** Sets m_sent and m_residual to `count` samples from the start of this symbol. */
    void Rebuild(size_t first, size_t count)
    {
        const size_t stride = m_format.strideSamples;
        const size_t length = m_format.guardSamples + m_format.fftSize;
        const size_t before = DivideRoundingUp(length + m_span.count, stride);
        const size_t from = first - std::min(first, before);
        const size_t end =
            std::min(m_parts.feedback.GetDecided(), first + DivideRoundingUp(count, stride));
        m_sent.clear();
        m_residual.clear();
        for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
        {
            const Complex* heard = &m_data[antenna * m_count + first * stride];
            m_residual.insert(m_residual.end(), heard, heard + count);
        }
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            m_signal.assign(before * stride + count + length, 0);
            m_modem.Modulate(m_parts.feedback.GetRow(stream, from),
                             end - from,
                             &m_signal[(before + from - first) * stride]);
            const Complex* start = &m_signal[before * stride];
            m_sent.insert(m_sent.end(), start, start + count);
            Cancel(stream, start, count, m_residual.data(), count);
        }
    }

    /**
     * Decisions on a dense constellation turn along with a wrong phase, and hide it. But they take
     * the data off the pilots, which then show it. False when they show none.
     */
    bool FollowPilots(size_t symbols, float noise)
    {
        const size_t stride = m_format.strideSamples;
        std::vector<Complex> rows(symbols * m_format.tones.size());
        for (size_t s = 0; s < symbols; ++s)
        {
            m_format.SetPilots(static_cast<ptrdiff_t>(s), &rows[s * m_format.tones.size()]);
        }
        m_signal.assign(m_span.count + m_count, 0);
        m_modem.Modulate(rows.data(), symbols, &m_signal[m_span.count]);
        std::vector<Complex> negated(m_residual.size());
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            Cancel(stream, &m_signal[m_span.count], m_count, negated.data(), m_count);
        }
        std::vector<Complex> sums(m_count / stride);
        for (size_t i = 0; i < m_format.rxAntennas * sums.size(); ++i)
        {
            const size_t first = i / sums.size() * m_count + i % sums.size() * stride;
            sums[i % sums.size()] +=
                Complex(GetEnergy(&negated[first], stride) -
                        Correlate(&m_residual[first], &negated[first], stride));
        }
        SmoothCommonPhase(sums, noise);
        TurnStrides(sums, 0);
        return std::any_of(sums.begin(), sums.end(), [](Complex phasor) {
            return phasor != Complex(1);
        });
    }

    /** After a Rebuild(): gives each stride its own phase, and the taps the data's gain. */
    void RefinePhases(size_t symbols, float leastNoise, ChannelState& state)
    {
        const size_t stride = m_format.strideSamples;
        std::vector<Complex> sums(m_count / stride);
        const size_t strides = std::min(sums.size(), 2 * GAIN_SYMBOLS);
        std::vector<double> heard(sums.size());
        std::vector<double> expected(sums.size());
        for (size_t first = 0; first < m_data.size(); first += m_count)
        {
            Complex* arrived = &m_residual[first];
            std::transform(&m_data[first],
                           m_data.data() + first + m_count,
                           arrived,
                           arrived,
                           std::minus<>());
            for (size_t s = 0; s < sums.size(); ++s)
            {
                sums[s] +=
                    Complex(Correlate(&m_data[first + s * stride], arrived + s * stride, stride));
                heard[s] += GetEnergy(&m_data[first + s * stride], stride);
                expected[s] += GetEnergy(arrived + s * stride, stride);
            }
        }
        // The best common gain, and what is left with that and each stride's own phase.
        const double matched =
            std::accumulate(sums.data(), sums.data() + strides, 0.0, [](double total, Complex sum) {
                return total + std::abs(sum);
            });
        const double gain =
            matched / std::accumulate(expected.data(), expected.data() + strides, 1e-30);
        m_errors.resize(sums.size());
        for (size_t s = 0; s < sums.size(); ++s)
        {
            m_errors[s] = static_cast<float>(
                (heard[s] + gain * (gain * expected[s] - 2 * std::abs(sums[s]))) /
                static_cast<double>(m_format.rxAntennas * stride));
        }
        state.noise = std::max(leastNoise,
                               std::accumulate(m_errors.data(), m_errors.data() + strides, 0.0F) /
                                   static_cast<float>(strides));
        m_errors.resize(symbols);
        std::for_each(m_taps.begin(),
                      m_taps.end(),
                      [scale = static_cast<float>(std::clamp(gain, 0.85, 1.0))](Complex& tap) {
                          tap *= scale;
                      });
        SmoothCommonPhase(sums, state.noise);
        TurnStrides(sums, 0);
    }

    /** Improves m_taps on the first decided symbols. */
    void FindDataEchoes(float leastNoise, ChannelState& state)
    {
        const size_t count = std::min(m_count, FIT_TAP_SPANS * m_span.count);
        Rebuild(0, count);
        // The taps that the preamble gave are fitted again where the data is the longer.
        std::vector<bool> delays =
            m_hasEchoes && count > m_lead ? m_delays : std::vector<bool>(m_span.count);
        if (m_finder.Find({m_sent, m_residual}, delays, m_taps))
        {
            state.noise =
                std::max(leastNoise,
                         static_cast<float>(GetEnergy(m_residual.data(), m_residual.size()) /
                                            static_cast<double>(m_residual.size())));
        }
    }

    /** The taps are fitted on this many times their count of samples, before the channel moves. */
    static constexpr size_t FIT_TAP_SPANS = 11;

    ReceiverParts& m_parts;
    const SymbolFormat& m_format;
    size_t m_rows; ///< of taps: one for each antenna and stream
    TapSpan m_span;
    size_t m_lead; ///< the preamble's samples
    SpatialMapping m_mapping;
    OfdmModulator m_modem;
    FrameResampler m_resampler;
    TapFit m_fit;
    EchoFinder m_finder;

    size_t m_count{0};            ///< of the data's samples
    std::vector<Complex> m_heard; ///< the preamble's and the data's, antenna after antenna
    std::vector<Complex> m_data;
    std::vector<Complex> m_tones;
    std::vector<std::vector<Complex>> m_preambles; ///< of each stream, between two spans of silence
    std::vector<Complex> m_taps;
    bool m_hasEchoes{false};
    std::vector<Complex> m_echoes; ///< what the preamble's samples add to the training's taps
    std::vector<bool> m_delays;    ///< where they do
    float m_preambleNoise{0};      ///< that is left with them
    std::vector<Complex> m_signal;
    std::vector<Complex> m_sent;
    std::vector<Complex> m_residual;
    std::vector<float> m_errors; ///< its power in each symbol's stride
};

} // namespace

std::unique_ptr<SchemeInput>
CreateSampleInput(ReceiverParts& parts)
{
    return std::make_unique<SampleInput>(parts);
}

} // namespace ns3::codedofdm

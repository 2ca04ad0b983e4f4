// SPDX-License-Identifier: GPL-2.0-only

#include "data-front-end.h"

#include "channel-follower-impl.h"
#include "phase-tracker-impl.h"

#include "ns3/low-pass-filter.h"
#include "ns3/simd-kernels.h"
#include "ns3/spatial-mapping.h"
#include "ns3/transmit-limits.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

/** Times are in samples from the start of the data, at the centroid of the channel's delays. */
class DataFrontEnd::Impl
{
  public:
    Impl(const Numerology& numerology,
         const SymbolFormat& format,
         bool followsChannel,
         double carrierHz)
        : m_format(format),
          m_carrierHz(carrierHz),
          m_bandEdge(GetBandEdge(numerology)),
          m_preamble(numerology, false, format.streams),
          m_training(m_preamble.GetTraining()),
          m_trainingModem(m_training.GetPeriodFormat()),
          m_modem(format),
          m_smoother(m_training.format.tones, format.fftSize),
          m_trained(numerology, m_preamble, format),
          m_feedback(format),
          m_raw(m_training.format.tones.size() * format.rxAntennas * format.streams)
    {
        if (followsChannel)
        {
            m_follower.emplace(format);
        }
    }

    Reception Receive(const SampleSpan& span,
                      const FrameSync& sync,
                      const SignalFields& signal,
                      Scheme& scheme,
                      size_t symbols)
    {
        m_span = span;
        m_sync = sync;
        m_start = sync.start + static_cast<ptrdiff_t>(m_preamble.GetSamples());
        m_symbols = symbols;
        Train(scheme.TakesToneGains());
        FitPhases();
        if (!m_follower && !Overlaps())
        {
            std::for_each(m_gains.begin(),
                          m_gains.end(),
                          [gain = m_phases.FitGain()](Complex& value) { value *= gain; });
        }

        const float pilotError = Overlaps() || m_follower ? 0 : m_phases.GetErrorPower();
        m_estimate.states.assign(1, {});
        ChannelState& state = m_estimate.states.front();
        state.noise = std::max({sync.noise + static_cast<float>(m_format.streams) * m_gainError,
                                pilotError,
                                LEAST_NOISE * sync.power});
        m_trained.Describe(m_gains.data(), scheme, state);
        SplitOffDistortion(m_format,
                           m_follower ? state.noise : sync.noise + m_gainError,
                           GetPilotPower(),
                           state);
        std::vector<Complex> common = m_phases.GetResiduals();
        if (m_follower)
        {
            std::fill(common.begin(), common.end(), 1);
        }
        else
        {
            SmoothCommonPhase(common,
                              Overlaps() ? m_pilotNoise
                                         : std::max(m_pilotNoise, MeasureJitter(common)));
        }

        Reception reception{symbols, nullptr, nullptr, 0, 0, {}, nullptr};
        reception.channel.estimate = &m_estimate;
        reception.channel.snr = sync.power / state.noise;
        // Where the pilots show a phase that wanders, the data shows it better.
        const bool followsData = scheme.TakesToneGains() && !m_format.HasAntennas() &&
                                 std::any_of(common.begin(), common.end(), [](Complex phasor) {
                                     return phasor != Complex(1);
                                 });
        if (scheme.TakesToneGains())
        {
            CorrectRows(followsData ? std::vector<Complex>(symbols, common.front()) : common);
        }
        else
        {
            m_preamble.SetSignal(signal);
            CorrectSamples(common);
            reception.samples = m_samples.data();
            reception.sampleCount = m_samples.size();
        }
        reception.tones = m_rows.data();
        if (m_follower)
        {
            m_follower->Follow(scheme,
                               reception,
                               m_trained,
                               m_smoother,
                               m_raw,
                               m_rawError,
                               GetTime(0),
                               m_estimate);
            reception.channel.dopplerHz =
                m_estimate.states.size() > 1
                    ? FOLLOWED_SPACINGS * m_format.sampleRateHz / m_format.fftSize
                    : 0;
        }
        else if (Overlaps() && !scheme.TakesToneGains())
        {
            RefinePhases(scheme, reception);
        }
        if (followsData)
        {
            FollowPhase(scheme, reception);
        }
        if (!m_follower && scheme.TakesToneGains() && m_format.bitsPerLabel > 3 &&
            !m_format.HasAntennas())
        {
            RefineGain(scheme, reception);
        }
        return reception;
    }

  private:
    /** The filters and the estimate are not trusted further below the signal than this. */
    static constexpr float LEAST_NOISE = 3e-5F;
    /** The Doppler that a scheme is told of, so that it asks for a new state often enough. */
    static constexpr double FOLLOWED_SPACINGS = 0.01;
    /** What the overlapping symbols' data adds to a pilot's noise, over the signal's power. */
    static constexpr float OVERLAP_INTERFERENCE = 0.25F;

    bool Overlaps() const
    {
        return m_format.strideSamples < m_format.fftSize;
    }

    /** From the middle of the training to the middle of this symbol's window. */
    double GetTime(double symbol) const
    {
        return symbol * m_format.strideSamples + m_format.guardSamples + m_format.fftSize / 2.0 +
               m_delay - m_trainingTime;
    }

    /** With the preamble's estimate of the offset taken out. */
    void Cut(ptrdiff_t first, size_t count, std::vector<Complex>& out) const
    {
        m_span.Copy(m_start + first,
                    count,
                    m_sync.turnsPerSample,
                    m_trainingTime - static_cast<double>(first),
                    out);
    }

    /** Sets m_raw, for each antenna and stream. */
    void MeasureGains()
    {
        const size_t periods = m_training.GetPeriods();
        const size_t symbols = m_training.GetSymbols();
        const size_t stride = m_training.format.strideSamples;
        const size_t length = periods * m_format.fftSize;
        const size_t tones = m_training.format.tones.size();
        const auto early = static_cast<ptrdiff_t>(3 * (stride - length) / 8);
        const ptrdiff_t first = static_cast<ptrdiff_t>(m_training.start + stride - length) - early -
                                static_cast<ptrdiff_t>(m_preamble.GetSamples());
        m_trainingTime =
            static_cast<double>(first) + static_cast<double>(length + (symbols - 1) * stride) / 2;
        std::fill(m_raw.begin(), m_raw.end(), Complex());
        m_rows.resize(m_format.rxAntennas * periods * tones);
        for (size_t symbol = 0; symbol < symbols; ++symbol)
        {
            Cut(first + static_cast<ptrdiff_t>(symbol * stride), length, m_samples);
            m_trainingModem.Demodulate(m_samples.data(),
                                       m_format.rxAntennas * periods,
                                       0,
                                       m_rows.data());
            for (size_t row = 0; row < m_format.rxAntennas * periods; ++row)
            {
                for (size_t stream = 0; stream < m_format.streams; ++stream)
                {
                    const float weight = SpatialMapping::GetTrainingSign(stream, symbol) /
                                         static_cast<float>(symbols * periods);
                    Complex* gains = &m_raw[(row / periods * m_format.streams + stream) * tones];
                    for (size_t t = 0; t < tones; ++t)
                    {
                        gains[t] += weight * m_rows[row * tones + t] / m_training.rows[t];
                    }
                }
            }
        }
        for (size_t start = 0; start < m_raw.size(); start += tones)
        {
            DelayTones(&m_raw[start],
                       m_training.format.tones,
                       m_format.fftSize,
                       static_cast<double>(-early));
        }
        m_rawError = m_sync.noise / static_cast<float>(symbols * periods);
    }

    /** Leaves the gains as the data's FFT windows see them. */
    void Train(bool hasOwnWindow)
    {
        MeasureGains();
        const std::vector<int>& tones = m_training.format.tones;
        std::vector<std::pair<double, double>> profile;
        m_gains = m_raw;
        m_gainError = 0;
        for (size_t start = 0; start < m_raw.size(); start += tones.size())
        {
            m_smoother.Fit(&m_raw[start], m_rawError);
            m_gainError += m_smoother.Smooth(&m_gains[start], m_rawError) /
                           static_cast<float>(m_format.rxAntennas * m_format.streams);
            profile.insert(profile.end(),
                           m_smoother.GetProfile().begin(),
                           m_smoother.GetProfile().end());
        }
        m_delay = hasOwnWindow ? ChooseWindowDelay(profile, m_format) : 0;
        for (size_t start = 0; start < m_raw.size(); start += tones.size())
        {
            DelayTones(&m_raw[start], tones, m_format.fftSize, -m_delay);
            DelayTones(&m_gains[start], tones, m_format.fftSize, -m_delay);
        }
        m_smoother.SetCentre(m_smoother.GetCentreSamples() - m_delay);
    }

    float GetPilotPower() const
    {
        float sum = 0;
        for (const SymbolFormat::Pilot& pilot : m_format.pilots)
        {
            sum += Power(m_gains[m_trained.GetPlaces()[pilot.index]]);
        }
        return sum / static_cast<float>(m_format.pilots.size());
    }

    /** What the pilots put on their own tones in each symbol's window. */
    std::vector<Complex> GetPilotRows()
    {
        const size_t tones = m_format.tones.size();
        std::vector<Complex> rows(m_symbols * tones);
        for (size_t s = 0; s < m_symbols; ++s)
        {
            m_format.SetPilots(static_cast<ptrdiff_t>(s), &rows[s * tones]);
        }
        if (Overlaps())
        {
            m_samples.assign(m_symbols * m_format.strideSamples + m_format.fftSize, 0);
            m_modem.Modulate(rows.data(), m_symbols, m_samples.data());
            m_modem.Demodulate(m_samples.data(), m_symbols, 0, rows.data());
        }
        return rows;
    }

    /** Transforms the symbols, with windows that follow the clock in whole samples. */
    void FitPhases()
    {
        const size_t tones = m_format.tones.size();
        const size_t joined = m_format.hasPairs ? 2 : 1;
        const auto& pilots = m_format.pilots;
        std::vector<double> frequencies;
        for (size_t i = 0; i < pilots.size(); i += joined)
        {
            frequencies.push_back(
                (m_format.tones[pilots[i].index] + (m_format.hasPairs ? 0.5 : 0)) /
                m_format.fftSize);
        }
        m_pilotNoise =
            m_sync.noise + (Overlaps() ? OVERLAP_INTERFERENCE : LEAST_NOISE) * m_sync.power;
        m_phases.Start({m_sync.turnsDeviation,
                        m_sync.turnsPerSample * m_format.sampleRateHz / m_carrierHz,
                        m_gainError + 1e-4F * m_sync.power,
                        m_pilotNoise},
                       frequencies,
                       GetTime(0),
                       m_format.strideSamples);
        const std::vector<Complex> known = GetPilotRows();
        m_rows.resize(m_format.rxAntennas * m_symbols * tones);
        m_slips.resize(m_symbols);
        for (size_t first = 0, nextFit = 2; first < m_symbols;)
        {
            const size_t end = std::min({first + MOST_RUN_SYMBOLS, nextFit, m_symbols});
            const ptrdiff_t slip =
                std::lround(m_phases.GetDrift() * GetTime(static_cast<double>(first + end) / 2));
            Cut(static_cast<ptrdiff_t>(first * m_format.strideSamples) + m_delay - slip,
                (end - first - 1) * m_format.strideSamples + m_format.guardSamples +
                    m_format.fftSize,
                m_samples);
            // Every stream sends the same pilots.
            std::vector<Complex> gains(m_format.rxAntennas * pilots.size());
            for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
            {
                m_modem.Demodulate(&m_samples[antenna * m_samples.size() / m_format.rxAntennas],
                                   end - first,
                                   0,
                                   &m_rows[(antenna * m_symbols + first) * tones]);
                for (size_t i = 0; i < m_format.streams * pilots.size(); ++i)
                {
                    const size_t pilot = i % pilots.size();
                    const size_t row = antenna * m_format.streams + i / pilots.size();
                    gains[antenna * pilots.size() + pilot] +=
                        m_gains[m_trained.GetPlaces()[row * tones + pilots[pilot].index]] *
                        Phasor(-frequencies[pilot / joined] * static_cast<double>(slip));
                }
            }
            for (; first < end; ++first)
            {
                m_slips[first] = slip;
                for (size_t i = 0; i < pilots.size(); i += joined)
                {
                    Complex match;
                    float power = 0;
                    for (size_t antenna = 0; antenna < m_format.rxAntennas; ++antenna)
                    {
                        for (size_t j = i; j < i + joined; ++j)
                        {
                            const size_t place = first * tones + pilots[j].index;
                            const Complex expected =
                                gains[antenna * pilots.size() + j] * known[place];
                            match +=
                                m_rows[antenna * m_symbols * tones + place] * std::conj(expected);
                            power += Power(expected);
                        }
                    }
                    m_phases.Add(match, power);
                }
            }
            if (end == nextFit || end == m_symbols)
            {
                m_phases.Fit();
                nextFit += (nextFit + 1) / 2;
            }
        }
        m_phases.Fit();
    }

    void CorrectRows(const std::vector<Complex>& common)
    {
        const size_t tones = m_format.tones.size();
        const double drift = m_phases.GetDrift();
        std::vector<Complex> turns(tones);
        std::vector<Complex> turned(tones);
        std::vector<Complex> steps(tones, Phasor(-m_phases.GetOffset() * m_format.strideSamples));
        DelayTones(steps.data(), m_format.tones, m_format.fftSize, drift * m_format.strideSamples);
        for (size_t s = 0; s < m_symbols; ++s)
        {
            if (s % MOST_RUN_SYMBOLS == 0 || m_slips[s] != m_slips[s - 1])
            {
                const double time = GetTime(static_cast<double>(s));
                std::fill(turns.begin(), turns.end(), Phasor(-m_phases.GetOffset() * time));
                DelayTones(turns.data(),
                           m_format.tones,
                           m_format.fftSize,
                           drift * time - static_cast<double>(m_slips[s]));
            }
            const Complex back = std::conj(common[s]);
            const Complex* row = turns.data();
            GetKernels().combine(&row, &back, nullptr, 1, turned.data(), tones);
            for (size_t first = s * tones; first < m_rows.size(); first += m_symbols * tones)
            {
                GetKernels().multiply(&m_rows[first], turned.data(), &m_rows[first], tones);
            }
            GetKernels().multiply(turns.data(), steps.data(), turns.data(), tones);
        }
    }

    /** Resamples to the transmitter's clock. The samples start at the first tap's time. */
    void CorrectSamples(const std::vector<Complex>& common)
    {
        TapEstimate& taps = m_trained.GetTaps();
        const std::vector<Complex>& gains = m_estimate.states.front().gains;
        const auto centre = static_cast<double>(taps.GetCentreTap());
        if (!m_interpolator)
        {
            // Its transition is as wide as the gap between the band and its image.
            const double gap = std::max(1 - 2 * m_bandEdge, 0.02);
            const auto reach = static_cast<unsigned>(std::ceil(2 / gap));
            m_interpolator.emplace(0.5 - 0.75 / reach, reach);
        }
        const size_t reach = m_interpolator->GetReach();
        const double drift = m_phases.GetDrift();
        const size_t count = (m_symbols - 1) * m_format.strideSamples + m_format.guardSamples +
                             m_format.fftSize + gains.size();
        const auto block = static_cast<size_t>(std::min(0.004 / (std::abs(drift) + 1e-9), 4096.0));
        m_samples.resize(count);
        std::vector<Complex> input;
        std::vector<Complex> weights(2 * reach);
        for (size_t first = 0; first < count; first += block)
        {
            const size_t length = std::min(block, count - first);
            const double time = static_cast<double>(first) - centre;
            const double source =
                time - drift * (time + static_cast<double>(length) / 2 - m_trainingTime);
            for (size_t i = 0; i < weights.size(); ++i)
            {
                weights[i] =
                    m_interpolator->Get(source - std::floor(source) + static_cast<double>(i) -
                                        static_cast<double>(reach));
            }
            Cut(static_cast<ptrdiff_t>(std::floor(source)) - static_cast<ptrdiff_t>(reach) + 1,
                length + weights.size(),
                input);
            TapEstimate::Convolve(weights, &input[weights.size() - 1], &m_samples[first], length);
        }
        TurnSamples(m_samples.data(), count, -m_phases.GetOffset(), centre + m_trainingTime);
        TurnPeriods(common,
                    centre + m_format.guardSamples +
                        (m_format.fftSize - static_cast<double>(m_format.strideSamples)) / 2);
        taps.CancelPreamble(m_preamble, gains, m_samples.data(), count);
        m_modem.Demodulate(m_samples.data(), m_symbols, 0, m_rows.data());
    }

    /** Takes out a phase for each stride of samples. The first stride starts at `origin`. */
    void TurnPeriods(const std::vector<Complex>& phasors, double origin)
    {
        for (size_t s = 0, n = 0; s < phasors.size(); ++s)
        {
            const size_t end =
                s + 1 == phasors.size()
                    ? m_samples.size()
                    : static_cast<size_t>(origin +
                                          static_cast<double>((s + 1) * m_format.strideSamples));
            for (; n < std::min(end, m_samples.size()); ++n)
            {
                m_samples[n] *= std::conj(phasors[s]);
            }
        }
    }

    /** What came in a decided symbol times the conjugate of what should have, and that one's
     * energy. */
    std::pair<Complex, double> Match(size_t symbol)
    {
        const std::vector<Complex>& gains = m_estimate.states.front().toneGains;
        m_samples.resize(gains.size());
        GetKernels().multiply(m_feedback.GetRow(symbol),
                              gains.data(),
                              m_samples.data(),
                              gains.size());
        return {Complex(Correlate(&m_rows[symbol * gains.size()], m_samples.data(), gains.size())),
                GetEnergy(m_samples.data(), gains.size())};
    }

    void TurnRow(size_t symbol, Complex phasor)
    {
        Complex* row = &m_rows[symbol * m_format.tones.size()];
        std::for_each(row, row + m_format.tones.size(), [phasor](Complex& value) {
            value *= phasor;
        });
    }

    /** Decides two symbols at a time on the phase so far, and then smooths what they all showed. */
    void FollowPhase(Scheme& scheme, const Reception& reception)
    {
        std::vector<Complex> used(m_symbols);
        std::vector<Complex> sums(m_symbols);
        Complex recent;
        for (size_t first = 0; first < m_symbols; first += 2)
        {
            const size_t end = std::min(first + 2, m_symbols);
            for (size_t s = first; s < end; ++s)
            {
                used[s] = Phasor(std::arg(recent) / (2 * PI));
                TurnRow(s, std::conj(used[s]));
            }
            m_feedback.Decide(scheme, reception, first, end);
            for (size_t s = first; s < end; ++s)
            {
                sums[s] = used[s] * Match(s).first;
                recent = 0.6F * recent + sums[s];
            }
        }
        SmoothCommonPhase(sums, m_pilotNoise);
        for (size_t s = 0; s < m_symbols; ++s)
        {
            TurnRow(s, used[s] * std::conj(sums[s]));
        }
    }

    /** An amplifier compresses data that comes in bursts more than the pilots, and QAM feels that.
     */
    void RefineGain(Scheme& scheme, const Reception& reception)
    {
        const size_t symbols = std::min(m_symbols, GAIN_SYMBOLS);
        m_feedback.Decide(scheme, reception, 0, symbols);
        double matched = 0;
        double energy = 1e-30;
        for (size_t s = 0; s < symbols; ++s)
        {
            const auto [match, expected] = Match(s);
            matched += match.real();
            energy += expected;
        }
        std::vector<Complex>& gains = m_estimate.states.front().toneGains;
        std::for_each(gains.begin(),
                      gains.end(),
                      [scale = static_cast<float>(std::clamp(matched / energy, 0.9, 1.1))](
                          Complex& gain) { gain *= scale; });
    }

    /** Overlapping symbols drown the pilots, so the decided data gives phase, gain and noise. */
    void RefinePhases(Scheme& scheme, const Reception& reception)
    {
        ChannelState& state = m_estimate.states.front();
        const size_t stride = m_format.strideSamples;
        m_feedback.Decide(scheme, reception, 0, m_symbols);
        std::vector<Complex> sent;
        std::vector<Complex> arrived;
        m_feedback.Rebuild(state.gains, 0, m_samples.size(), sent, arrived);
        std::vector<Complex> sums(m_samples.size() / stride);
        for (size_t s = 0; s < sums.size(); ++s)
        {
            sums[s] = Complex(Correlate(&m_samples[s * stride], &arrived[s * stride], stride));
        }
        // The best common gain, and what is left with that and each stride's own phase.
        const size_t strides = std::min(sums.size(), 2 * GAIN_SYMBOLS);
        const double matched =
            std::accumulate(sums.data(), sums.data() + strides, 0.0, [](double total, Complex sum) {
                return total + std::abs(sum);
            });
        const size_t count = strides * stride;
        const double gain = matched / (GetEnergy(arrived.data(), count) + 1e-30);
        state.noise =
            std::max(state.noise,
                     static_cast<float>((GetEnergy(m_samples.data(), count) - gain * matched) /
                                        static_cast<double>(count)));
        std::for_each(state.gains.begin(),
                      state.gains.end(),
                      [scale = static_cast<float>(std::clamp(gain, 0.85, 1.0))](Complex& tap) {
                          tap *= scale;
                      });
        SmoothCommonPhase(sums, state.noise);
        TurnPeriods(sums, 0);
        for (const size_t place : m_trained.GetPlaces())
        {
            state.toneGains.push_back(m_gains[place]);
        }
        SplitOffDistortion(m_format, m_sync.noise + m_gainError, m_sync.power, state);
        state.toneGains.clear();
    }

    static constexpr size_t MOST_RUN_SYMBOLS = 16;

    SymbolFormat m_format;
    double m_carrierHz;
    double m_bandEdge;
    FramePreamble m_preamble;
    const FrameField& m_training;
    OfdmModulator m_trainingModem;
    OfdmModulator m_modem;
    ChannelSmoother m_smoother;
    TrainedChannel m_trained;
    PhaseTracker m_phases;
    DecisionFeedback m_feedback;
    std::optional<ChannelFollower> m_follower;
    std::optional<LowPassFilter> m_interpolator;

    SampleSpan m_span{};
    FrameSync m_sync{};
    ptrdiff_t m_start{0}; ///< of the data, in the span
    size_t m_symbols{0};
    double m_trainingTime{0};
    int m_delay{0}; ///< of the FFT windows
    std::vector<Complex> m_raw;
    float m_rawError{0};
    std::vector<Complex> m_gains;
    float m_gainError{0};
    float m_pilotNoise{0};
    std::vector<ptrdiff_t>
        m_slips; ///< by how many samples each window was moved to follow the clock
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
    ChannelEstimate m_estimate;
};

DataFrontEnd::DataFrontEnd(const Numerology& numerology,
                           const SymbolFormat& format,
                           bool followsChannel,
                           double carrierHz)
    : m_impl(std::make_unique<Impl>(numerology, format, followsChannel, carrierHz))
{
}

DataFrontEnd::~DataFrontEnd() = default;

Reception
DataFrontEnd::Receive(const SampleSpan& span,
                      const FrameSync& sync,
                      const SignalFields& signal,
                      Scheme& scheme,
                      size_t symbols)
{
    return m_impl->Receive(span, sync, signal, scheme, symbols);
}

} // namespace ns3::codedofdm

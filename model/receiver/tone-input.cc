// SPDX-License-Identifier: GPL-2.0-only

#include "channel-follower-impl.h"
#include "noise-growth-impl.h"

#include "ns3/simd-kernels.h"

#include <algorithm>

namespace ns3::codedofdm
{

namespace
{

class ToneInput : public SchemeInput
{
  public:
    explicit ToneInput(ReceiverParts& parts)
        : m_parts(parts),
          m_format(parts.format),
          m_follower(parts, *this)
    {
    }

    bool PlacesWindow() const override
    {
        return true;
    }

    void Take(const std::vector<Complex>& common, Reception& reception) override
    {
        reception.tones = m_rows = m_parts.pilots.CorrectRows(common);
    }

    void Describe(const Complex* gains, ChannelState& state) override
    {
        const std::vector<size_t>& places = m_parts.trainer.GetPlaces();
        m_gains.resize(places.size());
        std::transform(places.begin(), places.end(), m_gains.begin(), [gains](size_t place) {
            return gains[place];
        });
        state.toneGains = m_gains;
    }

    void Compare(const Reception& reception, size_t first, size_t end, Comparison& result) override
    {
        const size_t tones = m_format.tones.size();
        const size_t count = (end - first) * tones;
        result.sent.resize(m_format.streams * count);
        result.errors.resize(m_format.rxAntennas * count);
        for (size_t stream = 0; stream < m_format.streams; ++stream)
        {
            std::copy_n(m_parts.feedback.GetRow(stream, first),
                        count,
                        &result.sent[stream * count]);
        }
        for (size_t row = 0; row < m_format.rxAntennas * (end - first); ++row)
        {
            const size_t antenna = row / (end - first);
            const size_t symbol = first + row % (end - first);
            Complex* errors = &result.errors[row * tones];
            std::copy_n(m_rows + (antenna * reception.symbols + symbol) * tones, tones, errors);
            for (size_t stream = 0; stream < m_format.streams; ++stream)
            {
                const Complex* gains = &m_gains[(antenna * m_format.streams + stream) * tones];
                const Complex* sent = m_parts.feedback.GetRow(stream, symbol);
                for (size_t t = 0; t < tones; ++t)
                {
                    errors[t] -= gains[t] * sent[t];
                }
            }
        }
        // Most of the ISI on the two tones of a pair cancels in their difference.
        result.noisePerError = static_cast<float>(m_format.GetTonesPerValue());
        for (size_t i = 0; m_format.hasPairs && i < result.errors.size(); i += 2)
        {
            result.errors[i] = (result.errors[i] - result.errors[i + 1]) / 2.0F;
            result.errors[i + 1] = -result.errors[i];
        }
    }

    void Estimate(Reception& reception, ChannelEstimate& estimate) override
    {
        const FrameSync& sync = m_parts.trainer.GetSync();
        const TrainedGains& trained = m_parts.trainer.GetGains();
        PhaseTracker& phases = m_parts.pilots.GetPhases();
        ChannelState& state = estimate.states.front();
        Describe(trained.smooth.data(), state);
        Scale(phases.FitGain(), state);
        const NoiseGrowth growth(phases.GetErrorPowers(), phases.GetPilots());
        state.noise = std::max(state.noise, growth.GetStart());
        reception.channel.snr = sync.power / state.noise;
        if (!growth.Grows())
        {
            SplitOffDistortion(m_format, sync.noise + trained.smoothError, GetPilotPower(), state);
        }

        std::vector<Complex> common = phases.GetResiduals();
        SmoothCommonPhase(common, std::max(m_parts.pilots.GetPilotNoise(), MeasureJitter(common)));
        // Where the pilots show a phase that wanders, the data shows it better.
        const bool wanders = !m_format.HasAntennas() &&
                             std::any_of(common.begin(), common.end(), [](Complex phasor) {
                                 return phasor != Complex(1);
                             });
        Take(wanders ? std::vector<Complex>(common.size(), common.front()) : common, reception);
        // Long echoes leave the smoother little to gain, and spoil the training. The first symbols
        // make up for that.
        constexpr float LEAST_ISI = 2e-3F;
        if (trained.isi > LEAST_ISI * sync.power)
        {
            state.toneNoise.clear();
            state.noise = sync.noise;
            m_follower.FollowStill(std::min(reception.symbols, GAIN_SYMBOLS), reception, estimate);
        }
        if (wanders)
        {
            FollowPhase(reception);
        }
        if (m_format.bitsPerLabel > 3 && !m_format.HasAntennas())
        {
            RefineGain(reception, estimate.states.front());
        }
        growth.AddTo(estimate);
    }

  private:
    void Scale(float gain, ChannelState& state)
    {
        std::for_each(m_gains.begin(), m_gains.end(), [gain](Complex& value) { value *= gain; });
        state.toneGains = m_gains;
    }

    float GetPilotPower() const
    {
        float sum = 0;
        for (const SymbolFormat::Pilot& pilot : m_format.pilots)
        {
            sum += Power(m_gains[pilot.index]);
        }
        return sum / static_cast<float>(m_format.pilots.size());
    }

    /** What came in a decided symbol times the conjugate of what should have, and that one's
     * energy. */
    std::pair<Complex, double> Match(size_t symbol)
    {
        const size_t tones = m_gains.size();
        m_expected.resize(tones);
        GetKernels().multiply(m_parts.feedback.GetRow(0, symbol),
                              m_gains.data(),
                              m_expected.data(),
                              tones);
        return {Complex(Correlate(&m_rows[symbol * tones], m_expected.data(), tones)),
                GetEnergy(m_expected.data(), tones)};
    }

    void TurnRow(size_t symbol, Complex phasor)
    {
        Complex* row = &m_rows[symbol * m_format.tones.size()];
        std::for_each(row, row + m_format.tones.size(), [phasor](Complex& value) {
            value *= phasor;
        });
    }

    /** Decides two symbols at a time on the phase so far, and then smooths what they all showed. */
    void FollowPhase(const Reception& reception)
    {
        std::vector<Complex> used(reception.symbols);
        std::vector<Complex> sums(reception.symbols);
        Complex recent;
        for (size_t first = 0; first < reception.symbols; first += 2)
        {
            const size_t end = std::min(first + 2, reception.symbols);
            for (size_t s = first; s < end; ++s)
            {
                used[s] = Phasor(std::arg(recent) / (2 * PI));
                TurnRow(s, std::conj(used[s]));
            }
            m_parts.feedback.Detect(reception, first, end);
            for (size_t s = first; s < end; ++s)
            {
                sums[s] = used[s] * Match(s).first;
                recent = 0.6F * recent + sums[s];
            }
        }
        SmoothCommonPhase(sums, m_parts.pilots.GetPilotNoise());
        for (size_t s = 0; s < reception.symbols; ++s)
        {
            TurnRow(s, used[s] * std::conj(sums[s]));
        }
    }

    /** An amplifier compresses data that comes in bursts more than the pilots, and QAM feels that.
     */
    void RefineGain(const Reception& reception, ChannelState& state)
    {
        const size_t symbols = std::min(reception.symbols, GAIN_SYMBOLS);
        m_parts.feedback.Detect(reception, 0, symbols);
        double matched = 0;
        double energy = 1e-30;
        for (size_t s = 0; s < symbols; ++s)
        {
            const auto [match, expected] = Match(s);
            matched += match.real();
            energy += expected;
        }
        Scale(static_cast<float>(std::clamp(matched / energy, 0.9, 1.1)), state);
    }

    ReceiverParts& m_parts;
    const SymbolFormat& m_format;
    ChannelFollower m_follower;
    Complex* m_rows{nullptr};
    std::vector<Complex> m_gains; ///< on the format's tones, by antenna and stream
    std::vector<Complex> m_expected;
};

} // namespace

std::unique_ptr<SchemeInput>
CreateToneInput(ReceiverParts& parts)
{
    return std::make_unique<ToneInput>(parts);
}

void
SplitOffDistortion(const SymbolFormat& format, float noise, float power, ChannelState& state)
{
    if (state.noise <= noise || format.HasAntennas() || state.toneGains.empty())
    {
        return;
    }
    // A transmitter that distorts more than this could not use its points.
    const float most = std::min(0.02F, 0.4F / static_cast<float>(1U << format.bitsPerLabel));
    const float distortion = std::min((state.noise - noise) / (power + 1e-30F), most);
    state.noise = std::max(state.noise - distortion * power, noise);
    for (const Complex gain : state.toneGains)
    {
        state.toneNoise.push_back(distortion * Power(gain));
    }
}

} // namespace ns3::codedofdm

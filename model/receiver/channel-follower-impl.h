// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H
#define CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H

#include "decision-feedback-impl.h"
#include "mode-tracker-impl.h"

#include "ns3/channel-smoother.h"

namespace ns3::codedofdm
{

/** The channel as a training field has measured it, and how a scheme is told of it. */
class TrainedChannel
{
  public:
    TrainedChannel(const Numerology& numerology,
                   const FramePreamble& preamble,
                   const SymbolFormat& format);

    /** Writes a state's paths or tone gains, whichever the scheme takes, from the training's tones.
     */
    void Describe(const Complex* gains, const Scheme& scheme, ChannelState& state);
    TapEstimate& GetTaps();

    /** For each of the format's tones, its place among the training's: by antenna and stream. */
    const std::vector<size_t>& GetPlaces() const
    {
        return m_places;
    }

  private:
    Numerology m_numerology;
    const FramePreamble& m_preamble;
    std::vector<size_t> m_places;
    std::optional<TapEstimate> m_taps; ///< made on first use
};

/**
 * Puts what the state has beyond this noise down to the transmitter, whose distortion fades with
 * the signal. \param power of the tones on which the state's noise was measured
 */
void SplitOffDistortion(const SymbolFormat& format, float noise, float power, ChannelState& state);

/** Tracks a moving channel: each run of symbols is decided on the prediction, then measures it. */
class ChannelFollower
{
  public:
    explicit ChannelFollower(const SymbolFormat& format);

    /** How many symbols share one measurement. */
    static size_t GetRunSymbols(const SymbolFormat& format)
    {
        return format.strideSamples < format.fftSize ? 4 : 1;
    }

    /**
     * \param raw the training's gains, unsmoothed, each with the variance `error`
     * \param firstSamples from the training to the first symbol
     * \param estimate which the reception points to. Its one state becomes one for each run.
     */
    void Follow(Scheme& scheme,
                const Reception& reception,
                TrainedChannel& trained,
                ChannelSmoother& smoother,
                const std::vector<Complex>& raw,
                float error,
                double firstSamples,
                ChannelEstimate& estimate);

  private:
    /** Sets m_errors to what arrived less what should have, and m_sent to what was decided. */
    void Compare(Scheme& scheme,
                 const Reception& reception,
                 TrainedChannel& trained,
                 size_t first,
                 size_t end);

    SymbolFormat m_format;
    OfdmModulator m_modem;
    DecisionFeedback m_feedback;
    ModeTracker m_tracker;
    std::vector<Complex> m_errors;
    std::vector<Complex> m_sent;
    std::vector<Complex> m_sentSamples;
    std::vector<Complex> m_arrived;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H

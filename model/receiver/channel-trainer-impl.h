// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_TRAINER_IMPL_H
#define CODED_OFDM_CHANNEL_TRAINER_IMPL_H

#include "tone-interpolator-impl.h"
#include "window-demodulator-impl.h"

#include "ns3/frame-finder.h"

namespace ns3::codedofdm
{

/** The filters and the estimate are not trusted further below the signal than this. */
constexpr float LEAST_RELATIVE_NOISE_POWER = 3e-5F;

/** Gains on the training's tones as the data's FFT windows see them, by antenna and stream. */
struct TrainedGains
{
    std::vector<Complex> raw;
    float rawError{0}; ///< the variance of each
    std::vector<Complex> smooth;
    float smoothError{0};
    float isi{0};       ///< on a tone, from echoes that outlast the standard's usual prefix
    int windowDelay{0}; ///< of the data's FFT windows
};

/** For each of the format's tones, its place among the training's: by antenna and stream. */
std::vector<size_t> GetTrainingPlaces(const std::vector<int>& tones, const SymbolFormat& format);

/**
 * Estimates the channel from a frame's long training. Times are in samples from the start of the
 * data, at the centroid of the channel's delays.
 */
class ChannelTrainer
{
  public:
    /** \param format the scheme's, with the frame's pilots */
    ChannelTrainer(const Numerology& numerology, const SymbolFormat& format, double carrierHz);

    /** The span must outlive the frame's reception. */
    void Start(const SampleSpan& span, const FrameSync& sync, const SignalFields& signal);

    /**
     * \param drift the samples by which the frame comes earlier with each sample
     * \param placesWindow false for a scheme that equalises samples
     */
    void Train(double drift, bool placesWindow);

    const FrameSync& GetSync() const
    {
        return m_sync;
    }

    /** The drift, if the sample clock comes from the carrier's crystal. */
    double GetTiedDrift() const
    {
        return m_sync.turnsPerSample * m_format.sampleRateHz / m_carrierHz;
    }

    /** Over the signal's power. */
    float GetRelativeNoise() const
    {
        return m_sync.noise / m_sync.power + LEAST_RELATIVE_NOISE_POWER;
    }

    const TrainedGains& GetGains() const
    {
        return m_gains;
    }

    /** With this frame's SIGNAL fields. */
    const FramePreamble& GetPreamble() const
    {
        return m_preamble;
    }

    const std::vector<size_t>& GetPlaces() const
    {
        return m_places;
    }

    /** With the prior that the training has shown. */
    ChannelSmoother& GetSmoother()
    {
        return m_smoother;
    }

    /** Of the middle of the training, where all phases are zero. */
    double GetTrainingTime() const
    {
        return m_trainingTime;
    }

    /** From there to the middle of this symbol's window. */
    double GetTime(double symbol) const
    {
        return symbol * m_format.strideSamples + m_format.guardSamples + m_format.fftSize / 2.0 +
               m_gains.windowDelay - m_trainingTime;
    }

    /** Each antenna's samples, with the preamble's estimate of the offset taken out. */
    void Cut(ptrdiff_t first, size_t count, std::vector<Complex>& out) const;

  private:
    void RefineOffset();
    void MeasureGains(double drift);

    SymbolFormat m_format;
    double m_carrierHz;
    uint32_t m_usualGuard;
    FramePreamble m_preamble;
    const FrameField& m_training;
    std::vector<int> m_tones; ///< of the gains, which the training may not all have
    ToneInterpolator m_interpolator;
    std::vector<size_t> m_places;
    WindowDemodulator m_trainingModem;
    OfdmModulator m_signalModem;
    ChannelSmoother m_smoother;
    ptrdiff_t m_early; ///< by which the training's windows start inside its prefix
    ptrdiff_t m_firstWindow;
    double m_trainingTime;

    SampleSpan m_span{};
    FrameSync m_sync{};
    TrainedGains m_gains;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_TRAINER_IMPL_H

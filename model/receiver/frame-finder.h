// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_FINDER_H
#define CODED_OFDM_FRAME_FINDER_H

#include "ns3/channel-smoother.h"
#include "ns3/frame-preamble.h"
#include "ns3/ofdm-modulator.h"
#include "ns3/sample-window.h"

#include <optional>

namespace ns3::codedofdm
{

/** What the legacy training fields tell of a frame. */
struct FrameSync
{
    ptrdiff_t start;       ///< the preamble's first sample, at the centroid of the channel's delays
    double turnsPerSample; ///< the carrier offset
    double turnsDeviation; ///< the standard deviation of that estimate
    float power;           ///< of the signal on a subcarrier
    float noise;           ///< likewise
};

/**
 * Detection, timing, carrier offset, noise level and the SIGNAL fields, from samples alone. It
 * finds offsets of up to two of 802.11a's subcarrier spacings.
 */
class FrameFinder
{
  public:
    /** Noise passes the first test of a frame with this chance, in each period of the L-STF. */
    static constexpr double FALSE_ALARM = 0.02;
    /** The periods of the L-STF that this test spans. */
    static constexpr size_t DETECTED_PERIODS = 8;

    explicit FrameFinder(const Numerology& numerology);

    /**
     * The next frame with a sound L-SIG, looking from the sample `cursor` on. The cursor moves past
     * all that has been looked at, which ends within the frame's training fields.
     */
    std::optional<FrameSync> Find(const SampleSpan& span, size_t& cursor);

    /**
     * The last frame's SIGNAL symbol of this number, L-SIG being 0. The part of each value along
     * the symbol's axis is its bit's LLR.
     */
    std::vector<Complex> MatchSignalSymbol(const SampleSpan& span, size_t symbol);

    /** Decodes its SIGNAL fields as those of this format, by default the numerology's. */
    SignalFields ReadSignal(const SampleSpan& span, std::optional<FrameFormat> format = {});

    /** Its format, by the axes of the two symbols after L-SIG, or by RL-SIG. */
    FrameFormat FindFormat(const SampleSpan& span);

  private:
    /** How far phase noise and Doppler may move the common phase within a preamble. */
    static constexpr double WANDER_RADIANS = 0.03;

    /** The start of the next stretch that repeats as the L-STF does. */
    std::optional<size_t> Detect(const SampleSpan& span, size_t& cursor) const;
    double MeasureRepetition(const SampleSpan& span, ptrdiff_t start, double turnsPerSample);
    /** Sets m_sync.start from the L-LTF. False when there is none. */
    bool FindTiming(const SampleSpan& span, ptrdiff_t roughStart);
    void Train(const SampleSpan& span);
    /** The rows of `count` FFT windows that lie end to end from this sample, by antenna. */
    const Complex* Transform(const SampleSpan& span, ptrdiff_t first, size_t count);
    /** \param count 2 to add RL-SIG */
    std::vector<uint8_t> DecodeLegacySignal(const SampleSpan& span, size_t first, size_t count);
    /** The four outer tones of each 20 MHz in the last matched symbol, less its common phase. */
    std::vector<Complex> GetEdges(size_t antennas);
    std::vector<uint8_t> DecodeVhtB(const SampleSpan& span, uint32_t streams);

    Numerology m_numerology;
    FramePreamble m_preamble;
    size_t m_size;   ///< of the legacy FFT
    size_t m_period; ///< of the L-STF
    OfdmModulator m_modem;
    ChannelSmoother m_smoother;
    std::vector<Complex> m_matched; ///< the conjugate of the L-LTF's samples

    FrameSync m_sync{};
    int m_signalDelay{0};
    Complex m_signalFactor; ///< that scaled and turned the last matched symbol
    std::optional<OfdmModulator> m_edgeModem;
    std::optional<OfdmModulator> m_vhtModem;
    std::vector<uint8_t> m_legacySignal;
    size_t m_tones;
    std::vector<Complex> m_gains;                     ///< antenna after antenna
    std::vector<std::pair<double, double>> m_profile; ///< of them all
    std::vector<Complex> m_samples;
    std::vector<Complex> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_FINDER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ABSTRACTION_LINK_H
#define CODED_OFDM_ABSTRACTION_LINK_H

#include "ns3/error-curve.h"
#include "ns3/frame-channel.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

struct FrameEstimate
{
    double effectiveSnrDb; ///< the `snr` at which this link does as well on AWGN
    double per;
    double missed{0};      ///< the chance that the preamble or its SIGNAL fields are lost
    bool isInDoubt{false}; ///< as in FrameFate
};

/** What becomes of a frame. */
struct FrameFate
{
    double per;    ///< of a frame that was not missed
    double missed; ///< the chance that the preamble or its SIGNAL fields are lost
    /** The model's known error could change the outcome, so the modem must decide. */
    bool isInDoubt{false};
};

/**
 * The `abstraction` method: the subchannel SINRs of one channel draw, then an effective SNR, then
 * the link's AWGN table. One for each thread.
 */
class AbstractionLink
{
  public:
    /** Why it cannot model this link, such as a receiver without SINRs; unset when it can. */
    static std::optional<std::string> FindObstacle(const LinkSpec& spec);

    /** Throws an Error with the obstacle. May measure the AWGN table. */
    explicit AbstractionLink(const LinkSpec& spec);
    /** \param takesSample false to work through every subcarrier, however wide the band */
    AbstractionLink(const LinkSpec& spec, bool takesSample);
    ~AbstractionLink();

    /**
     * A frame on this channel, whose profile must have the spec's delays. A frame that lasts
     * longer than the channel holds still is judged in several states.
     */
    FrameEstimate Estimate(const FrameChannel& channel, size_t frameBytes);

    /**
     * The same for the bytes from `firstByte` up to `endByte`, such as one MPDU of an aggregate.
     * Its `per` is that of a frame that was not missed.
     */
    FrameEstimate Estimate(const FrameChannel& channel,
                           size_t frameBytes,
                           size_t firstByte,
                           size_t endByte);

    /**
     * Estimate()'s chances alone. That is quicker, above all where they are below 1e-9 (for each
     * 10,000 bits), which comes as zero.
     * \param frameId where not 0, the same only for parts of one frame on one channel, which then
     * share the work on its preamble
     */
    FrameFate GetFate(const FrameChannel& channel,
                      size_t frameBytes,
                      size_t firstByte,
                      size_t endByte,
                      uint64_t frameId = 0);

    /** The most by which the model is known to misjudge this frame; 0 where no part is in doubt. */
    double GetDoubtDb(const FrameChannel& channel, size_t frameBytes) const;

    /**
     * The linear SINR of every subchannel in the last state that was judged. On a wide band, and
     * after GetFate(), they are worked out by this call.
     */
    const std::vector<float>& GetSubchannelSinrs() const;

  private:
    class Impl;
    std::unique_ptr<Impl> m_impl;
};

/**
 * The mean PER over draws of the spec's channel: the very draws that MeasureWaveformPoint() uses.
 * A frame in doubt goes through the modem. It ends when the expected frame errors reach minErrors,
 * or at maxFrames.
 */
CurvePoint MeasureAbstractionPoint(const LinkSpec& spec,
                                   double snrDb,
                                   const MeasureOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ABSTRACTION_LINK_H

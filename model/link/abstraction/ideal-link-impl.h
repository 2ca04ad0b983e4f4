// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_IDEAL_LINK_IMPL_H
#define CODED_OFDM_IDEAL_LINK_IMPL_H

#include "awgn-reference-impl.h"
#include "ldpc-frames-impl.h"
#include "tone-sample-impl.h"

namespace ns3::codedofdm
{

/** The bytes of a frame from `firstByte` up to `endByte`, such as one MPDU of an aggregate. */
struct FramePart
{
    size_t frameBytes;
    size_t firstByte{0};
    size_t endByte{frameBytes};

    size_t GetBytes() const
    {
        return endByte - firstByte;
    }
};

/** What the channel alone tells of a part of a frame. */
struct IdealState
{
    double snrDb; ///< at which the ideal radio does as well on AWGN
    double staleShare{
        0}; ///< of the noise in that, which is the channel's change since the training
};

/**
 * A link with the ideal radio, without sending frames: the exact SINRs of a channel, one effective
 * SINR for the decoder, and the AWGN table. It knows only three things of the link's real receiver:
 * whether it removes the offset, whether it is told each subcarrier's noise, and whether it keeps
 * the training's estimate, in which case the channel's change since then counts as noise. One for
 * each thread.
 */
class IdealLink
{
  public:
    /** \param takesSample false for every subcarrier of a wide band */
    explicit IdealLink(const LinkSpec& spec, bool takesSample = true);

    IdealState Evaluate(FrameChannel channel, const FramePart& part);

    /** The linear SINR of every subchannel, in the last state that was evaluated. */
    const std::vector<float>& GetSubchannelSinrs();

    double GetAwgnPer(double snrDb, const FramePart& part);

    /** Where GetAwgnPer() passes a half. */
    double GetWaterfallDb(const FramePart& part);

    /** True where the link's own receiver has no SINRs, and a plainer one stands in. */
    bool HasStandIn() const
    {
        return m_hasStandIn;
    }

    /** True where the AWGN curve is that of a shipped table, and of the link's own receiver. */
    bool IsExact() const
    {
        return m_isExact;
    }

    bool KeepsEstimate() const
    {
        return m_estimator.readsPreamble && !m_estimator.followsChannel;
    }

    /** From the training to this byte of the data. */
    double GetAgeS(size_t byte) const
    {
        return m_trainingLeadS + 8 * static_cast<double>(byte) / m_dataRateBps;
    }

    /** The mean of |H|^2 over the band and the pairs of antennas, as the data starts. */
    double MeasureGain(const FrameChannel& channel);

  private:
    void GetTones(const std::vector<Complex>& gains, std::vector<Complex>& tones) const;
    /** Sets m_state, and returns its IdealState::staleShare. */
    double SetState(const FrameChannel& channel, double symbol);
    /** The one SNR that is as good as m_sinrs, which are those of equal stretches of time. */
    double JoinStates(const FramePart& part);

    const EstimatorInfo& m_estimator;
    bool m_removesOffset;
    bool m_hasStandIn;
    LinkSpec m_spec; ///< with the ideal radio
    bool m_isExact;
    double m_dataRateBps;
    double m_trainingLeadS;
    std::unique_ptr<ToneSample> m_sample; ///< null where every subcarrier is taken
    std::unique_ptr<Scheme> m_whole;      ///< beside a sample, null until it is needed
    EffectiveSinr m_effective;
    AwgnEquivalent m_equivalent;
    std::shared_ptr<const ErrorTable> m_table;
    std::optional<LdpcFrames> m_ldpc;
    ToneResponse m_meter; ///< a few subcarriers across the band
    std::map<std::pair<size_t, size_t>, double> m_waterfallsDb;

    ChannelState m_state;
    std::vector<Complex> m_trained; ///< on m_meter's subcarriers, pair of antennas after pair
    std::vector<Complex> m_tones;
    std::vector<float> m_subchannelSinrs;
    std::vector<float> m_sinrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_IDEAL_LINK_IMPL_H

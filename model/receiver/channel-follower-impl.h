// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H
#define CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H

#include "mode-tracker-impl.h"
#include "scheme-input-impl.h"

namespace ns3::codedofdm
{

/**
 * Estimates the channel from the data. Each symbol is detected on the predicted channel and decoded
 * as far as the code allows, and then measures the channel as a training symbol would. Where the
 * decoder later changes its mind, the tracker goes back. At the end the measurements are smoothed
 * in time, and the frame is decoded again until its decisions hold.
 */
class ChannelFollower
{
  public:
    /** Both must outlive it. */
    ChannelFollower(ReceiverParts& parts, SchemeInput& input);

    /** \param estimate which the reception points to. Its one state may become one for each run. */
    void Follow(Reception& reception, ChannelEstimate& estimate);

    /** The same on the first symbols alone, for a channel that is taken to stand still. */
    void FollowStill(size_t symbols, Reception& reception, ChannelEstimate& estimate);

  private:
    /** \param radians the Doppler phases in one run that the tracker tries */
    void Follow(std::vector<float> radians, Reception& reception, ChannelEstimate& estimate);
    /** Describes the channel that has these modes. */
    void Describe(const Complex* modes, ChannelState& state);
    /** Predicts the next run into m_modes and m_state. */
    void Predict();
    /** Updates the tracker with the run that was predicted last. */
    void Measure(const Reception& reception, size_t step);
    void Publish(Reception& reception, ChannelEstimate& estimate);

    ReceiverParts& m_parts;
    SchemeInput& m_input;
    const SymbolFormat& m_format;
    ChannelSmoother& m_smoother;
    size_t m_rows; ///< one for each antenna and stream
    size_t m_run;  ///< the symbols that share one measurement
    ModeTracker m_tracker;

    size_t m_symbols{0};
    float m_noise{0};
    std::vector<float> m_residuals; ///< of each run, as noise on a subcarrier
    ChannelState m_state;
    Comparison m_comparison;
    std::vector<Complex> m_modes; ///< row after row
    std::vector<Complex> m_gains;
    std::vector<Complex> m_changes;
    std::vector<Complex> m_modeChanges;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_FOLLOWER_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_LOSSES_IMPL_H
#define CODED_OFDM_CHANNEL_LOSSES_IMPL_H

#include "ns3/channel.h"
#include "ns3/propagation-loss-model.h"

#include <optional>
#include <vector>

namespace ns3::codedofdm
{

/**
 * A script's chain of loss models as one model, which belongs to one channel. The fading follows
 * it, and so comes last, as FixedRssLossModel needs, without becoming part of the script's own
 * objects.
 */
class ChannelLosses : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    /** Stands between the channel and whatever loss models it has now. */
    void Wrap(Channel& channel);
    /** Gives the channel its own models back. */
    void Unwrap(Channel& channel);

    /** Leaves the script's models out of the loss, for a fading that holds the path loss. */
    void Bypass()
    {
        m_isBypassed = true;
    }

    /** The first stream past those that the script's models took, once it has assigned any. */
    std::optional<int64_t> GetNextStream() const
    {
        return m_nextStream;
    }

    /** The channel's models in turn, the script's in the place of a ChannelLosses. */
    static std::vector<Ptr<PropagationLossModel>> List(const Channel& channel);

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    Ptr<PropagationLossModel> m_own;
    std::optional<int64_t> m_nextStream;
    bool m_isBypassed{false};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_LOSSES_IMPL_H

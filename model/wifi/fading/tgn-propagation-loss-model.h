// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TGN_PROPAGATION_LOSS_MODEL_H
#define CODED_OFDM_TGN_PROPAGATION_LOSS_MODEL_H

#include "ns3/channel.h"
#include "ns3/mobility-model.h"
#include "ns3/nstime.h"
#include "ns3/propagation-loss-model.h"

#include <map>
#include <optional>

namespace ns3
{

/**
 * The path loss of IEEE 802.11-03/940r4: free space up to the model's breakpoint, 35 dB a decade
 * past it, and log-normal shadowing.
 *
 * A pair of nodes has one normal draw for the whole run, the same in both directions, from the
 * seed, the run, the stream and the two node ids. It is scaled by the deviation that holds on the
 * pair's present side of the breakpoint. The loss is never below 0 dB.
 */
class TgnPropagationLossModel : public PropagationLossModel
{
  public:
    static TypeId GetTypeId();

    /**
     * Puts one in the place of the channel's loss models, and warns of any that is more than a law
     * of distance. Refuses a channel that has one with other settings.
     */
    static void Install(const Ptr<Channel>& channel, const std::string& model, bool hasShadowing);

    /** Refuses a name that SetModel() would. */
    static void CheckModel(const std::string& model);

    /** Up to which a model has free space's loss and a line of sight. */
    static double GetBreakpointM(const std::string& model);

    /** "tgn-b" to "tgn-f", with or without "-los", which changes no loss. */
    void SetModel(const std::string& model);
    std::string GetModel() const;

    /** The loss without the shadowing, in a frame from a to b. */
    double GetMedianLossDb(const Ptr<MobilityModel>& a, const Ptr<MobilityModel>& b) const;

  private:
    /** What all the receivers of a frame have in common. */
    struct Sender
    {
        const MobilityModel* mobility;
        Time time;
        uint32_t id;
        double frequencyHz;
        uint64_t runKey;
    };

    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    double GetLossDb(double distanceM, double frequencyHz) const;
    uint32_t GetId(const Ptr<MobilityModel>& mobility) const;
    double FindFrequencyHz(const MobilityModel& sender) const;

    std::string m_model;
    double m_breakpointM{0};
    double m_farDeviationDb{0};
    bool m_hasShadowing{true};
    double m_frequencyHz{0};
    int64_t m_stream{-1};
    mutable std::optional<Sender> m_sender; ///< the last
    mutable std::map<Ptr<MobilityModel>, uint32_t> m_nodelessIds;
};

} // namespace ns3

#endif // CODED_OFDM_TGN_PROPAGATION_LOSS_MODEL_H

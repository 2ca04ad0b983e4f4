// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_COUNTER_H
#define CODED_OFDM_FRAME_COUNTER_H

#include "ns3/net-device-container.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <deque>
#include <map>
#include <optional>

namespace ns3::codedofdm
{

/** What became of data MPDUs, retries included. A loss of neither kind here is the link's. */
struct FrameCounts
{
    uint64_t transmissions{0};
    uint64_t receptions{0};
    /** Lost while the receiver sent, or heard another frame of its channel above its noise. */
    uint64_t collided{0};
    uint64_t missed{0}; ///< lost with their preamble or a signal field, in no collision

    FrameCounts& operator+=(const FrameCounts& more);
};

/** Follows the single-user data frames between devices of one PHY each, ns-3's own too. */
class FrameCounter
{
  public:
    explicit FrameCounter(const NetDeviceContainer& devices);
    FrameCounter(const FrameCounter&) = delete;
    FrameCounter& operator=(const FrameCounter&) = delete;

    /** Counts anew: the frames that start in this span, each once it has ended. */
    void Count(const Time& start, const Time& end);

    /** \param sender and \param receiver places among the devices */
    FrameCounts Get(size_t sender, size_t receiver) const;

  private:
    struct Device
    {
        WifiPhy* phy;
        Mac48Address address;
        CallbackBase sniffer;
        size_t awaited{0}; ///< the frames that are on their way to it
        Time payloadEnd{}; ///< of the last payload that it began to receive
    };

    struct Frame
    {
        size_t sender;
        Time start;
        Time end;
        double powerW;
        std::optional<size_t> receiver{}; ///< while it is counted, and on its way
        FrameCounts counts{};
    };

    static void OnSend(FrameCounter* self,
                       size_t sender,
                       WifiConstPsduMap psdus,
                       WifiTxVector txVector,
                       double powerW);
    static void OnPayload(FrameCounter* self,
                          size_t receiver,
                          WifiTxVector txVector,
                          Time duration);
    static void OnReceive(FrameCounter* self,
                          size_t receiver,
                          Ptr<const Packet> packet,
                          uint16_t frequency,
                          WifiTxVector txVector,
                          MpduInfo mpdu,
                          SignalNoiseDbm power,
                          uint16_t staId);
    bool Collides(const Frame& frame, size_t receiver) const;
    void Settle(Frame* frame, size_t receiver);

    std::vector<Device> m_devices;
    std::map<Mac48Address, size_t> m_places;
    /** Connected only while a frame is awaited, since it copies each MPDU that a device overhears.
     */
    Ptr<const TraceSourceAccessor> m_sniffed;
    std::deque<Frame> m_frames; ///< those that a counted frame may yet overlap
    std::map<std::pair<size_t, size_t>, FrameCounts> m_counts;
    Time m_start{Time::Max()};
    Time m_end{Time::Max()};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_COUNTER_H

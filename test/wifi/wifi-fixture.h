// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WIFI_FIXTURE_H
#define CODED_OFDM_WIFI_FIXTURE_H

#include "../../model/wifi/ns3-releases-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/coded-ofdm-helper.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/saturated-network.h"
#include "ns3/wifi-net-device.h"

#include <deque>

namespace ns3::codedofdm::test
{

/** Nodes on one channel, with a set SNR between each two, that send single frames. */
class Testbed
{
  public:
    /** No node hears another until SetSnr(). */
    explicit Testbed(uint32_t nodeCount);
    ~Testbed();
    Testbed(const Testbed&) = delete;
    Testbed& operator=(const Testbed&) = delete;

    /** At 20 MHz, in both directions. */
    void SetSnr(uint32_t a, uint32_t b, double snrDb);
    /** Installs the next `count` nodes. */
    void Install(YansWifiPhyHelper& phy, uint32_t count);
    /** Makes later devices send every frame in this mode. */
    void SetMode(WifiMode mode);
    /** Frames of 1536 bytes, or of this many, with the MAC's 36. */
    void Broadcast(uint32_t node,
                   double startS,
                   uint32_t count = 1,
                   double gapS = 0,
                   uint32_t frameBytes = 1536);
    void Run(double endS);

    Ptr<MobilityModel> GetMobility(uint32_t node) const;
    Ptr<WifiPhy> GetPhy(uint32_t node) const;

    NodeContainer nodes;
    NetDeviceContainer devices;
    Ptr<YansWifiChannel> channel;
    Ptr<MatrixPropagationLossModel> loss;
    WifiHelper wifi;
    /** For each device: when it received each frame, and what its error model said. */
    std::deque<std::vector<double>> receivedS;
    std::deque<std::vector<CodedOfdmFrameInfo>> frames;
};

/** One station in one mode on AWGN, judged by its table. */
NetworkOptions GetFixedRateNetwork(const std::string& scheme,
                                   const std::string& modulation,
                                   const std::string& fec,
                                   double snrDb);

/** Appends what the device's error model says of each data frame. */
void CollectFrames(const Ptr<NetDevice>& device, std::vector<CodedOfdmFrameInfo>& frames);

/** What the action writes to standard error. */
std::string CaptureWarnings(const std::function<void()>& action);

} // namespace ns3::codedofdm::test

#endif // CODED_OFDM_WIFI_FIXTURE_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WIFI_FIXTURE_H
#define CODED_OFDM_WIFI_FIXTURE_H

#include "../../model/wifi/ns3-releases-impl.h"
#include "../coded-ofdm-test.h"

#include "ns3/coded-ofdm-helper.h"
#include "ns3/pair-fading-loss-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/saturated-network.h"
#include "ns3/wifi-net-device.h"

#include <deque>

#ifdef CODED_OFDM_SANITIZE
#include "ns3/spectrum-channel.h"

#include <sanitizer/lsan_interface.h>
#endif

namespace ns3::codedofdm::test
{

/** A PPDU that a device sent. */
struct Sent
{
    double startS;
    double durationUs;
    WifiTxVector txVector;
    WifiMacHeader header; ///< of its first MPDU
    uint32_t bytes;
    size_t mpdus;
    double powerDbm;
};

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
    /** The same on `spectrum`, which the first call makes. */
    void Install(SpectrumWifiPhyHelper& phy, uint32_t count);
    /** Makes later devices send every frame in this mode. */
    void SetMode(WifiMode mode);
    /** Frames of 1536 bytes, or of this many, with the MAC's 36. */
    void Broadcast(uint32_t node,
                   double startS,
                   uint32_t count = 1,
                   double gapS = 0,
                   uint32_t frameBytes = 1536);
    void Unicast(uint32_t node,
                 uint32_t receiver,
                 double startS,
                 uint32_t count = 1,
                 double gapS = 0,
                 uint32_t frameBytes = 1536);
    void Run(double endS);

    Ptr<MobilityModel> GetMobility(uint32_t node) const;
    Ptr<WifiPhy> GetPhy(uint32_t node) const;
    Ptr<WifiRemoteStationManager> GetManager(uint32_t node) const;
    /** That of the channel. */
    Ptr<PairFadingLossModel> GetFading() const;

    NodeContainer nodes;
    NetDeviceContainer devices;
    Ptr<YansWifiChannel> channel;
    Ptr<SpectrumChannel> spectrum;
    Ptr<MatrixPropagationLossModel> loss;
    WifiHelper wifi;
    WifiMacHelper mac;
    /** For each device: what it sent, when it received each frame, and what its error model said.
     */
    std::deque<std::vector<Sent>> sent;
    std::deque<std::vector<double>> receivedS;
    std::deque<std::vector<CodedOfdmFrameInfo>> frames;

  private:
    void AddDevices(const WifiPhyHelper& phy, uint32_t count, bool isOwn);
    void Send(uint32_t node,
              const Address& receiver,
              double startS,
              uint32_t count,
              double gapS,
              uint32_t frameBytes);
};

/** One station in one mode on AWGN, judged by its table. */
NetworkOptions GetFixedRateNetwork(const std::string& scheme,
                                   const std::string& modulation,
                                   const std::string& fec,
                                   double snrDb);

double GetMeanMbps(NetworkOptions options, uint64_t runs);

/** Appends what the device's error model says of each data frame. */
void CollectFrames(const Ptr<NetDevice>& device, std::vector<CodedOfdmFrameInfo>& frames);

double GetMeanPer(const std::vector<CodedOfdmFrameInfo>& frames);

/** A pair's |H|^2, summed path by path. \param offsetHz of tone 0, from 5.18 GHz */
std::vector<double> GetToneGains(const Testbed& bed,
                                 uint32_t from,
                                 uint32_t to,
                                 double timeS,
                                 const std::vector<int>& tones,
                                 double spacingHz,
                                 double offsetHz = 0);

/** What the action writes to standard error. */
std::string CaptureWarnings(const std::function<void()>& action);

} // namespace ns3::codedofdm::test

#endif // CODED_OFDM_WIFI_FIXTURE_H

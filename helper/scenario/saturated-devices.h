// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SATURATED_DEVICES_H
#define CODED_OFDM_SATURATED_DEVICES_H

#include "ns3/ofdm-standard.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/saturated-network.h"

namespace ns3::codedofdm
{

struct SaturatedDevices
{
    NetDeviceContainer devices;    ///< the centre's first
    NetDeviceContainer neighbours; ///< a receiver and a sender, or none
    double snrDb;
};

struct WifiTuning
{
    WifiPhyBand band;
    uint32_t widthMhz;
};

/** Checks the options, and gives the helper their standard and rate manager. */
WifiTuning SetUpWifi(WifiHelper& wifi, const NetworkOptions& options);

/** The numbers of the band's lowest channels that do not overlap: up to `most`. */
std::vector<uint8_t> ListChannels(const WifiTuning& tuning, size_t most);

/** A Yans or a Spectrum helper, not yet on a channel. \param isStation false for the centre, or an
 * access point */
std::unique_ptr<WifiPhyHelper> MakePhyHelper(const NetworkOptions& options,
                                             const WifiTuning& tuning,
                                             bool isStation);

/** Gives these helpers, which are of one kind, a new channel with this loss. */
Ptr<Channel> MakeChannel(const std::vector<WifiPhyHelper*>& phys,
                         const Ptr<PropagationLossModel>& loss);

/** The guard interval and LDPC. */
void SetHtFeatures(const NetDeviceContainer& devices, const NetworkOptions& options);

/** The option, or else what the rate manager needs. */
double GetWarmUpS(const NetworkOptions& options);

/** Seeds a run, and leaves the simulator ready for the next, whatever happens in this one. */
struct SimulatorSession
{
    explicit SimulatorSession(const NetworkOptions& options);
    SimulatorSession(const SimulatorSession&) = delete;
    SimulatorSession& operator=(const SimulatorSession&) = delete;
    ~SimulatorSession();
};

/** Makes the nodes, their places, the channel and the Wi-Fi devices of a saturated network. */
SaturatedDevices InstallSaturatedDevices(const NetworkOptions& options);

/** The standard whose Data field the network's frames have. */
const OfdmStandard& GetOfdmStandard(const NetworkOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SATURATED_DEVICES_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SATURATED_DEVICES_IMPL_H
#define CODED_OFDM_SATURATED_DEVICES_IMPL_H

#include "saturated-network.h"

#include "ns3/ofdm-standard.h"

namespace ns3::codedofdm
{

struct SaturatedDevices
{
    NetDeviceContainer devices; ///< the centre's first
    double snrDb;
};

struct WifiTuning
{
    WifiPhyBand band;
    uint32_t widthMhz;
};

/** Checks the options, and gives the helper their standard and rate manager. */
WifiTuning SetUpWifi(WifiHelper& wifi, const NetworkOptions& options);

/** Makes the nodes, their places, the channel and the Wi-Fi devices of a saturated network. */
SaturatedDevices InstallSaturatedDevices(const NetworkOptions& options);

/** The standard whose Data field the network's frames have. */
const OfdmStandard& GetOfdmStandard(const NetworkOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SATURATED_DEVICES_IMPL_H

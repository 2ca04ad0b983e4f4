// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODED_WIFI_PHY_H
#define CODED_OFDM_CODED_WIFI_PHY_H

#include "ns3/type-id.h"

// The PHYs that the helpers make. Each is its stock PHY with the attributes Scheme, Ladder,
// Spectrum, PathLoss and Shadowing, and needs a CodedOfdmErrorRateModel.

namespace ns3::codedofdm
{

/** ns3::CodedOfdmYansPhy, a YansWifiPhy. */
TypeId GetYansPhyTypeId();
/** ns3::CodedOfdmSpectrumPhy, a SpectrumWifiPhy. */
TypeId GetSpectrumPhyTypeId();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODED_WIFI_PHY_H

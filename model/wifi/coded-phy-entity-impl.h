// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODED_PHY_ENTITY_IMPL_H
#define CODED_OFDM_CODED_PHY_ENTITY_IMPL_H

#include "ns3-releases-impl.h"

namespace ns3::codedofdm
{

/** Makes ns-3 charge each scheme's modes their own symbols. Its own modes keep their airtime. */
void InstallSchemeAirtime();

/** The entity that sends and receives a scheme's frames behind a plain OFDM preamble and L-SIG. */
release::EntityPointer CreateSchemeEntity(const std::string& scheme,
                                          const std::vector<WifiMode>& ladder);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODED_PHY_ENTITY_IMPL_H

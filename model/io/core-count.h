// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CORE_COUNT_H
#define CODED_OFDM_CORE_COUNT_H

#include <cstdint>

namespace ns3::codedofdm
{

/** The cores that this process may run on, or the limit of SetCoreCount(). At least 1. */
uint32_t GetCoreCount();

/** Makes "every core" mean this many, as `threads` does. 0 undoes it. */
void SetCoreCount(uint32_t count);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CORE_COUNT_H

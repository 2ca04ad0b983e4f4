// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SNR_RANGE_IMPL_H
#define CODED_OFDM_SNR_RANGE_IMPL_H

#include "../base/value-checks-impl.h"

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** Refuses NaN, and an SNR beyond MAX_SNR_DB either way. */
inline void
CheckSnrDb(double snrDb)
{
    RequireInRange("snr", snrDb, -MAX_SNR_DB, MAX_SNR_DB, " dB");
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SNR_RANGE_IMPL_H

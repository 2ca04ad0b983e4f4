// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SNR_RANGE_IMPL_H
#define CODED_OFDM_SNR_RANGE_IMPL_H

#include "ns3/coded-ofdm-error.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** Refuses NaN, and an SNR beyond MAX_SNR_DB either way. */
inline void
CheckSnrDb(double snrDb)
{
    Require(std::abs(snrDb) <= MAX_SNR_DB,
            "--snr=",
            snrDb,
            ": out of range; allowed: ",
            -MAX_SNR_DB,
            " to ",
            MAX_SNR_DB,
            " dB");
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SNR_RANGE_IMPL_H

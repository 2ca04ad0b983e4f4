// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_CODEC_H
#define CODED_OFDM_LDPC_CODEC_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * ldpc-1/2, 2/3, 3/4 or 5/6: the 802.11 DATA field with SERVICE bits, scrambler, the words of an
 * LdpcLayout, the segment parser and the tone mapper.
 */
FecInfo GetLdpcFec(uint32_t rateNumerator, uint32_t rateDenominator);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_CODEC_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_REED_SOLOMON_CODEC_H
#define CODED_OFDM_REED_SOLOMON_CODEC_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * The `fec` value rs-N-K: words of N symbols, K of them data, over the smallest GF(2^m) that has
 * room, decoded from hard decisions. A frame's last word is shortened. Nothing is interleaved, so a
 * constellation point of m bits is one symbol of the code.
 */
FecInfo GetReedSolomonFec(uint32_t wordSymbols, uint32_t dataSymbols);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_REED_SOLOMON_CODEC_H

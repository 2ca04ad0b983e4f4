// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WIFI_INTERLEAVER_H
#define CODED_OFDM_WIFI_INTERLEAVER_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * For each coded bit of one symbol, its place on the air (IEEE 802.11, 17.3.5.7). Where the
 * columns do not divide the symbol, which no standard has, the last row is left short.
 */
std::vector<uint32_t> GetInterleaverPlaces(uint32_t codedBits,
                                           uint32_t bitsPerLabel,
                                           uint32_t columns);

/** The same behind the segment parser (21.3.10.7), which shares the bits between 80 MHz halves. */
std::vector<uint32_t> GetInterleaverPlaces(const FrameShape& shape);

/**
 * LDPC's segment parser and tone mapper (21.3.10.9.2), which puts neighbouring labels
 * toneDistance apart. Where that does not divide the labels, the last rounds are one short.
 */
std::vector<uint32_t> GetToneMapperPlaces(const FrameShape& shape);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WIFI_INTERLEAVER_H

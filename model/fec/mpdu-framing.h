// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MPDU_FRAMING_H
#define CODED_OFDM_MPDU_FRAMING_H

#include <cstddef>
#include <cstdint>
#include <vector>

// The checks around 802.11's MAC frames. Bits are one a byte, in the order sent.
namespace ns3::codedofdm
{

using Octets = std::vector<uint8_t>;

constexpr size_t FCS_BYTES = 4;
/** An ACK. */
constexpr size_t LEAST_MPDU_BYTES = 14;

/** Each byte from its lowest bit up. */
std::vector<uint8_t> UnpackBits(const Octets& bytes);
Octets PackBits(const std::vector<uint8_t>& bits);

/** The frame check sequence (IEEE 802.11, 9.2.4.8). */
void AppendFcs(Octets& mpdu);
/** False too for an MPDU that is shorter than any frame. */
bool HasGoodFcs(const Octets& mpdu);

/** The CRC of HT-SIG and of an A-MPDU's delimiter (19.3.9.4.4), with the first bit sent lowest. */
uint8_t GetHtCrc(const uint8_t* bits, size_t count);

/** An A-MPDU (9.7). One MPDU alone is marked as the last, as it is from VHT on. */
Octets JoinAmpdu(const std::vector<Octets>& mpdus);

/** Fills it up to this size with the delimiters that mark its end (10.12.6). */
void PadAmpdu(Octets& psdu, size_t bytes);

/** The MPDUs of an A-MPDU. After a damaged delimiter it looks on for the next sound one. */
std::vector<Octets> SplitAmpdu(const Octets& psdu);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MPDU_FRAMING_H

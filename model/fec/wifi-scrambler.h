// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WIFI_SCRAMBLER_H
#define CODED_OFDM_WIFI_SCRAMBLER_H

#include <cstddef>
#include <cstdint>

namespace ns3::codedofdm
{

constexpr size_t SCRAMBLER_PERIOD = 127;

/**
 * Adds the sequence of x^7 + x^4 + 1 (IEEE 802.11, 17.3.5.5) to the bits, one a byte.
 * \param seed the register, 1 to 127, with x^7 in bit 6
 * \param isLong for EHT's x^11 + x^9 + 1 (36.3.13.2), whose seed is its first bits, lowest first
 */
void Scramble(unsigned seed, uint8_t* bits, size_t count, bool isLong = false);

/** Undoes Scramble() on a DATA field from its eighth bit on, with the seed that its first seven
 * give. */
void Descramble(uint8_t* bits, size_t count, bool isLong = false);

/** The sign of the pilots in a symbol. Symbol 0 is SIGNAL (17.3.5.10). */
float GetPilotPolarity(size_t symbol);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WIFI_SCRAMBLER_H

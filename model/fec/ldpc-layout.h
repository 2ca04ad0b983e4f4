// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_LAYOUT_H
#define CODED_OFDM_LDPC_LAYOUT_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * How a frame is cut into LDPC words that fill its symbols (IEEE 802.11-2020, 19.3.11.7.5), after
 * the padding of 802.11ac (21.3.10.5.4) or 802.11ax (27.3.12.5.2) where the shape asks for it.
 */
struct LdpcLayout
{
    static constexpr size_t SERVICE_BITS = 16;

    /** One word. Its data is sent first, then its parity, then the repeats from its start. */
    struct Word
    {
        size_t dataBits;   ///< less the shortened ones, which are zeros and are not sent
        size_t parityBits; ///< less the punctured ones, which are the last
        size_t repeatedBits;
    };

    LdpcLayout(const FecInfo& fec, const FrameShape& shape);

    Word GetWord(size_t index) const;

    size_t symbols;
    size_t payloadBits; ///< N_pld: service, data and padding
    size_t initialBits; ///< sentBits before the extra symbol or segment
    size_t sentBits;    ///< N_avbits; what is left of the last symbol is filler
    size_t words;
    size_t dataWords; ///< the first words, which hold more than padding
    size_t wordBits;
    size_t parityBits; ///< of a whole word
    // Of all the words together.
    size_t shortenedBits;
    size_t puncturedBits;
    size_t repeatedBits;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_LAYOUT_H

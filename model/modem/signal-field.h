// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SIGNAL_FIELD_H
#define CODED_OFDM_SIGNAL_FIELD_H

#include "ns3/frame-codec.h"
#include "ns3/ofdm-numerology.h"

namespace ns3::codedofdm
{

constexpr size_t SIGNAL_BITS = 24;
/** The data subcarriers of a SIGNAL symbol, one coded bit on each. */
constexpr size_t SIGNAL_TONES = 48;

/** What a preamble says of its frame, one bit a byte. */
struct SignalFields
{
    std::vector<uint8_t> legacy;   ///< L-SIG
    std::vector<uint8_t> extended; ///< HT-SIG's 48 bits, for 802.11n, ac and ax; otherwise empty

    bool operator==(const SignalFields& other) const
    {
        return legacy == other.legacy && extended == other.extended;
    }
};

/** A frame as its preamble describes it. */
struct FrameHeader
{
    unsigned bitsPerPoint;
    const FecInfo* fec;
    size_t bytes;
    double dataS; ///< the airtime of the data symbols
    bool isAggregate{false};
};

/**
 * L-SIG (IEEE 802.11, 17.3.4) and HT-SIG (19.3.9.4.3), which also stands in for VHT-SIG-A and
 * HE-SIG-A. A mode that the standard lacks gets the RATE 0, or the MCS 127.
 */
SignalFields MakeSignalFields(const Numerology& numerology, const FrameHeader& header);

/** True when the parity holds, and the reserved bit and the tail are zeros. */
bool IsSoundLegacySignal(const std::vector<uint8_t>& bits);

/** True when HT-SIG's CRC holds. */
bool IsSoundExtendedSignal(const std::vector<uint8_t>& bits);

/** The number that `count` bits from `first` make, lowest bit first. */
unsigned ReadSignalNumber(const std::vector<uint8_t>& bits, size_t first, size_t count);

/** The coded and interleaved bits, SIGNAL_TONES for each symbol. */
std::vector<uint8_t> EncodeSignal(const std::vector<uint8_t>& bits);

/** \param llrs log P(1) / P(0), in the order of EncodeSignal() */
std::vector<uint8_t> DecodeSignal(const std::vector<float>& llrs);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SIGNAL_FIELD_H

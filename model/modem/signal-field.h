// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SIGNAL_FIELD_H
#define CODED_OFDM_SIGNAL_FIELD_H

#include "ns3/frame-codec.h"
#include "ns3/ofdm-numerology.h"

#include <optional>

namespace ns3::codedofdm
{

constexpr size_t SIGNAL_BITS = 24;
/** The data subcarriers of a SIGNAL symbol, one coded bit on each. */
constexpr size_t SIGNAL_TONES = 48;
/** Those of HE-SIG-A, U-SIG and EHT-SIG, which have two more at each edge. */
constexpr size_t WIDE_SIGNAL_TONES = 52;

/** What a preamble says of its frame, one bit a byte. */
struct SignalFields
{
    std::vector<uint8_t> legacy; ///< L-SIG
    /** HT-SIG, VHT-SIG-A, HE-SIG-A, or U-SIG and EHT-SIG; empty in a non-HT frame. */
    std::vector<uint8_t> extended;
    std::vector<uint8_t> vhtB{}; ///< VHT-SIG-B, without which a single user's frame can be read

    bool operator==(const SignalFields& other) const
    {
        return legacy == other.legacy && extended == other.extended;
    }
};

/** A single user's frame, as its SIGNAL fields describe it. */
struct FrameHeader
{
    FrameFormat format{FrameFormat::NON_HT};
    /** RATE, or one stream's MCS. Unset for a mode that the standard lacks. */
    std::optional<unsigned> mode{};
    /** Of the PSDU. VHT gives those before the padding, in fours; HE and EHT give none. */
    size_t bytes{0};
    size_t durationUs{0}; ///< of what follows L-SIG, in fours; not of a non-HT frame
    uint32_t widthMhz{20};
    uint32_t streams{1};
    uint32_t guardNs{800};
    uint32_t ltfSize{4};
    bool isLdpc{false};
    bool isDcm{false};
    bool isAggregate{false};
    bool hasSpareSymbol{false};  ///< the duration has room for one more than were sent
    bool hasExtraSegment{false}; ///< that LDPC needed: a symbol, or from HE on a quarter of one
    uint32_t lastQuarters{4};    ///< that the code fills of the last symbol
    uint32_t group{63};          ///< VHT's group ID
    uint32_t partialAid{0};
    std::string obstacle{}; ///< of a header that was read: what it has beyond all this
};

/** A format's name in a table of results: non-ht, ht, vht, he or eht. */
std::string GetFormatName(FrameFormat format);

/** FrameHeader::mode of this modulation and code. */
std::optional<unsigned> FindModeNumber(FrameFormat format,
                                       unsigned bitsPerPoint,
                                       const FecInfo& fec);

/** The guard that this format signals for a prefix: 800 ns for one that it lacks. */
uint32_t GetSignalledGuardNs(FrameFormat format, uint32_t guardNs);

/** A mode that the standard lacks gets the RATE 0, or an MCS of all ones. */
SignalFields MakeSignalFields(const FrameHeader& header);

/** Unset when a CRC fails. */
std::optional<FrameHeader> ReadSignalFields(FrameFormat format, const SignalFields& fields);

/** VHT-SIG-B's length with its tail, on this width. */
size_t GetVhtBBits(uint32_t widthMhz);

/** What SERVICE carries of VHT-SIG-B (21.3.10.2); zero in any other frame. */
uint8_t GetServiceCrc(const SignalFields& fields);

/** True when the parity holds, and the reserved bit and the tail are zeros. */
bool IsSoundLegacySignal(const std::vector<uint8_t>& bits);

/** The number that `count` bits from `first` make, lowest bit first. */
unsigned ReadSignalNumber(const std::vector<uint8_t>& bits, size_t first, size_t count);

/** For each coded bit of a SIGNAL symbol with SIGNAL_TONES or WIDE_SIGNAL_TONES, its tone. */
const std::vector<uint32_t>& GetSignalPlaces(size_t tones = SIGNAL_TONES);

/** The coded bits, interleaved symbol by symbol. */
std::vector<uint8_t> EncodeSignal(const std::vector<uint8_t>& bits,
                                  const std::vector<uint32_t>& places = GetSignalPlaces());

/** \param llrs log P(1) / P(0), in the order of EncodeSignal() */
std::vector<uint8_t> DecodeSignal(const std::vector<float>& llrs,
                                  const std::vector<uint32_t>& places = GetSignalPlaces());

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SIGNAL_FIELD_H

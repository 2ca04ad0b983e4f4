// SPDX-License-Identifier: GPL-2.0-only

#include "signal-field.h"

#include "ns3/bcc-codec.h"
#include "ns3/simd-kernels.h"
#include "ns3/wifi-interleaver.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace ns3::codedofdm
{
namespace
{

constexpr unsigned NO_MCS = 127;
/** HT-SIG's bits before its CRC. */
constexpr size_t CHECKED_BITS = 34;

struct StandardMode
{
    unsigned bitsPerPoint;
    uint32_t numerator; ///< of the code rate
    unsigned rateCode;  ///< R1 in the lowest bit (Table 17-6); 0 where 802.11a has no such mode
    unsigned mcs;
};

constexpr std::array<StandardMode, 13> MODES{{{1, 1, 0b1011, 0},
                                              {1, 3, 0b1111, NO_MCS},
                                              {2, 1, 0b1010, 1},
                                              {2, 3, 0b1110, 2},
                                              {4, 1, 0b1001, 3},
                                              {4, 3, 0b1101, 4},
                                              {6, 2, 0b1000, 5},
                                              {6, 3, 0b1100, 6},
                                              {6, 5, 0, 7},
                                              {8, 3, 0, 8},
                                              {8, 5, 0, 9},
                                              {10, 3, 0, 10},
                                              {10, 5, 0, 11}}};

void
AppendNumber(std::vector<uint8_t>& bits, size_t number, size_t count)
{
    for (size_t i = 0; i < count; ++i)
    {
        bits.push_back(number >> i & 1);
    }
}

/** x^8 + x^2 + x + 1 (19.3.9.4.4), with the bit that is sent first as the lowest. */
unsigned
GetSignalCrc(const std::vector<uint8_t>& bits)
{
    unsigned crc = 0xff;
    for (size_t i = 0; i < CHECKED_BITS; ++i)
    {
        crc = crc >> 1 ^ ((crc ^ bits[i]) % 2 == 1 ? 0xe0 : 0);
    }
    return crc ^ 0xff;
}

size_t
GetSignalPlace(size_t codedBit)
{
    static const std::vector<uint32_t> places = GetInterleaverPlaces(SIGNAL_TONES, 1, 16);
    return codedBit - codedBit % SIGNAL_TONES + places[codedBit % SIGNAL_TONES];
}

} // namespace

SignalFields
MakeSignalFields(const Numerology& numerology, const FrameHeader& header)
{
    const auto mode =
        std::find_if(MODES.begin(), MODES.end(), [&header](const StandardMode& known) {
            return known.bitsPerPoint == header.bitsPerPoint &&
                   known.numerator == header.fec->rateNumerator &&
                   known.numerator + 1 == header.fec->rateDenominator;
        });
    const bool isLdpc = header.fec->family == FecFamily::LDPC;
    const bool isKnown = mode != MODES.end() && (isLdpc || header.fec->family == FecFamily::BCC);
    const bool isLegacy = numerology.Is(FrameFormat::NON_HT);

    // Later formats name 6 Mb/s, and the length that lasts as long as the rest of the frame.
    constexpr double LATER_PREAMBLE_US = 16;
    const auto spoofed =
        3 * static_cast<size_t>(std::ceil((1e6 * header.dataS + LATER_PREAMBLE_US) / 4 - 1e-9)) - 3;
    SignalFields fields;
    AppendNumber(fields.legacy,
                 !isLegacy            ? MODES[0].rateCode
                 : isKnown && !isLdpc ? mode->rateCode
                                      : 0,
                 5);
    AppendNumber(fields.legacy, std::min<size_t>(isLegacy ? header.bytes : spoofed, 4095), 12);
    AppendNumber(fields.legacy, std::accumulate(fields.legacy.begin(), fields.legacy.end(), 0U), 1);
    fields.legacy.resize(SIGNAL_BITS);
    if (!isLegacy)
    {
        std::vector<uint8_t>& bits = fields.extended;
        AppendNumber(bits, isKnown ? mode->mcs : NO_MCS, 7);
        AppendNumber(bits, numerology.sampleRateHz > 20e6 ? 1 : 0, 1);
        AppendNumber(bits, std::min<size_t>(header.bytes, 65535), 16);
        AppendNumber(bits, 0b111, 3); // smoothing allowed, not sounding, reserved
        AppendNumber(bits, header.isAggregate ? 1 : 0, 3);
        AppendNumber(bits, isLdpc ? 1 : 0, 1);
        AppendNumber(bits, 8 * numerology.guardSamples == numerology.fftSize ? 1 : 0, 3);
        AppendNumber(bits, GetSignalCrc(bits), 8);
        bits.resize(2 * SIGNAL_BITS);
    }
    return fields;
}

bool
IsSoundLegacySignal(const std::vector<uint8_t>& bits)
{
    return std::accumulate(bits.begin(), bits.begin() + 18, 0) % 2 == 0 && bits[4] == 0 &&
           ReadSignalNumber(bits, 18, 6) == 0;
}

bool
IsSoundExtendedSignal(const std::vector<uint8_t>& bits)
{
    return ReadSignalNumber(bits, CHECKED_BITS, 8) == GetSignalCrc(bits);
}

unsigned
ReadSignalNumber(const std::vector<uint8_t>& bits, size_t first, size_t count)
{
    unsigned number = 0;
    for (size_t i = 0; i < count; ++i)
    {
        number |= unsigned{bits[first + i]} << i;
    }
    return number;
}

std::vector<uint8_t>
EncodeSignal(const std::vector<uint8_t>& bits)
{
    std::vector<uint8_t> padded(BccCodec::TAIL_BITS + bits.size());
    std::copy(bits.begin(), bits.end(), padded.begin() + BccCodec::TAIL_BITS);
    std::vector<uint8_t> coded(2 * bits.size());
    EncodeConvolutional(padded.data() + BccCodec::TAIL_BITS, bits.size(), coded.data());
    std::vector<uint8_t> sent(coded.size());
    for (size_t i = 0; i < coded.size(); ++i)
    {
        sent[GetSignalPlace(i)] = coded[i];
    }
    return sent;
}

std::vector<uint8_t>
DecodeSignal(const std::vector<float>& llrs)
{
    std::vector<float> ordered(llrs.size());
    for (size_t i = 0; i < llrs.size(); ++i)
    {
        ordered[i] = llrs[GetSignalPlace(i)];
    }
    std::vector<uint8_t> bits(llrs.size() / 2);
    std::vector<int32_t> work(GetViterbiWorkSize(bits.size()));
    GetKernels().viterbi(ordered.data(), bits.size(), work.data(), bits.data());
    return bits;
}

} // namespace ns3::codedofdm

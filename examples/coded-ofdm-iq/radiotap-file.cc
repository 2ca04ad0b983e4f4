// SPDX-License-Identifier: GPL-2.0-only

// ns-3's PcapFile writes in place, and its RadiotapHeader differs from release to release.

#include "radiotap-file.h"

#include <array>
#include <cmath>

namespace ns3::codedofdm
{
namespace
{

std::string
Pack(int bits, std::initializer_list<uint64_t> words)
{
    std::string bytes;
    for (const uint64_t word : words)
    {
        for (int shift = 0; shift < bits; shift += 8)
        {
            bytes += static_cast<char>(word >> shift);
        }
    }
    return bytes;
}

constexpr uint64_t
If(bool condition, uint64_t bits)
{
    return condition ? bits : 0;
}

/** The fields, their numbers and their bits are from radiotap.org. */
std::string
MakeRadiotap(const RecordedMpdu& mpdu, double frequencyMhz)
{
    uint64_t present = 0;
    std::string fields;
    const auto add = [&](int number, int bits, std::initializer_list<uint64_t> words) {
        present |= 1U << number;
        fields.resize(DivideRoundingUp(fields.size(), bits / 8) * (bits / 8));
        fields += Pack(bits, words);
    };
    const FrameHeader& frame = mpdu.header;
    const bool hasMcs = frame.mode.has_value();
    const uint64_t mcs = mpdu.mcs.value_or(0);
    const uint64_t width = std::ilogb(std::max(frame.widthMhz / 20, 1U));
    const uint64_t guard = frame.guardNs / 1600;
    const uint64_t ltf = frame.ltfSize / 2 + 1;

    add(1, 8, {0x10 | If(!mpdu.isFcsGood, 0x40)}); // flags: it ends with the FCS, which is bad
    const double halves = 2 * mpdu.rateMbps; // not every scheme's rate is a whole number of them
    if (frame.format == FrameFormat::NON_HT && halves < 256 &&
        std::abs(halves - std::round(halves)) < 1e-6)
    {
        add(2, 8, {static_cast<uint64_t>(std::lround(halves))});
    }
    if (frequencyMhz >= 1 && frequencyMhz < 65535)
    {
        // OFDM, the band, and half or quarter rate.
        add(3,
            16,
            {static_cast<uint64_t>(std::lround(frequencyMhz)),
             0x40 | (frequencyMhz < 3000 ? 0x80 : 0x100) | If(frame.widthMhz == 10, 0x4000) |
                 If(frame.widthMhz == 5, 0x8000)});
    }
    // Each of these starts with a mask of what is known.
    switch (frame.format)
    {
    case FrameFormat::NON_HT:
        break;
    case FrameFormat::HT:
        add(19,
            8,
            {0x3d | If(hasMcs, 2),
             width | If(mpdu.hasShortGuard, 4) | If(frame.isLdpc, 0x10),
             mcs});
        break;
    case FrameFormat::VHT:
        add(21,
            16,
            {0x1d5,
             If(mpdu.hasShortGuard, 4) | If(frame.hasExtraSegment, 0x10) |
                 std::array{0U, 1U, 4U, 11U}.at(width) << 8,
             mcs << 4 | frame.streams,
             0,
             If(frame.isLdpc, 1) | frame.group << 8,
             frame.partialAid});
        break;
    case FrameFormat::HE:
        add(23,
            16,
            {0x42c0 | If(hasMcs, 0x20),
             2,
             mcs << 8 | If(frame.isDcm, 0x1000) | If(frame.isLdpc, 0x2000),
             0,
             width | guard << 4 | ltf << 6,
             frame.streams});
        break;
    case FrameFormat::EHT:
        // Two items with a type and a length: U-SIG, and EHT with one user.
        add(28, 32, {33 | 12 << 16, 3 | width << 15, 0, 0});
        add(28,
            32,
            {34 | 44 << 16,
             4,
             guard << 7 | ltf << 9,
             0,
             0,
             0,
             0,
             0,
             0,
             0,
             0,
             0x94 | If(hasMcs, 2) | If(frame.isLdpc, 1 << 19) | mcs << 20 |
                 (frame.streams - 1) << 24});
    }
    return Pack(32, {(8 + fields.size()) << 16, present}) + fields;
}

} // namespace

std::string
GetPcapHeader()
{
    constexpr uint32_t MAGIC = 0xa1b2c3d4;
    constexpr uint32_t VERSION = 2 | 4 << 16;
    constexpr uint32_t LONGEST_RECORD = 1 << 18;
    constexpr uint32_t LINK_TYPE_RADIOTAP = 127;
    return Pack(32, {MAGIC, VERSION, 0, 0, LONGEST_RECORD, LINK_TYPE_RADIOTAP});
}

std::string
GetPcapRecord(const RecordedMpdu& mpdu, double timeS, double frequencyHz)
{
    const std::string record =
        MakeRadiotap(mpdu, frequencyHz / 1e6) + std::string(mpdu.bytes.begin(), mpdu.bytes.end());
    const auto timeUs = static_cast<uint64_t>(timeS * 1e6);
    return Pack(32, {timeUs / 1000000, timeUs % 1000000, record.size(), record.size()}) + record;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "mpdu-framing.h"

#include <boost/crc.hpp>

namespace ns3::codedofdm
{
namespace
{

constexpr size_t DELIMITER_BYTES = 4; // each starts at a multiple of its size
constexpr uint8_t SIGNATURE = 0x4e;

uint32_t
GetCrc32(const Octets& bytes)
{
    boost::crc_32_type crc;
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

void
AppendDelimiter(Octets& psdu, size_t length, bool isEnd)
{
    psdu.resize((psdu.size() + DELIMITER_BYTES - 1) / DELIMITER_BYTES * DELIMITER_BYTES);
    const Octets head{static_cast<uint8_t>(length << 4 | length >> 12 << 2 | (isEnd ? 1 : 0)),
                      static_cast<uint8_t>(length >> 4)};
    psdu.insert(psdu.end(), {head[0], head[1], GetHtCrc(UnpackBits(head).data(), 16), SIGNATURE});
}

} // namespace

std::vector<uint8_t>
UnpackBits(const Octets& bytes)
{
    std::vector<uint8_t> bits(8 * bytes.size());
    for (size_t i = 0; i < bits.size(); ++i)
    {
        bits[i] = (bytes[i / 8] >> (i % 8)) & 1;
    }
    return bits;
}

Octets
PackBits(const std::vector<uint8_t>& bits)
{
    Octets bytes((bits.size() + 7) / 8);
    for (size_t i = 0; i < bits.size(); ++i)
    {
        bytes[i / 8] |= bits[i] << (i % 8);
    }
    return bytes;
}

void
AppendFcs(Octets& mpdu)
{
    const uint32_t fcs = GetCrc32(mpdu);
    for (size_t i = 0; i < FCS_BYTES; ++i)
    {
        mpdu.push_back(static_cast<uint8_t>(fcs >> (8 * i)));
    }
}

bool
HasGoodFcs(const Octets& mpdu)
{
    constexpr uint32_t RESIDUE = 0x2144df1c; // the CRC of any message with its own CRC
    return mpdu.size() >= LEAST_MPDU_BYTES && GetCrc32(mpdu) == RESIDUE;
}

uint8_t
GetHtCrc(const uint8_t* bits, size_t count)
{
    boost::crc_basic<8> crc(0x07, 0xff, 0xff, false, true);
    for (size_t i = 0; i < count; ++i)
    {
        crc.process_bit(bits[i] != 0);
    }
    return static_cast<uint8_t>(crc.checksum());
}

Octets
JoinAmpdu(const std::vector<Octets>& mpdus)
{
    Octets psdu;
    for (const Octets& mpdu : mpdus)
    {
        AppendDelimiter(psdu, mpdu.size(), mpdus.size() == 1);
        psdu.insert(psdu.end(), mpdu.begin(), mpdu.end());
    }
    return psdu;
}

void
PadAmpdu(Octets& psdu, size_t bytes)
{
    while (psdu.size() + DELIMITER_BYTES <= bytes - bytes % DELIMITER_BYTES)
    {
        AppendDelimiter(psdu, 0, true);
    }
    psdu.resize(bytes);
}

std::vector<Octets>
SplitAmpdu(const Octets& psdu)
{
    std::vector<Octets> mpdus;
    for (size_t at = 0; at + DELIMITER_BYTES <= psdu.size();)
    {
        const uint8_t* delimiter = &psdu[at];
        at += DELIMITER_BYTES;
        const size_t length = delimiter[0] >> 4 | delimiter[1] << 4 | (delimiter[0] & 0xc) << 10;
        if (length > 0 && at + length <= psdu.size() && delimiter[3] == SIGNATURE &&
            delimiter[2] == GetHtCrc(UnpackBits({delimiter[0], delimiter[1]}).data(), 16))
        {
            mpdus.emplace_back(psdu.data() + at, psdu.data() + at + length);
            at += (length + DELIMITER_BYTES - 1) / DELIMITER_BYTES * DELIMITER_BYTES;
        }
    }
    return mpdus;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

// ns-3's PcapFile writes in place, and its RadiotapHeader differs from release to release.

#include "radiotap-file.h"

#include <cmath>

namespace ns3::codedofdm
{
namespace
{

std::string
PackWords(std::initializer_list<uint64_t> words)
{
    std::string bytes;
    for (const uint64_t word : words)
    {
        for (int shift = 0; shift < 32; shift += 8)
        {
            bytes += static_cast<char>(word >> shift);
        }
    }
    return bytes;
}

} // namespace

RadiotapFile::RadiotapFile(const std::string& path)
    : m_file(path)
{
    constexpr uint32_t MAGIC = 0xa1b2c3d4;
    constexpr uint32_t VERSION = 2 | 4 << 16;
    constexpr uint32_t LONGEST_RECORD = 1 << 18;
    constexpr uint32_t LINK_TYPE_RADIOTAP = 127;
    m_file.Write(PackWords({MAGIC, VERSION, 0, 0, LONGEST_RECORD, LINK_TYPE_RADIOTAP}));
}

void
RadiotapFile::Add(const RecordedMpdu& mpdu, double sampleRateHz)
{
    // The fields and their bits, from radiotap.org.
    constexpr uint32_t HAS_FLAGS = 1 << 1;
    constexpr uint32_t HAS_RATE = 1 << 2;
    constexpr uint32_t HAS_MCS = 1 << 19;
    constexpr char ENDS_WITH_FCS = 0x10;
    constexpr char BAD_FCS = 0x40;
    constexpr char MCS_ALL_KNOWN = 0x3f; // width, index, guard, format, code and STBC
    constexpr char MCS_SHORT_GUARD = 0x04;

    uint32_t present = HAS_FLAGS;
    std::string fields(1, mpdu.isFcsGood ? ENDS_WITH_FCS : ENDS_WITH_FCS | BAD_FCS);
    const double halves = 2 * mpdu.rateMbps;
    if (mpdu.mcs)
    {
        present |= HAS_MCS;
        fields += {MCS_ALL_KNOWN,
                   mpdu.hasShortGuard ? MCS_SHORT_GUARD : '\0',
                   static_cast<char>(*mpdu.mcs)};
    }
    else if (halves < 256 && std::abs(halves - std::round(halves)) < 1e-6) // not every scheme's is
    {
        present |= HAS_RATE;
        fields += static_cast<char>(std::lround(halves));
    }
    const std::string record = PackWords({(8 + fields.size()) << 16, present}) + fields +
                               std::string(mpdu.bytes.begin(), mpdu.bytes.end());
    const auto timeUs = static_cast<uint64_t>(mpdu.startSample / sampleRateHz * 1e6);
    m_file.Write(PackWords({timeUs / 1000000, timeUs % 1000000, record.size(), record.size()}) +
                 record);
}

void
RadiotapFile::Commit()
{
    m_file.Commit();
}

} // namespace ns3::codedofdm

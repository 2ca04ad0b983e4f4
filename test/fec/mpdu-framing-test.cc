// SPDX-License-Identifier: GPL-2.0-only

#include "../annex-g-data.h"
#include "../coded-ofdm-test.h"

#include "ns3/frame-random.h"
#include "ns3/mpdu-framing.h"

using namespace ns3::codedofdm;

namespace
{

CODED_OFDM_TEST("iq", "the FCS is CRC-32, and any one wrong bit spoils it")
{
    Octets digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
    AppendFcs(digits);
    CHECK(Octets(digits.begin() + 9, digits.end()) == (Octets{0x26, 0x39, 0xf4, 0xcb}),
          "CRC-32's check value");
    CHECK(!HasGoodFcs(digits) && !HasGoodFcs(Octets(4)), "no frame is that short");

    Octets mpdu(test::annexg::MESSAGE.begin(), test::annexg::MESSAGE.end() - FCS_BYTES);
    AppendFcs(mpdu);
    CHECK(HasGoodFcs(mpdu), "");
    for (size_t bit = 0; bit < 8 * mpdu.size(); ++bit)
    {
        auto bits = UnpackBits(mpdu);
        bits[bit] ^= 1;
        CHECK(!HasGoodFcs(PackBits(bits)), bit);
    }
}

CODED_OFDM_TEST("iq", "the HT CRC gives the standard's example")
{
    // IEEE 802.11, 19.3.9.4.4: these bits give 1 0 1 0 1 0 0 0.
    std::vector<uint8_t> bits;
    for (const char digit : std::string_view("1111000100100110000000001110000000"))
    {
        bits.push_back(digit - '0');
    }
    CHECK(GetHtCrc(bits.data(), bits.size()) == 0b00010101, +GetHtCrc(bits.data(), bits.size()));
}

CODED_OFDM_TEST("iq", "a damaged delimiter costs an A-MPDU only the MPDU that follows it")
{
    Random random(1);
    for (int trial = 0; trial < 200; ++trial)
    {
        std::vector<Octets> mpdus(1 + random.GetIndex(6));
        std::vector<size_t> starts;
        Octets psdu;
        for (Octets& mpdu : mpdus)
        {
            psdu.resize(DivideRoundingUp(psdu.size(), 4) * 4);
            // The delimiter of no MPDU, which pads.
            psdu.insert(psdu.end(), {0, 0, 0x14, 0x4e});
            mpdu.assign(1 + random.GetIndex(4095), static_cast<uint8_t>(random.GetIndex(64)));
            const Octets length{static_cast<uint8_t>(mpdu.size() << 4),
                                static_cast<uint8_t>(mpdu.size() >> 4)};
            starts.push_back(psdu.size());
            psdu.insert(psdu.end(),
                        {length[0], length[1], GetHtCrc(UnpackBits(length).data(), 16), 0x4e});
            psdu.insert(psdu.end(), mpdu.begin(), mpdu.end());
        }
        CHECK(SplitAmpdu(psdu) == mpdus, trial);
        const size_t lost = random.GetIndex(static_cast<uint32_t>(mpdus.size()));
        psdu[starts[lost] + random.GetIndex(4)] ^= 1 << random.GetIndex(8);
        mpdus.erase(mpdus.begin() + static_cast<ptrdiff_t>(lost));
        CHECK(SplitAmpdu(psdu) == mpdus, trial);
    }
}

} // namespace

// SPDX-License-Identifier: GPL-2.0-only

// The typical radio against real equipment: the ESP32-C6's data sheet, and the curves of u-blox's
// 802.11p simulator (u-blox/ubx-v2x).

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/transmitter-quality.h"

namespace ns3::codedofdm::test
{
namespace
{

constexpr const char* HE = " --numerology=802.11ax --guard=16";

LinkSpec
MakeTypical(const std::string& link)
{
    return MakeLink(link + " --radio=typical");
}

double
GetPer(const std::string& link, double snrDb, uint64_t frames, uint32_t frameBytes)
{
    return MeasureWaveformPoint(MakeTypical(link), snrDb, Frames(frames, frameBytes)).per.value();
}

CODED_OFDM_TEST("equipment", "plain OFDM has the chip's EVM, and its fall in power")
{
    const std::string slowest = "--modulation=bpsk --fec=bcc-1/2";
    const std::string mcs9 = Concat("--modulation=256qam --fec=bcc-5/6", HE);
    for (const auto& [link, evmDb] : {std::pair<std::string, double>{slowest, -26.5},
                                      {"--modulation=64qam --fec=bcc-3/4", -29},
                                      {slowest + HE, -29},
                                      {mcs9, -34}})
    {
        const auto quality = GetTransmitterQuality(MakeTypical(link));
        CHECK(quality->evmDb < evmDb + 2 && quality->maskMarginDb >= 0, link, ": ", quality->evmDb);
    }
    CHECK_NEAR(GetTransmitPowerOffsetDb(MakeTypical(mcs9)), -3, 1, "19.5 to 16.5 dBm");
}

CODED_OFDM_TEST("equipment", "one noise floor fits the chip's six sensitivities within 1 dB")
{
    // The floor is fitted to these, and is a noise figure of 5.6 dB.
    constexpr double FLOOR_DBM = -95.6;
    for (const auto& [mode, dbm] : {std::pair{"bpsk --fec=bcc-1/2", -93.8},
                                    {"qpsk --fec=bcc-1/2", -91.2},
                                    {"16qam --fec=bcc-1/2", -85.6},
                                    {"64qam --fec=bcc-2/3", -78.4},
                                    {"64qam --fec=bcc-5/6", -74.8},
                                    {"256qam --fec=bcc-5/6", -69.0}})
    {
        const std::string link = Concat("--modulation=", mode, HE);
        CHECK(GetPer(link, dbm - FLOOR_DBM - 1, 60, 4096) > 0.1, mode);
        CHECK(GetPer(link, dbm - FLOOR_DBM + 1, 150, 4096) < 0.1, mode);
    }
}

CODED_OFDM_TEST("equipment", "no scheme's densest mode has a floor, with any streams and width")
{
    Random random(18);
    for (const char* scheme : {"ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc"})
    {
        const uint32_t streams = 1 + random.GetIndex(4);
        const std::string link = Concat("--modulation=1024qam --fec=bcc-5/6 --offsetPpm=40",
                                        " --numerology=802.11ax --scheme=",
                                        scheme,
                                        " --width=",
                                        20U << random.GetIndex(3),
                                        " --streams=",
                                        streams,
                                        " --txAntennas=",
                                        streams,
                                        " --rxAntennas=",
                                        streams);
        CHECK(GetPer(link, 55, 50, 1458) <= 0.02, link);
    }
    // Here LDPC gets a few wrong bits that are far surer than its decoder's range.
    CHECK(
        GetPer("--numerology=802.11ax --width=160 --scheme=rc --modulation=1024qam --fec=ldpc-3/4 "
               "--streams=3 --txAntennas=3 --rxAntennas=3",
               55,
               300,
               1458) <= 0.005,
        "LDPC");
}

CODED_OFDM_TEST("equipment", "802.11p needs at most 0.5 dB more than u-blox's curves")
{
    for (const auto& [mode, ruralDb, highwayDb] : {std::tuple{"bpsk --fec=bcc-1/2", 4.2, 6.1},
                                                   {"qpsk --fec=bcc-1/2", 6.4, 9.6},
                                                   {"16qam --fec=bcc-1/2", 11.5, 16.0},
                                                   {"64qam --fec=bcc-3/4", 21.4, 26.6}})
    {
        const std::string link =
            Concat("--numerology=802.11p --modulation=", mode, " --channel=v2v-");
        CHECK(GetPer(link + "rural-los --doppler=492", ruralDb + 0.5, 60, 350) < 0.1, mode);
        CHECK(GetPer(link + "highway-nlos --doppler=886", highwayDb + 0.5, 60, 350) < 0.1, mode);
    }
}

CODED_OFDM_TEST("equipment", "802.11p meets the mask of class C, which 802.11a's radio would miss")
{
    const std::string link = "--modulation=qpsk --fec=bcc-1/2 --numerology=802.11";
    const auto getMarginDb = [&link](const char* rest) {
        return GetTransmitterQuality(MakeTypical(link + rest))->maskMarginDb;
    };
    CHECK(getMarginDb("p") >= 0, "");
    CHECK(getMarginDb("a --backoff=5") >= 0 && getMarginDb("p --backoff=5") < -5, "");
}

CODED_OFDM_TEST("equipment",
                "overlap-pcc has the diversity of two antennas, and equalises long echoes")
{
    const std::string link = "--scheme=overlap-pcc --modulation=qpsk --fec=bcc-1/2 --channel=";
    const double one = GetPer(link + "tgn-d", 8, 200, 500);
    CHECK(one > 0.1 && GetPer(link + "tgn-d --rxAntennas=2", 8, 200, 500) < one / 5, one);
    CHECK(GetPer(link + "etu", 20, 100, 500) < 0.03, "echoes out to 5 us");

    // Its estimate limits the densest mode, which the abstraction's formulas do not know.
    const std::string dense =
        "--scheme=overlap-pcc --modulation=64qam --fec=bcc-3/4 --channel=exponential:800ns";
    const double per = GetPer(dense, 35, 40, 1458);
    CHECK(per > 0.05 && per < 0.5, per);
    CHECK_NEAR(MeasureAbstractionPoint(MakeTypical(dense), 35, Frames(40, 1458)).per.value(),
               per,
               0.1,
               "");
}

} // namespace
} // namespace ns3::codedofdm::test

// SPDX-License-Identifier: GPL-2.0-only

// The waveform against independent simulators.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/plain-text.h"

#include <fstream>

using namespace ns3::codedofdm;
using test::Frames;
using test::MakeLink;

namespace
{

double
GetPer(const LinkSpec& spec, double snrDb, const MeasureOptions& options)
{
    return MeasureWaveformPoint(spec, snrDb, options).per.value_or(-1);
}

CODED_OFDM_TEST("reference", "every uncoded reference value is met within 5%")
{
    const auto path = test::FindSharedFile("reference-values.csv");
    if (!path)
    {
        return;
    }
    const std::string folder = path->substr(0, path->rfind('/'));
    std::ifstream file(*path);
    std::string line;
    std::getline(file, line);
    int rows = 0;
    for (; std::getline(file, line); ++rows)
    {
        const auto fields = Split(line, ',');
        const std::string_view berText = fields[fields.size() - 3];
        std::string flags = ReplaceAll(line.substr(0, berText.data() - line.data() - 1), "\"", "");
        const size_t snrAt = flags.find("--snr=");
        const double snrDb = std::stod(flags.substr(snrAt + 6));
        flags.erase(snrAt, flags.find(' ', snrAt) - snrAt);
        const LinkSpec spec = MakeLink(ReplaceAll(flags, "file:shared", "file:" + folder));
        // Whole symbols, so that every subcarrier counts alike; and many draws where they fade.
        const uint32_t bits = spec.GetFormat().GetCodedBitsPerSymbol();
        const CurvePoint point = MeasureWaveformPoint(
            spec,
            snrDb,
            spec.GetProfile()->IsFixed() ? Frames(1000, 2 * bits) : Frames(80000, bits / 2));
        CHECK_NEAR(point.ber.value_or(0) / std::stod(std::string(berText)), 1, 0.05, flags);
        CHECK_NEAR(point.ser.value_or(0) / std::stod(std::string(fields[fields.size() - 2])),
                   1,
                   0.05,
                   flags);
    }
    CHECK(rows >= 14, rows);
}

CODED_OFDM_TEST("reference", "coded ofdm on six taps is within 15% of IT++")
{
    if (const auto path = test::FindSharedFile("profiles/six-tap.csv"))
    {
        const std::string channel = " --channel=file:" + *path;
        CHECK_NEAR(
            GetPer(MakeLink("--modulation=16qam --fec=bcc-1/2" + channel), 13, Frames(20000, 200)) /
                0.114,
            1,
            0.15,
            "16QAM 1/2");
        CHECK_NEAR(
            GetPer(MakeLink("--modulation=64qam --fec=bcc-3/4" + channel), 24, Frames(20000, 200)) /
                0.0626,
            1,
            0.15,
            "64QAM 3/4");
    }
}

CODED_OFDM_TEST(
    "reference",
    "ofdm is within 0.4 dB of ns-3's BCC tables for long frames, and no worse for short")
{
    struct Row
    {
        const char* mode;
        double longTenthDb;
        double longHundredthDb;
        double shortTenthDb;
    };

    // Read along straight lines between the tables' points. For 16QAM 1/2 at 10% that gives 9.70
    // dB, which both this module and IT++ miss by 0.41 dB; a line in log PER gives the 9.63 dB
    // here.
    for (const Row& row : {Row{"bpsk --fec=bcc-1/2", 0.92, 1.56, -0.37},
                           {"qpsk --fec=bcc-1/2", 3.94, 4.59, 2.61},
                           {"qpsk --fec=bcc-3/4", 6.43, 7.11, 5.10},
                           {"16qam --fec=bcc-1/2", 9.63, 10.47, 8.05},
                           {"16qam --fec=bcc-3/4", 12.80, 13.55, 11.27},
                           {"64qam --fec=bcc-2/3", 17.04, 17.98, 15.30},
                           {"64qam --fec=bcc-3/4", 18.37, 19.30, 16.60},
                           {"64qam --fec=bcc-5/6", 19.63, 20.50, 18.08},
                           {"256qam --fec=bcc-3/4", 23.70, 24.76, 21.72}})
    {
        const LinkSpec spec = MakeLink(Concat("--modulation=", row.mode));
        for (const auto& [snrDb, per, bytes] : {std::tuple{row.longTenthDb, 0.1, 1458U},
                                                {row.longHundredthDb, 0.01, 1458U},
                                                {row.shortTenthDb, 0.1, 32U}})
        {
            // ns-3's table of short frames is more than 0.4 dB worse than IT++ too: see below.
            CHECK(bytes == 32 || GetPer(spec, snrDb - 0.4, {bytes, 150, 20000}) > per,
                  row.mode,
                  " is too good at ",
                  snrDb);
            CHECK(GetPer(spec, snrDb + 0.4, Frames(static_cast<uint64_t>(20 / per), bytes)) < per,
                  row.mode,
                  " is too bad at ",
                  snrDb);
        }
    }
}

CODED_OFDM_TEST("reference", "short frames on AWGN are within 15% of IT++")
{
    // IT++ 4.3.1 through the benchmark's chain, 10,000 frames. ns-3's table has 0.1 at 8.05 dB.
    const LinkSpec spec = MakeLink("--modulation=16qam --fec=bcc-1/2");
    CHECK_NEAR(GetPer(spec, 7.5, Frames(20000, 32)) / 0.0942, 1, 0.15, "7.5 dB");
    CHECK_NEAR(GetPer(spec, 8.05, Frames(20000, 32)) / 0.0339, 1, 0.15, "8.05 dB");
}

CODED_OFDM_TEST("reference", "at one SNR a higher code rate is never better")
{
    for (const auto& [link, snrDb] : {std::pair{"--modulation=qpsk", 4.5},
                                      {"--modulation=64qam", 17.0},
                                      {"--modulation=16qam --channel=tgn-d", 16.0},
                                      {"--modulation=8psk --scheme=pcc --channel=tgn-c", 10.0}})
    {
        double before = 0;
        for (const char* fec : {"bcc-1/2", "bcc-2/3", "bcc-3/4", "bcc-5/6", "none"})
        {
            const double per =
                GetPer(MakeLink(Concat(link, " --fec=", fec)), snrDb, Frames(1000, 100));
            CHECK(per >= before, link, " ", fec);
            before = per;
        }
        CHECK(before > 0.5, link);
    }
}

} // namespace

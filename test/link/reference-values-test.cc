// SPDX-License-Identifier: GPL-2.0-only

// The waveform against independent simulators.

#include "../coded-ofdm-test.h"
#include "../link-words.h"
#include "../reference-rows.h"

#include "ns3/plain-text.h"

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

/** A true value lies further than this from its estimate once in 2,000 times. */
constexpr double DEVIATIONS = 3.5;

/** How far apart two estimates of this PER may lie, from these numbers of frames. */
double
GetPerTolerance(double per, double frames, double peerFrames = INFINITY)
{
    return DEVIATIONS * std::sqrt(per * (1 - per) * (1 / frames + 1 / peerFrames));
}

CODED_OFDM_TEST("reference", "every uncoded reference value is met within the two sampling errors")
{
    const auto path = test::FindSharedFile("reference-values.csv");
    if (!path)
    {
        return;
    }
    const auto rows = test::ReadReferenceRows(*path);
    for (const std::string& line : rows)
    {
        const auto fields = Split(line, ',');
        const std::string_view berText = fields[fields.size() - 3];
        std::string flags = ReplaceAll(line.substr(0, berText.data() - line.data() - 1), "\"", "");
        const double snrDb = test::TakeSnrDb(flags);
        const LinkSpec spec = MakeLink(test::LocateProfiles(flags, *path));
        // Whole symbols, so that every subcarrier counts alike; and many draws where they fade.
        const uint32_t bits = spec.GetFormat().GetCodedBitsPerSymbol();
        const CurvePoint point = MeasureWaveformPoint(
            spec,
            snrDb,
            spec.GetProfile()->IsFixed() ? Frames(1000, 2 * bits) : Frames(80000, bits / 2));
        // The BER's interval is 1.96 deviations each way. Symbol errors vary no more than bits'.
        const double ownShare = (point.berHigh.value_or(0) - point.berLow.value_or(0)) /
                                (2 * 1.96 * point.ber.value_or(0));
        const double tolerance =
            std::min(DEVIATIONS * std::hypot(ownShare, std::stod(std::string(fields.back()))),
                     0.05);
        CHECK_NEAR(point.ber.value_or(0) / std::stod(std::string(berText)), 1, tolerance, flags);
        CHECK_NEAR(point.ser.value_or(0) / std::stod(std::string(fields[fields.size() - 2])),
                   1,
                   tolerance,
                   flags);
    }
    CHECK(rows.size() >= 14, rows.size());
}

CODED_OFDM_TEST("reference", "coded ofdm on six taps equals IT++ within the sampling error")
{
    constexpr uint64_t FRAMES = 20000; // IT++ 4.3.1 sent as many
    if (const auto path = test::FindSharedFile("profiles/six-tap.csv"))
    {
        for (const auto& [mode, snrDb, per] : {std::tuple{"16qam --fec=bcc-1/2", 13.0, 0.114},
                                               {"64qam --fec=bcc-3/4", 24.0, 0.0626}})
        {
            const LinkSpec spec =
                MakeLink(Concat("--modulation=", mode, " --channel=file:", *path));
            CHECK_NEAR(GetPer(spec, snrDb, Frames(FRAMES, 200)),
                       per,
                       GetPerTolerance(per, FRAMES, FRAMES),
                       mode);
        }
    }
}

CODED_OFDM_TEST(
    "reference",
    "ofdm is no worse than ns-3's BCC tables, and for long frames at most 0.4 dB better")
{
    struct Row
    {
        const char* mode;
        double longTenthDb;
        double longHundredthDb;
        double shortTenthDb;
    };

    // Read along straight lines between the tables' points, as ns-3 reads them.
    for (const Row& row : {Row{"bpsk --fec=bcc-1/2", 0.92, 1.56, -0.37},
                           {"qpsk --fec=bcc-1/2", 3.94, 4.59, 2.61},
                           {"qpsk --fec=bcc-3/4", 6.43, 7.11, 5.10},
                           {"16qam --fec=bcc-1/2", 9.70, 10.47, 8.05},
                           {"16qam --fec=bcc-3/4", 12.80, 13.55, 11.27},
                           {"64qam --fec=bcc-2/3", 17.04, 17.98, 15.30},
                           {"64qam --fec=bcc-3/4", 18.37, 19.30, 16.60},
                           {"64qam --fec=bcc-5/6", 19.70, 20.50, 18.08},
                           {"256qam --fec=bcc-3/4", 23.70, 24.76, 21.72}})
    {
        const LinkSpec spec = MakeLink(Concat("--modulation=", row.mode));
        for (const auto& [snrDb, per, bytes] : {std::tuple{row.longTenthDb, 0.1, 1458U},
                                                {row.longHundredthDb, 0.01, 1458U},
                                                {row.shortTenthDb, 0.1, 32U}})
        {
            const auto frames = static_cast<uint64_t>(100 / per);
            const double tolerance = GetPerTolerance(per, frames);
            CHECK(GetPer(spec, snrDb, Frames(frames, bytes)) < per + tolerance,
                  row.mode,
                  " is too bad at ",
                  snrDb);
            // For short frames ns-3 is up to 0.6 dB worse than IT++, which bounds them below.
            if (bytes > 32)
            {
                CHECK(GetPer(spec, snrDb - 0.4, Frames(frames, bytes)) > per - tolerance,
                      row.mode,
                      " is too good at ",
                      snrDb);
            }
        }
    }
}

CODED_OFDM_TEST("reference", "short frames on AWGN equal IT++ within the sampling error")
{
    // IT++ 4.3.1 through the benchmark's chain. ns-3's table has 0.1 at 8.05 dB.
    constexpr uint64_t PEER_FRAMES = 10000;
    constexpr uint64_t FRAMES = 100000;
    const LinkSpec spec = MakeLink("--modulation=16qam --fec=bcc-1/2");
    for (const auto& [snrDb, per] : {std::pair{7.5, 0.0942}, {8.05, 0.0339}})
    {
        CHECK_NEAR(GetPer(spec, snrDb, Frames(FRAMES, 32)),
                   per,
                   GetPerTolerance(per, FRAMES, PEER_FRAMES),
                   snrDb,
                   " dB");
    }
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

// SPDX-License-Identifier: GPL-2.0-only

#include "../../model/link/abstraction/abstraction-link-impl.h"
#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/channel-draws.h"
#include "ns3/table-store.h"

#include <algorithm>

using namespace ns3::codedofdm;
using test::MakeLink;

namespace
{

CODED_OFDM_TEST("abstraction",
                "it is within 0.5 dB of the waveform on profiles it was not fitted to")
{
    for (const char* link :
         {"--modulation=bpsk --fec=bcc-1/2 --channel=eva",
          "--modulation=64qam --fec=bcc-3/4 --channel=tgn-e",
          "--modulation=16qam --fec=bcc-1/2 --channel=epa --cfo=0.03",
          "--fec=bcc-3/4 --numerology=802.11p --channel=v2v-highway-los",
          "--scheme=rc --modulation=16qam --fec=bcc-3/4 --channel=tgn-c",
          "--scheme=hc --fec=bcc-1/2 --channel=tgn-e",
          "--scheme=pcc --modulation=16qam --fec=bcc-1/2 --channel=epa --cfo=0.1",
          "--scheme=pc --fec=bcc-1/2 --channel=tgn-c",
          "--modulation=16qam --channel=tgn-e"})
    {
        const AbstractionCheck check = CheckAbstraction(MakeLink(link), 0.1, {500, 300});
        CHECK(!check.isFloor, link);
        CHECK_NEAR(check.gapDb, 0, 0.5, link);
    }
}

CODED_OFDM_TEST("abstraction", "it sees fades that strike neighbouring bits of the code")
{
    // Both echoes give the subcarriers nearly the same set of gains. The notches of the first are
    // three subcarriers apart, which is the interleaver's own step.
    for (const char* delay : {"1050ns", "550ns"})
    {
        const LinkSpec spec =
            MakeLink(Concat("--fec=bcc-1/2 --guard=32 --channel=two-path:", delay, ",0.9"));
        CHECK_NEAR(CheckAbstraction(spec, 0.1, {500, 200}).gapDb, 0, 0.5, delay);
    }
}

CODED_OFDM_TEST("abstraction",
                "it moves a shared table by what the link's own interleaver is worth")
{
    // With 13 columns this mode loses a fifth fewer frames than with the 16 of the table.
    const LinkSpec spec = MakeLink("--modulation=16qam --fec=bcc-1/2 --numerology=802.11n");
    const double per = MeasureAbstractionPoint(spec, 8.9, {600}).per.value_or(0);
    CHECK(per < 0.9 * GetMeasuredTable(spec)->GetPer(8.9, 4800), per);
    CHECK_NEAR(per / MeasureWaveformPoint(spec, 8.9, {600, 1000}).per.value_or(0),
               1,
               0.12,
               "waveform");
}

CODED_OFDM_TEST("abstraction", "it counts the correlation between the errors of spread labels")
{
    // Taken as independent, these errors make the abstraction about 0.4 dB optimistic.
    const LinkSpec spec = MakeLink("--scheme=pc --modulation=16qam --fec=bcc-3/4 --channel=tgn-e");
    CHECK_NEAR(CheckAbstraction(spec, 0.1, {500, 600}).gapDb, 0, 0.25, "pc");
}

CODED_OFDM_TEST("abstraction", "it knows that a few neighbours' leakage does less harm than noise")
{
    // Taken as Gaussian, this leakage makes the abstraction over 1 dB pessimistic.
    const LinkSpec spec = MakeLink("--modulation=bpsk --fec=bcc-1/2 --channel=tgn-e --cfo=0.3");
    CHECK_NEAR(CheckAbstraction(spec, 0.1, {500, 400}).gapDb, 0, 0.5, "ofdm");
}

CODED_OFDM_TEST("abstraction",
                "every scheme's waterfall is the waveform's, under echoes, offset and motion")
{
    for (const std::string& scheme : GetSchemeNames())
    {
        // Only this mode of codebook has a shipped table.
        const LinkSpec spec =
            MakeLink(Concat("--fec=bcc-1/2 --channel=eva --cfo=0.05 --doppler=500 --modulation=",
                            scheme == "codebook" ? "8psk" : "bpsk",
                            " --scheme=",
                            scheme));
        const double snrDb = CheckAbstraction(spec, 0.3, {100, 30}).snrDb;
        // Both meet the same 400 channels. One dB moves the PER by about 0.1.
        const MeasureOptions frames = test::Frames(400, 100);
        const double truth = MeasureWaveformPoint(spec, snrDb, frames).per.value_or(-1);
        CHECK(truth > 0.1 && truth < 0.6, scheme, ": ", truth);
        CHECK_NEAR(MeasureAbstractionPoint(spec, snrDb, frames).per.value_or(-1),
                   truth,
                   0.07,
                   scheme);
    }
}

CODED_OFDM_TEST("abstraction", "802.11p needs no AWGN tables of its own")
{
    for (const char* scheme : {"pcc", "overlap-pcc", "golay"})
    {
        const std::string link = Concat("--fec=bcc-1/2 --scheme=", scheme);
        CHECK(GetStoredName(MakeLink(link + " --numerology=802.11p")) ==
                  GetStoredName(MakeLink(link)),
              scheme);
    }
}

CODED_OFDM_TEST("abstraction", "on a flat static channel it is the AWGN table")
{
    for (const char* scheme : {"ofdm", "rc", "hc", "pcc", "pc", "overlap-pcc", "golay"})
    {
        const LinkSpec spec = MakeLink(Concat("--fec=bcc-1/2 --scheme=", scheme));
        const auto table = GetMeasuredTable(spec);
        for (const double per : {0.5, 0.01})
        {
            const double snrDb = table->FindSnrDb(per, 8 * 1458).value_or(0);
            CHECK_NEAR(MeasureAbstractionPoint(spec, snrDb, {}).per.value_or(0) / per,
                       1,
                       0.02,
                       scheme);
        }
    }
}

CODED_OFDM_TEST("abstraction",
                "the effective SINR lies among the subchannels', and rises with the SNR")
{
    for (const char* link :
         {"--modulation=bpsk --fec=bcc-1/2 --channel=tgn-e",
          "--modulation=64qam --fec=bcc-5/6 --channel=tgn-e --numerology=802.11n",
          "--modulation=16qam --fec=bcc-3/4 --channel=epa --fft=16 --subcarriers=10 --guard=12"})
    {
        const LinkSpec spec = MakeLink(link);
        IdealLink ideal(spec);
        ChannelDraws draws(spec);
        for (uint64_t draw = 0; draw < 20; ++draw)
        {
            Random random(9, draw);
            FrameChannel channel = draws.Draw(1, random);
            double lastDb = -1000;
            for (int snrDb = -60; snrDb <= 100; ++snrDb)
            {
                channel.snr = FromDb(snrDb);
                const double nowDb = ideal.Evaluate(channel, {1458}).snrDb;
                const auto& sinrs = ideal.GetSubchannelSinrs();
                const auto [least, most] = std::minmax_element(sinrs.begin(), sinrs.end());
                CHECK(nowDb >= ToDb(*least) - 0.01 && nowDb <= ToDb(*most) + 0.01,
                      link,
                      " at ",
                      snrDb);
                CHECK(nowDb >= lastDb - 0.01, link, " at ", snrDb);
                lastDb = nowDb;
            }
        }
    }
}

} // namespace

// SPDX-License-Identifier: GPL-2.0-only

// The abstraction's short cuts, against its way through every subcarrier.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-link.h"
#include "ns3/channel-draws.h"

using namespace ns3::codedofdm;

namespace
{

using test::MakeLink;

/** With an SNR near its waterfall. */
const std::vector<std::pair<std::string, double>> WIDE_LINKS{
    {"--width=160 --modulation=64qam --fec=bcc-5/6 --channel=tgn-d --doppler=20", 24},
    {"--width=80 --modulation=qpsk --fec=bcc-3/4 --channel=tgn-b", 11},
    {"--width=80 --modulation=64qam --fec=ldpc-5/6 --channel=tgn-d --scheme=hc", 22},
    {"--width=80 --modulation=16qam --fec=bcc-1/2 --channel=tgn-c --scheme=pc", 9},
    {"--width=40 --modulation=16qam --fec=bcc-3/4 --channel=tgn-e --scheme=rc", 12},
    {"--width=40 --modulation=16qam --fec=bcc-3/4 --channel=epa --scheme=dcm", 11},
    {"--modulation=256qam --fec=bcc-3/4 --channel=tgn-d --cfo=0.07 --scheme=pcc", 25},
    {"--modulation=256qam --fec=bcc-3/4 --channel=tgn-d --doppler=1500", 29},
    {"--modulation=qpsk --fec=bcc-1/2 --channel=tgn-d --cfo=0.25", 10},
    {"--modulation=qpsk --fec=bcc-1/2 --channel=tgn-d --scheme=golay", 2},
    {"--modulation=16qam --fec=bcc-1/2 --channel=eva", 13},
    {"--width=40 --modulation=16qam --fec=bcc-3/4 --channel=tgn-b --txAntennas=2", 18},
    {"--width=40 --modulation=16qam --fec=bcc-3/4 --channel=tgn-d --radio=typical --doppler=20 "
     "--txAntennas=2 --rxAntennas=2 --streams=2",
     21},
    {"--width=80 --modulation=16qam --fec=bcc-3/4 --channel=tgn-d --interferer=0:20 --sir=15", 18},
    {"--width=80 --modulation=16qam --fec=bcc-3/4 --channel=tgn-d --interferer=3:3.2 --sir=-5",
     17}};

CODED_OFDM_TEST("abstraction", "a sample of a wide band's subcarriers stands for them all")
{
    for (const auto& [link, snrDb] : WIDE_LINKS)
    {
        const LinkSpec spec = MakeLink("--numerology=802.11ax " + link);
        AbstractionLink sample(spec);
        AbstractionLink whole(spec, false);
        ChannelDraws draws(spec);
        constexpr int DRAWS = 25;
        double squares = 0;
        int compared = 0;
        for (uint64_t draw = 0; draw < DRAWS; ++draw)
        {
            Random random(3, draw);
            const FrameChannel channel = draws.Draw(FromDb(snrDb), random);
            const FrameEstimate quick = sample.Estimate(channel, 1458);
            const FrameEstimate full = whole.Estimate(channel, 1458);
            // A moving frame that is surely lost has the SNR of its worst state, which is a jump.
            if (full.per < 0.99)
            {
                squares += std::pow(quick.effectiveSnrDb - full.effectiveSnrDb, 2);
                ++compared;
            }
            CHECK(sample.GetSubchannelSinrs() == whole.GetSubchannelSinrs(), link);
        }
        CHECK_NEAR(std::sqrt(squares / compared), 0, 0.15, link);
    }
}

CODED_OFDM_TEST("abstraction", "a frame's fate is its estimate, but for chances too small to tell")
{
    std::vector<std::string> links{
        "--modulation=64qam --fec=bcc-3/4 --channel=tgn-d",
        "--fec=bcc-1/2 --channel=eva --scheme=hc --cfo=0.1",
        "--modulation=16qam --fec=bcc-1/2 --channel=tgn-e --radio=typical"};
    for (const auto& [link, snrDb] : WIDE_LINKS)
    {
        links.push_back("--numerology=802.11ax " + link);
    }
    int safe = 0;
    for (const std::string& link : links)
    {
        const LinkSpec spec = MakeLink(link);
        AbstractionLink abstraction(spec);
        ChannelDraws draws(spec);
        for (int snrDb = -10; snrDb < 55; ++snrDb)
        {
            Random random(4, snrDb + 10);
            const FrameChannel channel = draws.Draw(FromDb(snrDb), random);
            const FrameFate fate = abstraction.GetFate(channel, 6000, 3000, 4500);
            const std::vector<float> sinrs = abstraction.GetSubchannelSinrs();
            const FrameEstimate estimate = abstraction.Estimate(channel, 6000, 3000, 4500);
            CHECK_NEAR(fate.per, estimate.per, 1e-6, link, " at ", snrDb);
            CHECK_NEAR(fate.missed, estimate.missed, 1e-6, link, " at ", snrDb);
            CHECK(sinrs == abstraction.GetSubchannelSinrs(), link, " at ", snrDb);
            safe += fate.per == 0 && estimate.per > 0 ? 1 : 0;
        }
    }
    CHECK(safe > 50, "the short cut was taken ", safe, " times");
}

} // namespace

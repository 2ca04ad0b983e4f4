// SPDX-License-Identifier: GPL-2.0-only

// The abstraction's short cuts, against its way through every subcarrier.

#include "../../model/link/abstraction/ideal-link-impl.h"
#include "../coded-ofdm-test.h"
#include "../link-words.h"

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
        IdealLink sample(spec);
        IdealLink whole(spec, false);
        ChannelDraws draws(spec);
        constexpr int DRAWS = 25;
        double squares = 0;
        int compared = 0;
        for (uint64_t draw = 0; draw < DRAWS; ++draw)
        {
            Random random(3, draw);
            const FrameChannel channel = draws.Draw(FromDb(snrDb), random);
            const double quickDb = sample.Evaluate(channel, {1458}).snrDb;
            const double fullDb = whole.Evaluate(channel, {1458}).snrDb;
            // A moving frame that is surely lost has the SNR of its worst state, which is a jump.
            if (whole.GetAwgnPer(fullDb, {1458}) < 0.99)
            {
                squares += std::pow(quickDb - fullDb, 2);
                ++compared;
            }
            CHECK(sample.GetSubchannelSinrs() == whole.GetSubchannelSinrs(), link);
        }
        CHECK_NEAR(std::sqrt(squares / compared), 0, 0.15, link);
    }
}

} // namespace

// SPDX-License-Identifier: GPL-2.0-only

// The front ends, against the one that is told everything.

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/abstraction-measurement.h"
#include "ns3/frame-finder.h"
#include "ns3/waveform-link.h"

using namespace ns3::codedofdm;

namespace
{

using test::Frames;
using test::MakeLink;

double
GetPer(const std::string& link, double snrDb, uint64_t frames, uint32_t frameBytes)
{
    return MeasureWaveformPoint(MakeLink(link), snrDb, Frames(frames, frameBytes)).per.value_or(-1);
}

CODED_OFDM_TEST("front-end", "every scheme gets through every front end and numerology")
{
    const std::vector<std::string> numerologies{"802.11a",
                                                "802.11p",
                                                "802.11n",
                                                "802.11n --width=40",
                                                "802.11ac --width=80",
                                                "802.11ax",
                                                "802.11ax --width=40"};
    Random random(1);
    for (const char* scheme : {"ofdm", "pcc", "overlap-pcc", "hc", "rc", "pc", "golay", "scc"})
    {
        for (const char* front : {"ls --cfo=0.01",
                                  "practical --offsetPpm=-37",
                                  "tracking --offsetPpm=31",
                                  "perfect --amplifier=rapp:3 --backoff=9 --phaseNoise=-100"})
        {
            const std::string link =
                Concat("--scheme=",
                       scheme,
                       " --fec=bcc-1/2 --channel=two-path:70ns,0.4 --estimator=",
                       front,
                       " --numerology=",
                       numerologies[random.GetIndex(static_cast<uint32_t>(numerologies.size()))]);
            CHECK(GetPer(link, 25, 4, 1 + random.GetIndex(600)) == 0, link);
        }
    }
}

CODED_OFDM_TEST("front-end", "practical is within 1 dB of perfect for 16QAM, and 1.5 dB for BPSK")
{
    // At the SNRs where perfect loses about one frame in ten. Both see the same channels.
    for (const auto& [link, snrDb, gapDb] : {std::tuple{"--modulation=16qam", 9.1, 1.0},
                                             {"--modulation=bpsk", 0.6, 1.5},
                                             {"--modulation=16qam --channel=tgn-d", 15.2, 1.0},
                                             {"--modulation=bpsk --channel=tgn-d", 6.7, 1.5}})
    {
        const double perfect = GetPer(Concat(link, " --fec=bcc-1/2"), snrDb, 600, 1000);
        const double practical =
            GetPer(Concat(link, " --fec=bcc-1/2 --estimator=practical --offsetPpm=40"),
                   snrDb + gapDb,
                   600,
                   1000);
        CHECK(perfect > 0.05 && practical < perfect, link, ": ", practical, " against ", perfect);
    }
}

CODED_OFDM_TEST("front-end",
                "the clock is followed over several samples, whatever the carrier does")
{
    for (const char* offsets :
         {"--offsetPpm=60", "--clockPpm=-80", "--clockPpm=50 --cfo=-1.2", "--cfo=1.7"})
    {
        for (const char* scheme : {"ofdm", "pcc", "overlap-pcc"})
        {
            CHECK(GetPer(
                      Concat("--scheme=", scheme, " --fec=bcc-1/2 --estimator=practical ", offsets),
                      15,
                      3,
                      4000) == 0,
                  scheme,
                  " ",
                  offsets);
        }
    }
}

CODED_OFDM_TEST("front-end", "the offset and the noise level are estimated without bias")
{
    const LinkSpec spec = MakeLink("--estimator=practical --cfo=0.9");
    WaveformLink link(spec);
    ChannelDraws draws(spec);
    FrameFinder finder(spec.GetNumerology());
    constexpr int FRAMES = 400;
    double cfo = 0;
    double squares = 0;
    double noise = 0;
    for (int frame = 0; frame < FRAMES; ++frame)
    {
        Random random(1, frame);
        const auto samples =
            link.Record(std::vector<uint8_t>(80), FrameHeader(), draws.Draw(10, random), random);
        size_t cursor = 0;
        const FrameSync sync =
            finder.Find({samples.data(), samples.size()}, cursor).value_or(FrameSync{});
        cfo += 64 * sync.turnsPerSample / FRAMES;
        squares += std::pow(64 * sync.turnsPerSample - 0.9, 2) / FRAMES;
        noise += sync.noise / FRAMES;
    }
    // Cramer and Rao's bound for a known signal of 320 samples, at 52/64 of 10 dB on each.
    const double bound = 64 / (2 * PI) * std::sqrt(6 / (8.125 * std::pow(320, 3)));
    CHECK_NEAR(cfo, 0.9, 4 * std::sqrt(squares / FRAMES), "offset");
    CHECK(std::sqrt(squares) > bound && std::sqrt(squares) < 2 * bound, std::sqrt(squares) / bound);
    CHECK_NEAR(noise, 0.1, 4 * 0.1 / std::sqrt(52.0 * FRAMES), "noise");
}

CODED_OFDM_TEST("front-end", "a frame that is missed is a frame error")
{
    CHECK(GetPer("--estimator=practical", -20, 300, 1) == 1, "under the noise");
    CHECK(GetPer("--estimator=practical --cfo=5", 30, 20, 1) == 1, "an offset that it cannot find");
}

CODED_OFDM_TEST("front-end",
                "at 200 km an hour a stale estimate floors, and tracking lowers that tenfold")
{
    const std::string link =
        "--numerology=802.11p --channel=v2v-highway-nlos --doppler=1093 --fec=bcc-1/2 --estimator=";
    const double floor = GetPer(link + "practical", 35, 100, 1000);
    CHECK(floor > 0.5 && GetPer(link + "tracking", 35, 200, 1000) < floor / 10, floor);
    CHECK(GetPer(link + "practical", 35, 100, 20) < 0.1, "short frames end before that");
}

CODED_OFDM_TEST("front-end",
                "tracking does not take an amplifier's distortion for a moving channel")
{
    for (const char* scheme : {"ofdm", "pcc", "overlap-pcc"})
    {
        // Clipping alone loses up to one of these frames in ten.
        const double per = GetPer(Concat("--scheme=",
                                         scheme,
                                         " --modulation=64qam --fec=bcc-3/4 --channel=tgn-d "
                                         "--radio=typical --estimator=tracking"),
                                  45,
                                  60,
                                  600);
        CHECK(per < 0.1 + 3.5 * std::sqrt(0.1 * 0.9 / 60), scheme, ": ", per);
    }
}

CODED_OFDM_TEST("front-end", "the abstraction follows each term of a real radio")
{
    for (const char* link :
         {"--modulation=16qam --estimator=ls --channel=tgn-c",
          "--scheme=rc --modulation=bpsk --estimator=practical",
          "--scheme=pcc --modulation=16qam --radio=typical --channel=tgn-d",
          "--modulation=16qam --estimator=practical --channel=tgn-b --doppler=60",
          "--scheme=hc --modulation=16qam --amplifier=rapp:3 --backoff=4 --phaseNoise=-88"})
    {
        const AbstractionCheck check =
            CheckAbstraction(MakeLink(Concat(link, " --fec=bcc-1/2")), 0.1, {300, 200});
        CHECK(!check.isFloor && std::abs(check.gapDb) < 0.5, link, ": ", check.gapDb);
    }
}

} // namespace

// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"
#include "../link-words.h"

#include "ns3/waveform-link.h"

using namespace ns3::codedofdm;
using test::Frames;
using test::MakeLink;

namespace
{

CODED_OFDM_TEST("waveform", "without noise every scheme, receiver and code returns the bits sent")
{
    Random random(1);
    for (const std::string& scheme : GetSchemeNames())
    {
        const SchemeInfo& info = GetSchemeInfo(scheme);
        for (const std::string& receiver : info.receivers)
        {
            size_t links = 0;
            for (const std::string& modulation :
                 info.modulations.empty() ? Constellation::GetNames() : info.modulations)
            {
                for (const FecInfo& fec : GetFecs())
                {
                    const std::string flags = Concat("--scheme=",
                                                     scheme,
                                                     " --receiver=",
                                                     receiver,
                                                     " --modulation=",
                                                     modulation,
                                                     " --fec=",
                                                     fec.name);
                    std::optional<WaveformLink> link;
                    try
                    {
                        link.emplace(MakeLink(flags));
                    }
                    catch (const Error&)
                    {
                        // Only a search may be refused, and `links` shows that not all of them are.
                        CHECK(receiver != info.receivers.front(), flags);
                        continue;
                    }
                    ++links;
                    for (const uint32_t bytes : {1 + random.GetIndex(4), 1 + random.GetIndex(120)})
                    {
                        link->Send(1e9, bytes, random);
                        CHECK(link->GetSentBits().size() == 8 * bytes &&
                                  link->GetDecodedBits() == link->GetSentBits(),
                              flags,
                              ", ",
                              bytes,
                              " bytes");
                    }
                }
            }
            CHECK(links >= GetFecs().size(), scheme, " ", receiver);
        }
    }
}

CODED_OFDM_TEST("waveform", "the same seed gives the same counts on any number of threads")
{
    const LinkSpec spec = MakeLink("--scheme=pcc --fec=bcc-1/2 --channel=tgn-d --doppler=200");
    const auto measure = [&spec](uint64_t seed, uint32_t threads) {
        const CurvePoint point = MeasureWaveformPoint(spec, 6, {60, 50, 5000, seed, threads});
        return std::tuple(point.frames, point.frameErrors, point.bitErrors, point.berHigh);
    };
    CHECK(measure(1, 1) == measure(1, 2) && measure(1, 1) == measure(1, 7), "threads");
    CHECK(measure(1, 1) != measure(2, 1), "seeds");
    CHECK(std::get<1>(measure(1, 3)) == 50U, "a point ends at minErrors");
}

CODED_OFDM_TEST("waveform", "the BER interval covers the truth although errors come in frames")
{
    constexpr int RUNS = 200;
    const LinkSpec spec = MakeLink("--modulation=bpsk --channel=rayleigh");
    const double exact = (1 - std::sqrt(10.0 / 11)) / 2;
    int covered = 0;
    for (uint64_t seed = 0; seed < RUNS; ++seed)
    {
        const CurvePoint point = MeasureWaveformPoint(spec, 10, {48, 500, 500, seed, 1});
        covered += point.berLow < exact && exact < point.berHigh ? 1 : 0;
    }
    CHECK_NEAR(covered, 0.95 * RUNS, 3 * std::sqrt(0.95 * 0.05 * RUNS), "of 200");
}

CODED_OFDM_TEST("waveform", "Eb over N0 charges the prefix, the repetition and the code")
{
    CHECK_NEAR(MakeLink("--modulation=16qam --fec=bcc-1/2").GetEbN0OffsetDb(),
               ToDb(1.25 / 2),
               1e-9,
               "ofdm");
    CHECK_NEAR(MakeLink("--scheme=rc").GetEbN0OffsetDb(), ToDb(1.25), 1e-9, "rc");
    CHECK_NEAR(MakeLink("--scheme=pcc").GetEbN0OffsetDb(), 0, 1e-9, "pcc");
    CHECK_NEAR(MakeLink("--scheme=pcc --modulation=64qam --fec=bcc-3/4").GetDataRateBps(),
               33.75e6,
               1,
               "pcc's rate");
}

CODED_OFDM_TEST("waveform", "a curve finds its own waterfall")
{
    for (const char* flags :
         {"--modulation=bpsk --fec=bcc-1/2 --scheme=rc", "--modulation=1024qam"})
    {
        const auto points = MeasureWaveformCurve(MakeLink(flags), {32, 50, 5000}).points;
        CHECK(points.front().per > 0.9 && points.back().per < 0.002, flags);
        CHECK(points.size() >= 6 && points.size() <= 25, flags, ": ", points.size());
    }
}

CODED_OFDM_TEST("waveform", "an impossible link is refused with the flag that is at fault")
{
    for (const auto& [flags, words] :
         {std::pair{"--scheme=pcc --fft=64 --subcarriers=47", "--subcarriers"},
          {"--scheme=rc --fft=64 --subcarriers=47", "--subcarriers"},
          {"--scheme=hc --fft=64 --subcarriers=2", "--subcarriers"},
          {"--fft=64 --subcarriers=66", "--subcarriers"},
          {"--scheme=qam", "ofdm"},
          {"--modulation=32qam", "16qam"},
          {"--fec=ldpc", "bcc-1/2"},
          {"--receiver=q-ml", "--receiver"},
          {"--rotation=30", "--rotation"},
          {"--scheme=hc --rotation=steep", "--rotation"},
          {"--numerology=802.11a --fft=128", "--fft"},
          {"--numerology=802.11b", "802.11a"},
          {"--channel=file:no-such.csv", "no-such.csv"},
          {"--channel=two-path:1s,1", "--channel"}})
    {
        const char* given = flags;
        CHECK_REFUSES(words, MakeLink(given));
    }
    CHECK_REFUSES("--frameBytes", MeasureWaveformPoint(MakeLink(""), 0, Frames(1, 0)));
    CHECK_REFUSES("--snr", MeasureWaveformPoint(MakeLink(""), std::nan(""), Frames(1, 1)));
}

} // namespace

// SPDX-License-Identifier: GPL-2.0-only

// The verdicts that a network does not work out in full.

#include "../../model/wifi/mode/mode-link-impl.h"
#include "../link-words.h"
#include "wifi-fixture.h"

#include "ns3/table-store.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("wifi-short-cuts",
                "at a link's safe SNR, fresh channels lose under one frame in 10,000")
{
    constexpr int DRAWS = 10000;
    int safeLinks = 0;
    for (const char* channel :
         {"rayleigh", "tgn-b", "tgn-d", "epa", "two-path:800ns,1", "two-path:100ns,1"})
    {
        for (const char* mode : {"--modulation=bpsk --fec=bcc-1/2",
                                 "--modulation=64qam --fec=bcc-5/6",
                                 "--modulation=16qam --fec=ldpc-3/4 --scheme=hc"})
        {
            const LinkSpec spec =
                MakeLink(Concat("--numerology=802.11n --channel=", channel, " ", mode));
            ModeLink link(spec, nullptr, "");
            const double snr = link.GetSafeSnr();
            BandMeter meter(*spec.GetProfile(), 20);
            Random random(77);
            AntennaChannel draw(spec.GetProfile(),
                                FadingProcess::Kind::FROZEN,
                                std::make_shared<const AntennaCorrelation>("0",
                                                                           *spec.GetProfile(),
                                                                           std::array{1U, 1U}),
                                random);
            double lost = 0;
            for (int i = 0; i < DRAWS && std::isfinite(snr); ++i)
            {
                draw.Redraw(random);
                lost +=
                    link.GetFate({{&draw.GetFirstProcess(), 0, 0, 0, snr / meter.GetGain(draw, 0)},
                                  1500,
                                  0,
                                  1500})
                        .per;
            }
            safeLinks += std::isfinite(snr) ? 1 : 0;
            CHECK(lost < 1, channel, " with ", mode, ": ", lost);
        }
    }
    CHECK(safeLinks >= 9, safeLinks);
}

CODED_OFDM_TEST("wifi-short-cuts", "a link with a floor or without a code has no safe SNR")
{
    for (const char* words :
         {"--fec=bcc-1/2 --channel=tgn-d --scheme=pcc",
          "--fec=bcc-1/2 --channel=etu",
          "--fec=none --channel=tgn-b",
          "--fec=bcc-1/2 --channel=tgn-b --estimator=ls",
          "--fec=bcc-1/2 --channel=tgn-b --txAntennas=2 --rxAntennas=2 --streams=2"})
    {
        CHECK(std::isinf(ModeLink(MakeLink(words), nullptr, "").GetSafeSnr()), words);
    }
}

CODED_OFDM_TEST("wifi-short-cuts",
                "an aggregate's MPDUs fare as each would by its own effective SNR")
{
    const auto table = GetMeasuredTable(MakeLink("--modulation=16qam --fec=bcc-3/4"));
    for (const auto& [radio, snrDb, speed] :
         {std::tuple{"ideal", 21.0, 3.0}, {"ideal", 19.0, 20.0}, {"typical", 32.0, 1.0}})
    {
        NetworkOptions options = GetFixedRateNetwork("ofdm", "16qam", "bcc-3/4", snrDb);
        options.standard = "802.11ac";
        options.widthMhz = 40;
        options.errorModel = "fading";
        options.channel = "tgn-c";
        options.radio = radio;
        options.speed = speed;
        options.durationS = 1;
        std::vector<CodedOfdmFrameInfo> frames;
        RunSaturatedNetwork(options, [&](const NetDeviceContainer& devices) {
            CollectFrames(devices.Get(0), frames);
        });
        double exact = 0;
        double apart = 0;
        for (const CodedOfdmFrameInfo& frame : frames)
        {
            const double per = table->GetPer(frame.effectiveSnrDb.value(), 8.0 * frame.bytes);
            exact += per / static_cast<double>(frames.size());
            apart += std::abs(per - frame.per) / static_cast<double>(frames.size());
        }
        CHECK(exact > 0.05 && exact < 0.9, radio, ": ", exact);
        // A tenth of a dB would move it by 0.006.
        CHECK_NEAR(GetMeanPer(frames), exact, 0.006, radio, " at ", speed, " m/s");
        CHECK(apart < 0.01, radio, ": ", apart);
    }
}

} // namespace
} // namespace ns3::codedofdm::test

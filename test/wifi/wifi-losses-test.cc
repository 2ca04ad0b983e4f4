// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/frame-counter.h"
#include "ns3/saturated-network.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("wifi-losses", "the Frame trace names the packet, and says what the MAC then got")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 18.3);
    bed.SetMode(WifiMode("OfdmRate54Mbps"));
    CodedOfdmHelper phy("stock");
    phy.SetErrorModel("table");
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.1, 300, 0.001);
    bed.Run(0.5);
    std::vector<double> deliveredS;
    std::set<uint64_t> uids;
    for (size_t i = 0; i < bed.frames[1].size(); ++i)
    {
        const CodedOfdmFrameInfo& frame = bed.frames[1][i];
        CHECK(frame.per > 0.02 && frame.per < 0.5 && frame.subcarrierGains.empty(), frame.per);
        uids.insert(frame.packetUid);
        if (frame.isDelivered)
        {
            deliveredS.push_back(bed.sent[0].at(i).startS);
        }
    }
    CHECK(uids.size() == 300 && deliveredS.size() < 295 &&
              deliveredS.size() == bed.receivedS[1].size(),
          deliveredS.size());
    for (size_t i = 0; i < deliveredS.size(); ++i)
    {
        CHECK_NEAR(bed.receivedS[1].at(i), deliveredS[i] + 250e-6, 50e-6, "the very frame");
    }
}

CODED_OFDM_TEST("wifi-losses",
                "on request the Frame trace has the gains that the pair's paths sum to")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 30);
    CodedOfdmHelper phy("pcc");
    phy.SetFading("tgn-e");
    phy.EnableSubcarrierGains();
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.1);
    bed.Run(0.2);
    const auto& gains = bed.frames[1].at(0).subcarrierGains;
    const std::vector<double> expected = GetToneGains(bed, 0, 1, 0.1, {-26, 1, 26}, 312.5e3);
    CHECK(gains.size() == 52, gains.size());
    CHECK_NEAR(std::norm(gains.at(0)), expected[0], 0.01, "the lowest");
    CHECK_NEAR(std::norm(gains.at(26)), expected[1], 0.01, "above the centre");
    CHECK_NEAR(std::norm(gains.at(51)), expected[2], 0.01, "the highest");
}

CODED_OFDM_TEST("wifi-losses", "each loss is put down to the cause that was planted")
{
    const auto run = [](const char* modulation, const char* fec, double snrDb, uint32_t stations) {
        NetworkOptions options = GetFixedRateNetwork("stock", modulation, fec, snrDb);
        options.stations = stations;
        options.durationS = 1;
        return RunSaturatedNetwork(options);
    };
    // Bianchi's model gives ten saturated stations a chance of 0.38 to collide, with a window
    // of 16.
    const NetworkResult crowd = run("64qam", "bcc-3/4", 40, 10);
    CHECK(crowd.collided == crowd.transmissions - crowd.receptions, crowd.collided);
    CHECK_NEAR(1.0 * crowd.collided / crowd.transmissions, 0.38, 0.04, "Bianchi");
    const NetworkResult weak = run("64qam", "bcc-3/4", 18, 1);
    CHECK(weak.collided + weak.missed == 0 && weak.receptions < weak.transmissions * 9 / 10,
          weak.receptions);
    const NetworkResult faint = run("bpsk", "bcc-1/2", -6.5, 1);
    CHECK(faint.collided == 0 && faint.missed > faint.transmissions / 2,
          faint.missed,
          " of ",
          faint.transmissions);
}

CODED_OFDM_TEST("wifi-losses", "56 tones carry 52 points for 48, and share the same power")
{
    const auto run = [](const char* scheme, double snrDb) {
        NetworkOptions options = GetFixedRateNetwork(scheme, "qpsk", "bcc-1/2", snrDb);
        options.errorModel = "waveform";
        options.radio = snrDb > 20 ? "typical" : "ideal";
        options.durationS = 2;
        return RunSaturatedNetwork(options);
    };
    // 12,310 bits in 237 symbols and not 257, an ACK in 3, and DCF's 157.5 microseconds.
    CHECK_NEAR(run("ofdm:tones=56", 30).goodputMbps, 8 * 1472 / (157.5 + 4 * 240), 0.05, "goodput");
    const auto getPer = [](const NetworkResult& result) {
        return 1 - 1.0 * result.receptions / result.transmissions;
    };
    CHECK_NEAR(getPer(run("ofdm:tones=56", 3.5 + ToDb(56 / 52.0))),
               getPer(run("ofdm", 3.5)),
               0.05,
               "PER");
}

} // namespace
} // namespace ns3::codedofdm::test

// SPDX-License-Identifier: GPL-2.0-only

// The verdicts that a network does not work out in full.

#include "wifi-fixture.h"

namespace ns3::codedofdm::test
{
namespace
{

// NOLINTBEGIN(performance-unnecessary-value-param): the trace source's signature
void
CountLongFrame(double* count,
               Ptr<const Packet> packet,
               uint16_t /* frequency */,
               WifiTxVector /* txVector */,
               MpduInfo /* mpdu */,
               SignalNoiseDbm /* power */,
               uint16_t /* staId */)
{
    *count += packet->GetSize() > 100 ? 1 : 0;
}

// NOLINTEND(performance-unnecessary-value-param)

/** The share of node 0's frames that node 2 receives: broadcasts, or frames for node 1. */
double
GetReceivedShare(const char* errorModel, const char* channel, double snrDb, bool isOverheard)
{
    constexpr uint32_t FRAMES = 2000;
    Testbed bed(3);
    CodedOfdmHelper phy("ofdm");
    phy.SetErrorModel(errorModel);
    phy.SetFading(channel);
    phy.SetEnvironmentSpeed(0.5);
    bed.SetMode(phy.GetMode("16qam", "bcc-1/2"));
    bed.SetSnr(0, 1, 60);
    bed.SetSnr(0, 2, snrDb);
    bed.Install(phy, 3);
    double received = 0;
    bed.GetPhy(2)->TraceConnectWithoutContext("MonitorSnifferRx",
                                              MakeBoundCallback(&CountLongFrame, &received));
    isOverheard ? bed.Unicast(0, 1, 0.001, FRAMES, 0.05, 300)
                : bed.Broadcast(0, 0.001, FRAMES, 0.05, 300);
    bed.Run(0.05 * FRAMES + 0.1);
    return received / static_cast<double>(bed.sent[0].size());
}

CODED_OFDM_TEST("wifi-short-cuts",
                "a node that only overhears receives as often as the modem would")
{
    for (const auto& [channel, snrDb] : {std::pair{"rayleigh", 14.0}, {"tgn-e", 13.0}})
    {
        const double truth = GetReceivedShare("waveform", channel, snrDb, false);
        CHECK(truth > 0.2 && truth < 0.9, channel, ": ", truth);
        CHECK_NEAR(GetReceivedShare("fading", channel, snrDb, false), truth, 0.03, channel);
        for (const char* errorModel : {"fading", "waveform"})
        {
            CHECK_NEAR(GetReceivedShare(errorModel, channel, snrDb, true),
                       truth,
                       0.06,
                       channel,
                       " under ",
                       errorModel);
        }
    }
}

CODED_OFDM_TEST("wifi-short-cuts", "a run says how many frames it checked, and they bear it out")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "16qam", "bcc-1/2", 14);
    options.errorModel = "fading";
    options.channel = "tgn-e";
    options.speed = 1;
    options.durationS = 3;
    const NetworkResult result = RunSaturatedNetwork(options);
    const AuditCount& audit = result.audit;
    CHECK(audit.checked > 20 && audit.checked < result.transmissions,
          audit.checked,
          " of ",
          result.transmissions);
    CHECK(audit.lost > 0 && audit.lost < audit.checked, audit.lost);
    CHECK_NEAR(static_cast<double>(audit.lost),
               audit.expectedLost,
               0.1 * static_cast<double>(audit.checked),
               "lost");
}

CODED_OFDM_TEST("wifi-short-cuts", "aggregates whose estimate ages deliver what the modem's do")
{
    for (const auto& [radio, snrDb, speed] :
         {std::tuple{"ideal", 19.0, 20.0}, {"typical", 24.0, 3.0}})
    {
        NetworkOptions options = GetFixedRateNetwork("ofdm", "16qam", "bcc-3/4", snrDb);
        options.standard = "802.11ac";
        options.channel = "tgn-c";
        options.radio = radio;
        options.speed = speed;
        options.errorModel = "waveform";
        const NetworkResult truth = RunSaturatedNetwork(options);
        CHECK(truth.receptions < truth.transmissions * 19 / 20, radio);
        options.durationS = 3;
        const double truthMbps = GetMeanMbps(options, 4);
        options.errorModel = "fading";
        CHECK_NEAR(GetMeanMbps(options, 4) / truthMbps, 1, 0.04, radio);
    }
}

} // namespace
} // namespace ns3::codedofdm::test

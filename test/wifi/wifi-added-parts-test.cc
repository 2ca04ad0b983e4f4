// SPDX-License-Identifier: GPL-2.0-only

// The manual's examples of a front end and a channel source, on a link and in a network.

#include "../link-words.h"
#include "wifi-fixture.h"

#include "ns3/channel-catalogue.h"
#include "ns3/link-method.h"

namespace ns3::codedofdm::test
{
namespace
{

CODED_OFDM_TEST("wifi-added-parts", "a front end of three bits carries QPSK, and no 64QAM")
{
    // Such a converter leaves 14.6 dB (Max, 1960). These modes need 4 and 18.4 dB.
    for (const auto& [modulation, fec, per] :
         {std::tuple{"qpsk", "bcc-1/2", 0.0}, {"64qam", "bcc-3/4", 1.0}})
    {
        const LinkSpec spec =
            MakeLink(Concat("--estimator=coarse --modulation=", modulation, " --fec=", fec));
        CHECK(MeasureWaveformPoint(spec, 40, Frames(20, 1500)).per == per, modulation);
        CHECK(GetMethod("closed-form").findObstacle(spec).has_value(), "no formula knows it");

        Testbed bed(2);
        bed.SetSnr(0, 1, 40);
        CodedOfdmHelper phy("ofdm");
        phy.SetRadio("typical:estimator=coarse");
        bed.SetMode(phy.GetMode(modulation, fec));
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001, 20, 0.005);
        bed.Run(0.2);
        CHECK_NEAR(static_cast<double>(bed.receivedS[1].size()), 20 * (1 - per), 0, modulation);
    }
    CHECK_REFUSES("not taken", RegisterEstimator(GetEstimator("coarse")));
}

CODED_OFDM_TEST("wifi-added-parts",
                "fading learns a user's scheme, impairment and front end from the modem")
{
    for (const auto& [scheme, radio, modulation, snrDb] :
         {std::tuple{"scc", "typical", "16qam", 7.0},
          {"ofdm", "typical:iqImage=-14", "16qam", 19.0},
          {"ofdm", "typical:estimator=coarse", "qpsk", 9.0}})
    {
        NetworkOptions options = GetFixedRateNetwork(scheme, modulation, "bcc-1/2", snrDb);
        options.channel = "tgn-e";
        options.radio = radio;
        options.speed = 1;
        options.durationS = 6;
        options.errorModel = "waveform";
        const NetworkResult truth = RunSaturatedNetwork(options);
        CHECK(truth.receptions < truth.transmissions * 19 / 20, scheme, " with ", radio);
        options.errorModel = "fading";
        const NetworkResult result = RunSaturatedNetwork(options);
        CHECK_NEAR(result.goodputMbps / truth.goodputMbps, 1, 0.03, scheme, " with ", radio);
        CHECK(result.audit.checked < result.transmissions, scheme, " with ", radio);
    }
}

CODED_OFDM_TEST("wifi-added-parts",
                "a source of two equal paths fades as the cosine of their phase")
{
    // The power is 1 + cos(phase), so a third of the time it is under a half. BPSK at rate 1/2
    // loses half of its frames of 1500 bytes at 0.15 dB.
    constexpr double SNR_DB = 0.15 + 3.01;
    const LinkSpec spec = MakeLink("--modulation=bpsk --fec=bcc-1/2 --channel=walker");
    for (const char* method : {"waveform", "abstraction"})
    {
        CHECK_NEAR(
            GetMethod(method).create(spec, "").evaluate(SNR_DB, Frames(1000, 1500)).per.value(),
            1.0 / 3,
            0.05,
            method);
    }

    Testbed bed(2);
    bed.SetSnr(0, 1, SNR_DB);
    CodedOfdmHelper phy("ofdm");
    phy.SetRadio("ideal");
    phy.SetFading("walker");
    phy.SetEnvironmentSpeed(299792458 / 5.18e9); // one cycle a second
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001, 200, 0.005);
    bed.Run(1.1);
    CHECK_NEAR(1 - static_cast<double>(bed.receivedS[1].size()) / 200, 1.0 / 3, 0.05, "network");
    CHECK_REFUSES("rms delay spread", GetDelayProfile("exponential"));
}

} // namespace
} // namespace ns3::codedofdm::test

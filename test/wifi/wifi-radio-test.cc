// SPDX-License-Identifier: GPL-2.0-only

// A radio that can be built, in a network.

#include "wifi-fixture.h"

#include "ns3/scheme-modes.h"
#include "ns3/transmitter-quality.h"
#include "ns3/waveform-measurement.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

LinkSpec
GetTypicalLink(WifiMode mode)
{
    LinkOptions options = DescribeMode(mode);
    options.Set("radio", "typical");
    return LinkSpec(options);
}

CODED_OFDM_TEST("wifi-radio", "each mode radiates by its back-off, against plain OFDM's slowest")
{
    const double slowestDb =
        GetTransmitterQuality(GetTypicalLink(WifiMode("OfdmRate6Mbps")))->backoffDb.value_or(0);
    for (const auto& [scheme, name, least, most] : {std::tuple{"stock", "OfdmRate6Mbps", 0.0, 0.0},
                                                    {"stock", "OfdmRate54Mbps", -10, -0.5},
                                                    {"rc", "rc-64qam-bcc-3/4", -10, -0.5}})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 40);
        CodedOfdmHelper phy(scheme);
        phy.SetRadio("typical");
        bed.SetMode(WifiMode(name));
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001, 2, 0.005);
        bed.Run(0.02);
        const double offsetDb =
            slowestDb -
            GetTransmitterQuality(GetTypicalLink(WifiMode(name)))->backoffDb.value_or(0);
        CHECK(offsetDb >= least && offsetDb <= most, name, ": ", offsetDb);
        CHECK_NEAR(bed.sent[0].at(1).powerDbm, 16.0206 + offsetDb, 1e-6, name);
        CHECK_NEAR(bed.frames[1].at(1).snrDb, 40 + offsetDb, 1e-3, name);
        CHECK(bed.GetPhy(0)->GetTxGain() == 0, "the script's gain is back");
    }
}

CODED_OFDM_TEST("wifi-radio",
                "a network loses as many frames as the link, missed preambles counted once")
{
    // Short frames of rc, which outdo their preamble: most of the lost ones are missed.
    constexpr int FRAMES = 1500;
    constexpr double SNR_DB = -3.5;
    const WifiMode mode("rc-bpsk-bcc-1/2");
    const LinkSpec link = GetTypicalLink(mode);
    MeasureOptions effort;
    effort.frameBytes = 60;
    effort.minErrors = effort.maxFrames = FRAMES;
    const double per = MeasureWaveformPoint(link, SNR_DB, effort).per.value_or(0);
    CHECK(per > 0.1 && per < 0.9, per);
    const auto getLoss = [&](const char* method, double snrDb) {
        Testbed bed(2);
        bed.SetSnr(0, 1, snrDb - GetTransmitPowerOffsetDb(link));
        CodedOfdmHelper phy("rc");
        phy.SetRadio("typical");
        phy.SetErrorModel(method);
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001, FRAMES, 0.001, 60);
        bed.Run(2);
        return 1 - static_cast<double>(bed.receivedS[1].size()) / FRAMES;
    };
    // Three standard deviations of a difference; and the abstraction's 0.5 dB.
    CHECK_NEAR(getLoss("waveform", SNR_DB),
               per,
               3 * std::sqrt(2 * per * (1 - per) / FRAMES),
               "waveform");
    CHECK(getLoss("fading", SNR_DB - 0.5) > per && getLoss("fading", SNR_DB + 0.5) < per, "fading");
}

CODED_OFDM_TEST("wifi-radio", "the receiver corrects an offset that ruins the ideal one")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "16qam", "bcc-1/2", 30);
    options.errorModel = "fading";
    options.cfoPpm = 40;
    options.radio = "ideal";
    CHECK(RunSaturatedNetwork(options).goodputMbps == 0, "uncorrected");
    options.radio.clear();
    CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, 17.6, 0.4, "the DCF formula at 24 Mb/s");
}

CODED_OFDM_TEST("wifi-radio",
                "with the typical radio, goodput under fading is within 5% of the waveform's")
{
    for (const char* scheme : {"ofdm", "pcc"})
    {
        NetworkOptions options = GetFixedRateNetwork(scheme, "16qam", "bcc-1/2", 19);
        options.radio = "typical";
        options.channel = "tgn-d";
        options.speed = 3;
        options.payloadBytes = 500;
        options.durationS = 1;
        options.errorModel = "waveform";
        const double truth = RunSaturatedNetwork(options).goodputMbps;
        options.errorModel = "fading";
        CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, truth, 0.05 * truth, scheme);
    }
}

CODED_OFDM_TEST("wifi-radio", "the Ideal manager settles on one mode, though modes differ in power")
{
    for (const double snrDb : {12, 15, 18, 21})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, snrDb);
        bed.wifi.SetRemoteStationManager("ns3::IdealWifiManager");
        CodedOfdmHelper phy("ofdm");
        phy.SetRadio("typical");
        bed.Install(phy, 2);
        bed.Unicast(0, 1, 0.001, 50, 0.005);
        bed.Run(0.3);
        std::set<uint32_t> modes;
        for (size_t i = 1; i < bed.sent[0].size(); ++i)
        {
            modes.insert(bed.sent[0][i].txVector.GetMode().GetUid());
        }
        // Its thresholds allow for one loss in ten.
        CHECK(modes.size() == 1 && bed.sent[0].size() <= 60,
              snrDb,
              " dB: ",
              modes.size(),
              " modes, ",
              bed.sent[0].size(),
              " frames");
    }
}

#if CODED_OFDM_NS3_MINOR >= 37
CODED_OFDM_TEST("wifi-radio", "a long aggregate on a moving channel loses its tail")
{
    for (const char* method : {"fading", "waveform"})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 35);
        bed.wifi.SetStandard(WIFI_STANDARD_80211n);
        bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                         "DataMode",
                                         StringValue("HtMcs3"));
        CodedOfdmHelper phy("pcc");
        release::SetChannelWidth(phy, 20);
        phy.SetRadio("typical");
        phy.SetErrorModel(method);
        phy.SetFading("tgn-d");
        phy.SetEnvironmentSpeed(3);
        bed.Install(phy, 2);
        bed.Unicast(0, 1, 0.001, 200, 0, 1000);
        bed.Run(0.15);
        // The receiver reports each MPDU of each aggregate in turn.
        double head = 0;
        double tail = 0;
        double count = 0;
        size_t report = 0;
        for (const Sent& frame : bed.sent[0])
        {
            if (frame.header.IsData() && (report += frame.mpdus) <= bed.frames[1].size() &&
                frame.mpdus >= 8)
            {
                head += bed.frames[1][report - frame.mpdus].per;
                tail += bed.frames[1][report - 1].per;
                ++count;
            }
        }
        // 5 ms are a quarter of a Doppler cycle, after which J0 leaves half of the estimate.
        CHECK(count >= 15 && tail / count > 0.85 && head / count < 0.15,
              method,
              ": ",
              head,
              " and ",
              tail,
              " of ",
              count);
    }
}

CODED_OFDM_TEST("wifi-radio", "still nodes 3 m apart carry nine tenths of what ns-3's PHY does")
{
    for (const char* standard : {"802.11n", "802.11ac", "802.11ax"})
    {
        NetworkOptions options;
        options.standard = standard;
        options.channel = "tgn-d";
        options.distanceM = 3;
        options.durationS = 0.05;
        options.txAntennas = options.rxAntennas = options.streams = 2;
        NetworkOptions own = options;
        own.scheme = "stock";
        own.errorModel = "table";
        CHECK(GetMeanMbps(options, 16) > 0.9 * GetMeanMbps(own, 1), standard);
    }
}

CODED_OFDM_TEST("wifi-radio", "on the move Ideal allows for an aggregate's stale tail")
{
    NetworkOptions options;
    options.standard = "802.11ax";
    options.channel = "tgn-e";
    options.speed = 1;
    options.durationS = 0.1;
    options.distanceM = 30;
    const double farMbps = GetMeanMbps(options, 4);
    options.distanceM = 5;
    const double nearMbps = GetMeanMbps(options, 4);
    CHECK(nearMbps >= 0.98 * farMbps, nearMbps, " against ", farMbps);
    options.manager = "constant";
    for (const auto& [modulation, fec] :
         {std::pair{"qpsk", "ldpc-3/4"}, {"16qam", "ldpc-1/2"}, {"64qam", "ldpc-2/3"}})
    {
        options.modulation = modulation;
        options.fec = fec;
        CHECK(nearMbps > 0.8 * GetMeanMbps(options, 4), modulation);
    }
}

CODED_OFDM_TEST("wifi-radio", "the count starts when the stations have joined")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "64qam", "bcc-5/6", 40);
    options.standard = "802.11n";
    options.isInfrastructure = true;
    options.stations = 10;
    options.durationS = 0.5;
    options.warmUpS = 1;
    const double settledMbps = GetMeanMbps(options, 2);
    options.warmUpS = 0.02;
    CHECK_NEAR(GetMeanMbps(options, 2), settledMbps, 0.08 * settledMbps, "");
}
#endif

CODED_OFDM_TEST("wifi-radio", "a frame that the fast model would misjudge goes through the modem")
{
    // A tracker at speed, and a joint detector with an old estimate.
    for (const auto& [scheme, standard, channel, speed, snrDb] :
         {std::tuple{"ofdm", "802.11p", "v2v-highway-nlos", 40.0, 11.0},
          {"pc", "802.11a", "tgn-e", 4.0, 25.0}})
    {
        NetworkOptions options = GetFixedRateNetwork(scheme, "16qam", "bcc-1/2", snrDb);
        options.standard = standard;
        options.channel = channel;
        options.speed = speed;
        options.durationS = 0.6;
        const auto getPer = [&options](const char* method) {
            options.errorModel = method;
            const NetworkResult result = RunSaturatedNetwork(options);
            return 1 - static_cast<double>(result.receptions) /
                           static_cast<double>(result.transmissions);
        };
        const double truth = getPer("waveform");
        CHECK(truth > 0.1 && truth < 0.9, scheme, ": ", truth);
        // Three standard deviations of a difference, for 200 frames.
        CHECK_NEAR(getPer("fading"), truth, 3 * std::sqrt(2 * truth * (1 - truth) / 200), scheme);
    }
}

CODED_OFDM_TEST("wifi-radio", "a radio that cannot be is refused, by the call's name")
{
    CHECK_REFUSES("SetRadio(\"real\"): unknown name", CodedOfdmHelper("pcc").SetRadio("real"));
    CHECK_REFUSES("no setting guard", CodedOfdmHelper("pcc").SetRadio("typical:guard=3"));
    CHECK_REFUSES("SetOscillatorError()", CodedOfdmHelper("pcc").SetRadio("typical:offsetPpm=3"));
    CHECK_REFUSES("needs its back-off", CodedOfdmHelper("pcc").SetRadio("ideal:amplifier=rapp:2"));
    Testbed bed(1);
    CodedOfdmHelper phy("pcc");
    phy.SetRadio("typical");
    phy.SetCfoResidual(0.1);
    CHECK_REFUSES("SetCfoResidual(0.1): this radio's receiver", bed.Install(phy, 1));
}

CODED_OFDM_TEST("wifi-radio", "Ideal finds the best mode where every mode has a floor")
{
    // golay's frames last milliseconds, so the slower the mode, the staler its estimate.
    NetworkOptions options = GetFixedRateNetwork("golay", "bpsk", "bcc-1/2", 40);
    options.errorModel = "fading";
    options.channel = "tgn-e";
    options.speed = 3;
    options.radio = "typical";
    options.durationS = 1;
    double bestMbps = 0;
    for (const WifiMode mode : GetLadder("golay", 20))
    {
        options.modulation = DescribeMode(mode).modulation;
        options.fec = DescribeMode(mode).fec;
        bestMbps = std::max(bestMbps, RunSaturatedNetwork(options).goodputMbps);
    }
    options.manager = "ideal";
    const double idealMbps = RunSaturatedNetwork(options).goodputMbps;
    CHECK(bestMbps > 1 && idealMbps > 0.85 * bestMbps, idealMbps, " of ", bestMbps);
}

} // namespace
} // namespace ns3::codedofdm::test

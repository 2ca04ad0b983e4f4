// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/double.h"
#include "ns3/file-access.h"
#include "ns3/ofdm-phy.h"
#include "ns3/scheme-modes.h"
#include "ns3/string.h"
#include "ns3/table-store.h"
#include "ns3/uinteger.h"

namespace ns3::codedofdm::test
{
namespace
{

WifiTxVector
GetVector(WifiMode mode)
{
    WifiTxVector txVector;
    txVector.SetMode(mode);
    return txVector;
}

double
GetLossShare(const NetworkResult& result)
{
    return 1 - static_cast<double>(result.receptions) / static_cast<double>(result.transmissions);
}

/** A PER of 0.3 at 20 dB, for a frame of any length. */
std::string
WriteUserTable(const std::string& path)
{
    WriteFileAtomically(path, "snr_db,per\n10,0.9\n20,0.3\n30,0.01\n");
    return path;
}

CODED_OFDM_TEST("wifi-error-model", "alone on stock modes it is plain OFDM, as in ns-3's tables")
{
    const std::vector<std::pair<WifiMode, double>> tenPercentDb{
        {OfdmPhy::GetOfdmRate6Mbps(), 0.92},
        {OfdmPhy::GetOfdmRate24Mbps(), 9.70},
        {OfdmPhy::GetOfdmRate54Mbps(), 18.37}};
    // A scheme that repeats its symbols would stand 3 dB away.
    constexpr double SLACK_DB = 1;
    for (const char* method : {"table", "closed-form"})
    {
        const auto model =
            CreateObjectWithAttributes<CodedOfdmErrorRateModel>("Method", StringValue(method));
        for (const auto& [mode, snrDb] : tenPercentDb)
        {
            CHECK(model->GetChunkSuccessRate(mode,
                                             GetVector(mode),
                                             FromDb(snrDb - SLACK_DB),
                                             uint64_t{8} * 1458) < 0.9,
                  method,
                  " ",
                  mode);
            CHECK(model->GetChunkSuccessRate(mode,
                                             GetVector(mode),
                                             FromDb(snrDb + SLACK_DB),
                                             uint64_t{8} * 1458) > 0.9,
                  method,
                  " ",
                  mode);
        }
    }
    const WifiMode mode = OfdmPhy::GetOfdmRate6Mbps();
    CHECK_REFUSES(
        "who sent each frame",
        CreateObjectWithAttributes<CodedOfdmErrorRateModel>("Method", StringValue("fading"))
            ->GetChunkSuccessRate(mode, GetVector(mode), 1, 100));

    Testbed bed(2);
    bed.SetSnr(0, 1, 18.37);
    YansWifiPhyHelper phy;
    phy.SetErrorRateModel("ns3::CodedOfdmErrorRateModel");
    bed.SetMode(OfdmPhy::GetOfdmRate54Mbps());
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001, 1000, 0.001, 1458);
    bed.Run(2);
    CHECK_NEAR(static_cast<double>(bed.receivedS[1].size()), 915, 55, "on ns-3's own PHY");
}

CODED_OFDM_TEST("wifi-error-model", "the loss in a network is the table's PER")
{
    const auto table = GetMeasuredTable(*FindSchemeLink(GetSchemeMode("pcc", "64qam", "bcc-3/4")));
    NetworkOptions options =
        GetFixedRateNetwork("pcc", "64qam", "bcc-3/4", table->FindSnrDb(0.2, 8 * 1536).value_or(0));
    options.durationS = 2;
    // Three standard deviations of 3000 frames.
    CHECK_NEAR(GetLossShare(RunSaturatedNetwork(options)), 0.2, 0.022, "our own");
    options.table = WriteUserTable(CreateTempDirFilename("own.csv"));
    options.snrDb = 20;
    CHECK_NEAR(GetLossShare(RunSaturatedNetwork(options)), 0.3, 0.026, "the user's");
}

CODED_OFDM_TEST("wifi-error-model", "a frame in chunks has the PER of the whole frame")
{
    Testbed bed(3);
    bed.SetSnr(0, 1, 20);
    bed.SetSnr(2, 1, -50);
    CodedOfdmHelper phy("pcc");
    phy.SetTable(WriteUserTable(CreateTempDirFilename("own.csv")));
    phy.Set("RxSensitivity", DoubleValue(-160));
    bed.Install(phy, 3);
    bed.Broadcast(0, 0.001, 2, 0.01);
    bed.Broadcast(2, 0.0115, 3, 0.0007, 40);
    bed.Run(0.02);
    CHECK(bed.frames[1].size() == 2, "one report a frame, and not ", bed.frames[1].size());
    CHECK(bed.frames[1].at(1).snrDb < bed.frames[1].at(0).snrDb, "the second was interfered with");
    for (const CodedOfdmFrameInfo& frame : bed.frames[1])
    {
        CHECK_NEAR(frame.per, 0.3, 1e-3, "in one chunk and in seven");
    }
}

CODED_OFDM_TEST("wifi-error-model",
                "on a stock PHY a table without a length counts once a frame, and spares ACKs")
{
    const std::string path = CreateTempDirFilename("flat.csv");
    WriteFileAtomically(path, "snr_db,per\n0,0.2\n60,0.2\n");
    Testbed bed(3);
    bed.SetSnr(0, 1, 30);
    bed.SetSnr(2, 1, -6.5);
    YansWifiPhyHelper phy;
    phy.SetErrorRateModel("ns3::CodedOfdmErrorRateModel", "Table", StringValue(path));
    bed.Install(phy, 3);
    bed.Unicast(0, 1, 0.001, 1000, 0.01);
    bed.Broadcast(2, 0, 20000, 0.0005, 60);
    bed.Run(10.1);
    // Three standard deviations of 1250 frames.
    const auto acks = static_cast<double>(bed.sent[1].size());
    CHECK_NEAR(1 - acks / static_cast<double>(bed.sent[0].size()),
               0.2,
               0.034,
               "data, under a talker at -100.5 dBm");
    CHECK(bed.sent[1].size() == bed.receivedS[1].size(), "no frame comes twice for a lost ACK");
}

CODED_OFDM_TEST("wifi-error-model", "on a stock PHY it takes the PHY's carrier and width")
{
    const auto getPer = [](bool isOurs, WifiStandard standard, const char* mode) {
        Testbed bed(2);
        bed.SetSnr(0, 1, 25);
        bed.wifi.SetStandard(standard);
        bed.SetMode(WifiMode(mode));
        YansWifiPhyHelper theirs;
        CodedOfdmHelper ours("stock");
        YansWifiPhyHelper& phy = isOurs ? ours : theirs;
        phy.SetErrorRateModel("ns3::CodedOfdmErrorRateModel",
                              "Method",
                              StringValue("closed-form"),
                              "Channel",
                              StringValue("eva"),
                              "MinSpeed",
                              DoubleValue(300));
        bed.Install(phy, 2);
        std::vector<CodedOfdmFrameInfo> frames;
        CollectFrames(bed.devices.Get(1), frames);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
        return frames.at(0).per;
    };
    CHECK(getPer(false, WIFI_STANDARD_80211g, "ErpOfdmRate24Mbps") ==
              getPer(true, WIFI_STANDARD_80211g, "ErpOfdmRate24Mbps"),
          "2.4 GHz");
    CHECK(getPer(false, WIFI_STANDARD_80211p, "OfdmRate12MbpsBW10MHz") ==
              getPer(true, WIFI_STANDARD_80211p, "OfdmRate12MbpsBW10MHz"),
          "10 MHz");
    CHECK(getPer(false, WIFI_STANDARD_80211g, "ErpOfdmRate24Mbps") !=
              getPer(false, WIFI_STANDARD_80211a, "OfdmRate24Mbps"),
          "the carrier matters");
}

CODED_OFDM_TEST("wifi-error-model", "interference enters through the chunk's SINR")
{
    for (const char* method : {"table", "fading", "waveform"})
    {
        Testbed bed(3);
        bed.SetSnr(0, 1, 20);
        bed.SetSnr(2, 1, 30);
        CodedOfdmHelper phy("ofdm");
        phy.SetErrorModel(method);
        bed.Install(phy, 3);
        bed.Broadcast(0, 0.001, 2, 0.01);
        bed.Broadcast(2, 0.012, 1, 0, 100);
        bed.Run(0.02);
        CHECK_NEAR(bed.frames[1].at(0).per, 0, 1e-6, method);
        CHECK_NEAR(bed.frames[1].at(1).per, 1, 1e-6, method);
        CHECK_NEAR(bed.frames[1].at(1).snrDb, -10, 0.01, method);
    }
}

CODED_OFDM_TEST("wifi-error-model", "the Ideal manager's search ends, on a floor too")
{
    // At 12 ppm the offset holds plain OFDM's SINR under 9 dB.
    Testbed bed(2);
    CodedOfdmHelper phy("ofdm");
    phy.SetRadio("ideal");

    bed.Install(phy, 1);
    phy.SetOscillatorError(12);
    phy.SetErrorModel("fading");
    bed.Install(phy, 1);
    const WifiTxVector fast = GetVector(phy.GetMode("64qam", "bcc-3/4"));
    for (const double ber : {1e-3, 1e-6, 1e-7, 1e-30})
    {
        CHECK(ToDb(bed.GetPhy(1)->CalculateSnr(fast, ber)) > 150, "never chosen at ", ber);
    }
    CHECK(ToDb(bed.GetPhy(1)->CalculateSnr(GetVector(phy.GetMode("bpsk", "bcc-1/2")), 1e-6)) < 15,
          "still of use");

    const auto model = CreateObject<CodedOfdmErrorRateModel>();
    CHECK_NEAR(ToDb(model->CalculateSnr(fast, 1e-6)), 19.3, 0.5, "ns-3's 1% point");
    double last = 0;
    for (int snrDb = -20; snrDb <= 80; ++snrDb)
    {
        const double success = model->GetChunkSuccessRate(fast.GetMode(), fast, FromDb(snrDb), 1);
        CHECK(success >= last &&
                  success == model->GetChunkSuccessRate(fast.GetMode(), fast, FromDb(snrDb), 1),
              snrDb);
        last = success;
    }
    CHECK(last == 1, "no floor");
}

CODED_OFDM_TEST("wifi-error-model", "antenna gains are counted once")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 3);
    CodedOfdmHelper phy("ofdm");
    phy.SetFading("awgn");
    phy.Set("Antennas", UintegerValue(2));
    phy.SetRadio("ideal");

    phy.Set("TxGain", DoubleValue(1));
    phy.Set("RxGain", DoubleValue(2));
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001);
    bed.Run(0.01);
    CHECK_NEAR(bed.frames[1].at(0).effectiveSnrDb.value_or(0),
               3 + 1 + 2 + 3.01,
               0.05,
               "two antennas");
}

CODED_OFDM_TEST("wifi-error-model", "frames that start together keep their own senders")
{
    Testbed bed(4);
    bed.SetSnr(0, 2, 40);
    bed.SetSnr(1, 3, 40);
    bed.SetSnr(0, 3, 5);
    bed.SetSnr(1, 2, 5);
    YansWifiPhyHelper stock;
    CodedOfdmHelper phy("stock");
    phy.SetFading("awgn");
    bed.Install(stock, 1);
    bed.Install(phy, 3);
    bed.Broadcast(0, 0.001);
    bed.Broadcast(1, 0.001);
    bed.Run(0.01);
    CHECK(bed.frames[2].at(0).senderNodeId == 0 && bed.frames[2].at(0).receiverNodeId == 2,
          "from ns-3's own helper");
    CHECK(bed.frames[3].at(0).senderNodeId == 1 && bed.frames[3].at(0).bytes == 1536, "from ours");
    // Not at node 3: ns-3.48 forgets a weak frame that starts in the same instant, but first.
    CHECK(bed.frames[2].at(0).snrDb < 35, "they overlapped");
}

CODED_OFDM_TEST("wifi-error-model", "with an offset alone, plain OFDM has the textbook SINR")
{
    for (const double residual : {1.0, 0.25})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 30);
        CodedOfdmHelper phy("ofdm");
        bed.SetMode(phy.GetMode("qpsk", "bcc-1/2"));
        phy.SetCfoResidual(residual);
        phy.SetOscillatorError(4);
        bed.Install(phy, 1);
        phy.SetOscillatorError(-2);
        bed.Install(phy, 1);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);

        // Each occupied subcarrier leaks through the Dirichlet kernel (Moose, 1994).
        const double cfo = residual * 6e-6 * 5.18e9 / 312.5e3;
        const auto getShare = [cfo](int gap) {
            return std::pow(std::sin(PI * cfo) / (64 * std::sin(PI * (gap + cfo) / 64)), 2);
        };
        double meanDb = 0;
        for (int tone = 1; tone <= 26; ++tone)
        {
            for (const int own : {tone, -tone})
            {
                double leak = 0;
                for (int other = -26; other <= 26; ++other)
                {
                    leak += other == 0 || other == own ? 0 : getShare(other - own);
                }
                meanDb += tone == 7 || tone == 21 ? 0 : ToDb(getShare(0) / (leak + 1e-3)) / 48;
            }
        }
        double actualDb = 0;
        for (const float sinr : bed.frames[1].at(0).subchannelSinrs)
        {
            actualDb += ToDb(sinr) / 48;
        }
        CHECK_NEAR(actualDb, meanDb, 0.02, residual);
    }
}

CODED_OFDM_TEST("wifi-error-model", "on a flat, static channel, fading gives the AWGN table")
{
    for (const char* channel : {"awgn", "rayleigh"})
    {
        Testbed bed(2);
        CodedOfdmHelper phy("hc");
        phy.SetFading(channel);
        phy.SetEnvironmentSpeed(0);
        phy.SetRadio("ideal");
        const WifiMode mode = phy.GetMode("16qam", "bcc-1/2");
        bed.SetMode(mode);
        bed.Install(phy, 2);
        const auto table = GetMeasuredTable(*FindSchemeLink(mode));
        const double fadeDb =
            channel == std::string("awgn")
                ? 0
                : bed.GetFading()->CalcRxPower(0, bed.GetMobility(0), bed.GetMobility(1));
        bed.SetSnr(0, 1, table->FindSnrDb(0.1, 8 * 1536).value_or(0) - fadeDb);
        bed.Broadcast(0, 0.001, 3, 0.1);
        bed.Run(1);
        CHECK(bed.frames[1].size() == 3, channel);
        for (const CodedOfdmFrameInfo& frame : bed.frames[1])
        {
            CHECK_NEAR(frame.per, 0.1, 0.005, channel);
        }
    }
}

} // namespace
} // namespace ns3::codedofdm::test

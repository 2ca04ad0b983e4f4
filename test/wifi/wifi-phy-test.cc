// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/ofdm-phy.h"
#include "ns3/scheme-modes.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/wifi-remote-station-manager.h"

#include <filesystem>
#include <fstream>

namespace ns3::codedofdm::test
{
namespace
{

/** From the schemes' definitions on the 802.11a mask, with QPSK. */
struct SymbolFacts
{
    const char* scheme;
    double codedBits;
    double strideUs;
    double overhangUs;

    double GetAirtimeUs(double bytes, double codeRate) const
    {
        return 20 + strideUs * std::ceil((22 + 8 * bytes) / (codedBits * codeRate)) + overhangUs;
    }
};

const std::vector<SymbolFacts> QPSK_SYMBOLS{{"ofdm", 96, 4, 0},
                                            {"rc", 48, 4, 0},
                                            {"hc", 96, 4, 0},
                                            {"hc-i", 48, 4, 0},
                                            {"pc", 48, 4, 0},
                                            {"pcc", 48, 3.2, 0},
                                            {"overlap-pcc", 48, 1.6, 1.6},
                                            {"golay", 27, 3.2, 0}};

/** DIFS, the mean backoff, the data, SIFS and the ACK, for 1472 bytes. */
double
GetDcfMbps(double dataUs, double ackUs)
{
    return 8 * 1472 / (34 + 7.5 * 9 + dataUs + 16 + ackUs);
}

double
GetChargedUs(WifiMode mode, uint32_t bytes, uint16_t widthMhz = 20)
{
    WifiTxVector txVector;
    txVector.SetMode(mode);
    txVector.SetChannelWidth(widthMhz);
    txVector.SetPreambleType(WIFI_PREAMBLE_LONG);
    return 1e-3 *
           static_cast<double>(
               WifiPhy::CalculateTxDuration(bytes, txVector, WIFI_PHY_BAND_5GHZ).GetNanoSeconds());
}

CODED_OFDM_TEST("wifi-phy", "each scheme is charged its own symbols, and stock modes keep theirs")
{
    for (const SymbolFacts& facts : QPSK_SYMBOLS)
    {
        for (const uint32_t bytes : {14, 15, 100, 333, 1536, 4095})
        {
            const double expectedUs = facts.GetAirtimeUs(bytes, 0.5);
            CHECK_NEAR(GetChargedUs(GetSchemeMode(facts.scheme, "qpsk", "bcc-1/2"), bytes),
                       expectedUs,
                       1e-3,
                       facts.scheme,
                       " ",
                       bytes);
            CHECK_NEAR(GetChargedUs(GetSchemeMode(facts.scheme, "qpsk", "bcc-1/2", 10), bytes, 10),
                       2 * expectedUs,
                       1e-3,
                       facts.scheme,
                       " ",
                       bytes);
        }
    }
    CHECK_NEAR(GetChargedUs(OfdmPhy::GetOfdmRate54Mbps(), 1536), 248, 0, "802.11a");
    CHECK(GetSchemeMode("pcc", "64qam", "bcc-3/4").GetDataRate(20) == 33750000, "the rate");
}

CODED_OFDM_TEST("wifi-phy", "on a clean link each scheme gives the DCF formula's goodput")
{
    for (const SymbolFacts& facts : QPSK_SYMBOLS)
    {
        NetworkOptions options = GetFixedRateNetwork(facts.scheme, "qpsk", "bcc-3/4", 40);
        options.durationS = 0.5;
        const double expected =
            GetDcfMbps(facts.GetAirtimeUs(1536, 0.75), facts.GetAirtimeUs(14, 0.5));
        CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps,
                   expected,
                   0.01 * expected,
                   facts.scheme);
    }
    for (const auto& [scheme, mbps] : {std::pair{"stock", 29.9}, {"ofdm", 29.9}, {"pcc", 22.14}})
    {
        CHECK_NEAR(
            RunSaturatedNetwork(GetFixedRateNetwork(scheme, "64qam", "bcc-3/4", 40)).goodputMbps,
            mbps,
            0.01 * mbps,
            scheme);
    }
}

CODED_OFDM_TEST("wifi-phy", "every scheme, option and code carries packets through its real modem")
{
    std::vector<std::pair<std::string, std::string>> links{{"ofdm:guard=32", "none"},
                                                           {"pcc", "rs-15-11"},
                                                           {"hc", "turbo-1/2"}};
    std::vector<std::string> schemes = GetSchemeNames();
    schemes.insert(schemes.end(),
                   {"hc:rotation=best:receiver=ml",
                    "pcc:cfoCorrection=blind",
                    "overlap-pcc:cfoCorrection=blind",
                    "golay:wordLength=8",
                    "codebook:wordLength=8:maxPar=6:maxPicr=-10:designCfo=0.1",
                    "pc:spreading=costas:receiver=zf-sic",
                    "pc:upsampling=4:receiver=q-ml",
                    "pc:receiver=ml",
                    "pc:receiver=polyphase"});
    for (const std::string& scheme : schemes)
    {
        links.emplace_back(scheme, "bcc-1/2");
    }
    for (const auto& [scheme, fec] : links)
    {
        Testbed bed(3);
        bed.SetSnr(0, 1, 35);
        bed.SetSnr(0, 2, -6);
        CodedOfdmHelper phy(scheme);
        phy.SetErrorModel("waveform");
        phy.SetFading("tgn-b");
        phy.SetLadder("qpsk:" + fec);
        bed.Install(phy, 3);
        bed.Broadcast(0, 0.001, 3, 0.01, 200);
        bed.Run(0.05);
        CHECK(bed.receivedS[1].size() == 3 && bed.receivedS[2].empty(), scheme, " ", fec);
    }
}

CODED_OFDM_TEST("wifi-phy", "ladders ascend, and half-rate schemes reach 256QAM")
{
    const OfdmPhy stock;
    const auto ofdm = GetLadder("ofdm");
    CHECK(std::equal(ofdm.begin(),
                     ofdm.end(),
                     stock.begin(),
                     stock.end(),
                     [](WifiMode a, WifiMode b) {
                         return a.GetDataRate(20) == b.GetDataRate(20) &&
                                a.IsMandatory() == b.IsMandatory();
                     }),
          "ofdm has 802.11a's rates");
    CHECK(GetLadder("pcc").back().GetDataRate(20) == 50000000,
          "24 pairs of 256QAM at 5/6 in 3.2 us");
    CHECK(GetLadder("pc:receiver=ml").back().GetConstellationSize() < 256,
          "less what a receiver refuses");
    const auto own = GetLadder("pcc", 20, "qpsk:turbo-1/2, bpsk:turbo-1/2,qpsk:rs-15-11");
    CHECK(own.size() == 3 && own[0].GetDataRate(20) == 3750000 &&
              own[2].GetDataRate(20) == 11000000,
          "sorted");
}

CODED_OFDM_TEST("wifi-phy", "a stock mode name becomes the scheme's mode, with a warning")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     StringValue("OfdmRate36Mbps"));
    CodedOfdmHelper phy("pcc");
    bed.Install(phy, 2);
    const auto send = [&bed] {
        bed.devices.Get(0)->Send(Create<Packet>(100), bed.devices.Get(1)->GetAddress(), 1);
    };
    release::Schedule(MilliSeconds(1), send);
    const std::string warnings = CaptureWarnings([&bed] { bed.Run(0.01); });
    CHECK(warnings.find("22.5 Mb/s") != std::string::npos, warnings);
    CHECK(bed.receivedS[1].size() == 1 && bed.frames[1].size() == 1, "sent once, so the ACK came");
    CHECK(bed.frames[1].at(0).mode == phy.GetMode("16qam", "bcc-3/4"), "the mode");

    bed.GetManager(0)->SetAttribute("DataMode",
                                    WifiModeValue(GetSchemeMode("rc", "qpsk", "bcc-1/2")));
    release::Schedule(MilliSeconds(1), send);
#ifdef CODED_OFDM_SANITIZE
    // ns-3 does not free an event that throws.
    const __lsan::ScopedDisabler leakAllowed;
#endif
    CHECK_REFUSES("DataMode=rc-qpsk-bcc-1/2: scheme pcc has no such mode", bed.Run(0.02));
}

CODED_OFDM_TEST("wifi-phy", "a mode above what Supported Rates can hold works in a BSS")
{
    NetworkOptions options = GetFixedRateNetwork("ofdm", "", "", 45);
    options.manager = "ideal";
    options.ladder = "bpsk:bcc-1/2,16qam:bcc-1/2,256qam:bcc-3/4,256qam:bcc-5/6";
    options.isInfrastructure = true;
    options.warmUpS = 0.3;
    const double expected = GetDcfMbps(20 + 4 * std::ceil((22 + 8 * 1536) / 320.0), 28);
    CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, expected, 0.02 * expected, "80 Mb/s");
}

CODED_OFDM_TEST("wifi-phy", "a gain at low SNR is not hidden by preamble detection")
{
    // Repetition needs 3 dB less than the 1.6 dB of BPSK at rate 1/2.
    for (const bool hasThreshold : {false, true})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 0);
        CodedOfdmHelper phy("rc");
        phy.SetRadio("ideal");

        if (hasThreshold)
        {
            phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel");
        }
        bed.Install(phy, 2);
        bed.Broadcast(0, 0.001, 100, 0.005);
        bed.Run(1);
        CHECK_NEAR(static_cast<double>(bed.receivedS[1].size()),
                   hasThreshold ? 0 : 100,
                   5,
                   hasThreshold);
    }
}

CODED_OFDM_TEST("wifi-phy", "a stock node defers to a scheme's frame")
{
    Testbed bed(3);
    bed.SetSnr(0, 1, 25);
    bed.SetSnr(1, 2, 25);
    CodedOfdmHelper coded("pcc");
    YansWifiPhyHelper stock;
    bed.Install(coded, 1);
    bed.Install(stock, 2);
    bed.Broadcast(0, 0.001);
    bed.Broadcast(1, 0.0012, 1, 0, 100);
    bed.Run(0.02);
    // At -69 dBm only the L-SIG holds it back: 1026 symbols of 3.2 us, then DIFS and its own 160
    // us.
    const double earliestS = 0.001 + 1e-6 * (20 + 1026 * 3.2 + 34 + 160);
    CHECK(bed.receivedS[1].empty(), "it cannot decode the frame");
    CHECK(bed.receivedS[2].size() == 1, "its own goes out");
    CHECK_NEAR(bed.receivedS[2].at(0), earliestS + 130e-6, 130e-6, "after the frame and a backoff");
}

CODED_OFDM_TEST("wifi-phy", "pcap records a scheme's frames with their rate")
{
    const std::string path = CreateTempDirFilename("pcc.pcap");
    {
        Testbed bed(2);
        CodedOfdmHelper phy("pcc");
        bed.SetMode(phy.GetMode("qpsk", "bcc-1/2"));
        bed.Install(phy, 2);
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(path, bed.devices.Get(0), false, true);
        bed.Broadcast(0, 0.001);
        bed.Run(0.01);
    }
    // Two pcap headers, then radiotap's header, timer and flags.
    std::ifstream file(path, std::ios::binary);
    file.seekg(24 + 16 + 8 + 8 + 1);
    CHECK(file.get() == 15, "7.5 Mb/s in units of 500 kb/s");
    CHECK(std::filesystem::file_size(path) > 1536, "the frame");
}

CODED_OFDM_TEST("wifi-phy", "what cannot work is refused, with the cause")
{
    CHECK_REFUSES("unknown name", CodedOfdmHelper("pcx"));
    CHECK_REFUSES("NAME:OPTION=VALUE", CodedOfdmHelper("hc:best"));
    CHECK_REFUSES("a whole number", CodedOfdmHelper("pc:upsampling=two"));
    CHECK_REFUSES("unknown name", CodedOfdmHelper("hc:spin=1"));
    CHECK_REFUSES("nowhere.csv", CodedOfdmHelper("pcc").SetFading("file:nowhere.csv"));
    CHECK_REFUSES("closed-form, table", CodedOfdmHelper("pcc").SetErrorModel("fast"));
    CHECK_REFUSES("out of range", CodedOfdmHelper("pcc").SetCfoResidual(NAN));
    CHECK_REFUSES("cannot carry it", CodedOfdmHelper("golay").GetMode("64qam", "none"));
    const auto install = [](const std::string& scheme,
                            const std::function<void(CodedOfdmHelper&, Testbed&)>& change) {
        Testbed bed(2);
        CodedOfdmHelper phy(scheme);
        change(phy, bed);
        bed.Install(phy, 1);
    };
    CHECK_REFUSES("802.11b is not OFDM", install("pcc", [](auto&, Testbed& bed) {
                      bed.wifi.SetStandard(WIFI_STANDARD_80211b);
                  }));
    CHECK_REFUSES("has no such option", install("pcc:rotation=30", [](auto&, auto&) {}));
    CHECK_REFUSES("MODULATION:FEC",
                  install("pcc", [](auto& phy, auto&) { phy.SetLadder("bpsk"); }));
    CHECK_REFUSES("control frames",
                  install("pcc", [](auto& phy, auto&) { phy.SetLadder("64qam:bcc-3/4"); }));
    CHECK_REFUSES("nowhere.csv",
                  install("pcc", [](auto& phy, auto&) { phy.SetTable("nowhere.csv"); }));
    CHECK_REFUSES("know neither scheme", install("rc", [](auto& phy, auto&) {
                      phy.SetErrorRateModel("ns3::NistErrorRateModel");
                  }));
}

} // namespace
} // namespace ns3::codedofdm::test

// SPDX-License-Identifier: GPL-2.0-only

// The schemes on 802.11g, n, ac and ax.

#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/ht-configuration.h"
#include "ns3/scheme-modes.h"
#include "ns3/wifi-remote-station-manager.h"

#include <algorithm>

namespace ns3::codedofdm::test
{
namespace
{

#if CODED_OFDM_NS3_MINOR <= 35

CODED_OFDM_TEST("wifi-ht", "this release refuses a scheme's MCSs, and says which has them")
{
    Testbed bed(1);
    bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
    CodedOfdmHelper phy("pcc");
    CHECK_REFUSES("ns-3.37 or later", bed.Install(phy, 1));
}

#else

/** From the standards. */
struct FrameFacts
{
    WifiStandard standard;
    const char* mcs; ///< QPSK at rate 3/4
    uint32_t widthMhz;
    double dataTones;
    double pairs; ///< of neighbouring tones that carry data, less those that hold a pilot pair
    double fftUs;
    double guardUs; ///< ns-3's default
};

const std::vector<FrameFacts> FRAME_FACTS{
    {WIFI_STANDARD_80211n, "HtMcs2", 20, 52, 26, 3.2, 0.8},
    {WIFI_STANDARD_80211n, "HtMcs2", 40, 108, 53, 3.2, 0.8},
    {WIFI_STANDARD_80211ac, "VhtMcs2", 80, 234, 116, 3.2, 0.8},
    {WIFI_STANDARD_80211ac, "VhtMcs2", 160, 468, 232, 3.2, 0.8},
    {WIFI_STANDARD_80211ax, "HeMcs2", 20, 234, 116, 12.8, 3.2},
    {WIFI_STANDARD_80211ax, "HeMcs2", 80, 980, 490, 12.8, 3.2}};

CODED_OFDM_TEST("wifi-ht", "the two lines work in a script that names no standard")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 45);
    bed.wifi = WifiHelper();
    CodedOfdmHelper phy("pcc");
    phy.SetFading("tgn-d");
    bed.Install(phy, 2);
    bed.Unicast(0, 1, 0.001, 20, 0.002);
    bed.Run(0.1);
    CHECK(bed.receivedS[1].size() == 20, bed.receivedS[1].size());
    const WifiMode mode = bed.frames[1].back().mode;
    CHECK(mode.GetUniqueName().find("pcc-HeMcs") == 0 && mode.GetMcsValue() > 4, mode);
}

CODED_OFDM_TEST(
    "wifi-ht",
    "frames and aggregates last as long as the scheme's symbols, behind the standard's preamble")
{
    for (const FrameFacts& facts : FRAME_FACTS)
    {
        const double symbolUs = facts.fftUs + facts.guardUs;
        // Points a symbol, its stride, and the last one's overhang.
        for (const auto& [scheme, points, strideUs, overhangUs] :
             {std::tuple{"ofdm", facts.dataTones, symbolUs, 0.0},
              {"hc", facts.dataTones, symbolUs, 0},
              {"rc", facts.dataTones / 2, symbolUs, 0},
              {"pc", facts.dataTones / 2, symbolUs, 0},
              {"pcc", facts.pairs, facts.fftUs, 0},
              {"overlap-pcc", facts.pairs, facts.fftUs / 2, facts.fftUs / 2}})
        {
            const std::string name = Concat(scheme, " ", facts.mcs, " ", facts.widthMhz);
            Testbed bed(2);
            bed.SetSnr(0, 1, 45);
            bed.wifi.SetStandard(facts.standard);
            bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                             "DataMode",
                                             StringValue(facts.mcs));
            CodedOfdmHelper phy(scheme);
            phy.SetErrorModel("waveform");
            release::SetChannelWidth(phy, facts.widthMhz);
            bed.Install(phy, 2);
            bed.Unicast(0, 1, 0.001, 8, 0, 333);
            bed.Unicast(0, 1, 0.02, 1, 0, 100);
            bed.Run(0.03);
            size_t most = 0;
            for (const Sent& frame : bed.sent[0])
            {
                if (!frame.header.IsData())
                {
                    CHECK(!FindSchemeLink(frame.txVector.GetMode()), "the standard's: ", name);
                    continue;
                }
                WifiTxVector stock = frame.txVector;
                stock.SetMode(WifiMode(facts.mcs));
                const double preambleUs =
                    1e6 * WifiPhy::CalculatePhyPreambleAndHeaderDuration(stock).GetSeconds();
                const double symbols = std::ceil((22 + 8 * frame.bytes) / (1.5 * points));
                CHECK_NEAR(frame.durationUs,
                           preambleUs + symbols * strideUs + overhangUs,
                           1e-3,
                           name);
                most = std::max(most, frame.mpdus);
            }
            CHECK(most > 4 && bed.receivedS[1].size() == 9 && bed.frames[1].size() == 9,
                  "each MPDU once: ",
                  name);
        }
    }
}

CODED_OFDM_TEST("wifi-ht",
                "on a clean link ofdm has the goodput of ns-3's PHY, and rc that of half the rate")
{
    for (const auto& [standard, widthMhz, bandGhz] : {std::tuple{"802.11g", 20, 2.4},
                                                      {"802.11n", 40, 2.4},
                                                      {"802.11ac", 80, 5},
                                                      {"802.11ax", 20, 5},
                                                      {"802.11ax", 160, 6}})
    {
        for (const bool isSpectrum : {false, true})
        {
            NetworkOptions options = GetFixedRateNetwork("stock", "qpsk", "bcc-1/2", 40);
            options.standard = standard;
            options.widthMhz = widthMhz;
            options.bandGhz = bandGhz;
            options.isSpectrum = isSpectrum;
            options.durationS = 0.3;
            const double own = RunSaturatedNetwork(options).goodputMbps;
            options.scheme = "ofdm";
            CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps,
                       own,
                       0.02 * own,
                       standard,
                       " ",
                       widthMhz);
            options.scheme = "rc";
            options.modulation = "16qam";
            CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps,
                       own,
                       0.03 * own,
                       standard,
                       " ",
                       widthMhz);
        }
    }
}

CODED_OFDM_TEST("wifi-ht", "each manager reaches 85% of the best fixed MCS")
{
    for (const auto& [scheme, standard] :
         {std::pair{"pcc", "802.11ax"}, {"rc", "802.11n"}, {"hc", "802.11ac"}})
    {
        NetworkOptions options = GetFixedRateNetwork(scheme, "", "", 14);
        options.standard = standard;
        options.isInfrastructure = true;
        options.isLdpc = false;
        options.warmUpS = 0.3;
        double best = 0;
        for (const auto& [modulation, fec] : {std::pair{"16qam", "bcc-1/2"},
                                              {"16qam", "bcc-3/4"},
                                              {"64qam", "bcc-2/3"},
                                              {"64qam", "bcc-3/4"}})
        {
            options.modulation = modulation;
            options.fec = fec;
            best = std::max(best, RunSaturatedNetwork(options).goodputMbps);
        }
        options.warmUpS.reset();

        for (const char* manager : {"ideal", "minstrel", "thompson", "effective-snr"})
        {
            options.manager = manager;
            // Ideal keeps a margin, and so may be one MCS down, which costs up to a quarter.
            const double least = options.manager == "ideal" ? 0.74 : 0.85;
            // Thompson sampling explores in spells of a tenth of a second. Minstrel-HT can settle
            // on a slower MCS for a whole run, with ns-3's own PHY too, so it gets a median.
            const bool isMinstrel = options.manager == "minstrel";
            options.durationS = isMinstrel ? 1 : 3;
            std::vector<double> shares;
            for (options.run = 1; options.run <= (isMinstrel ? 3 : 1); ++options.run)
            {
                shares.push_back(RunSaturatedNetwork(options).goodputMbps / best);
            }
            std::sort(shares.begin(), shares.end());
            const double share = shares[shares.size() / 2];
            CHECK(share > least && share < 1.05, scheme, " ", manager, ": ", share);
        }
    }
}

CODED_OFDM_TEST("wifi-ht", "on a selective channel the effective SNR picks better than the mean")
{
    NetworkOptions options = GetFixedRateNetwork("stock", "", "", 22);
    options.standard = "802.11n";
    options.errorModel = "fading";
    options.channel = "tgn-c";
    options.speed = 0.5;
    options.durationS = 2;
    options.manager = "ideal";
    const double mean = RunSaturatedNetwork(options).goodputMbps;
    options.manager = "effective-snr";
    const double effective = RunSaturatedNetwork(options).goodputMbps;
    CHECK(effective > 1.05 * mean, effective, " and ", mean);
}

CODED_OFDM_TEST("wifi-ht",
                "an MCS that a scheme lacks is refused by name, and stands in for no faster one")
{
    const WifiMode top = GetSchemeMcs("golay", WifiMode("HeMcs2"));
    CHECK(top.GetMcsValue() == 2 && top.GetModulationClass() == WIFI_MOD_CLASS_HE, top);
    CHECK_REFUSES("cannot carry it", GetSchemeMcs("golay", WifiMode("HeMcs7")));
    CHECK_REFUSES("an MCS of 802.11n", GetSchemeMcs("pcc", WifiMode("OfdmRate6Mbps")));
    CHECK(WifiMode("golay-HeMcs11").GetDataRate(20) == WifiMode("golay-HeMcs4").GetDataRate(20),
          "8PSK at 3/4");
    CHECK(WifiMode("pcc-VhtMcs9").GetDataRate(20) == WifiMode("pcc-VhtMcs8").GetDataRate(20),
          "none at 20 MHz");
    CHECK_NEAR(static_cast<double>(WifiMode("rc-VhtMcs9").GetDataRate(40)),
               90e6,
               8,
               "half of 180 Mb/s");
}

CODED_OFDM_TEST("wifi-ht",
                "802.11g carries a scheme beside its DSSS modes, with its signal extension")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    bed.wifi.SetStandard(WIFI_STANDARD_80211g);
    bed.wifi.SetRemoteStationManager("ns3::IdealWifiManager");
    CodedOfdmHelper phy("pcc");
    for (const char* type : {"ns3::ApWifiMac", "ns3::StaWifiMac"})
    {
        bed.mac.SetType(type);
        bed.Install(phy, 1);
    }
    bed.Unicast(1, 0, 0.3, 5, 0.02);
    bed.Run(0.5);
    CHECK(bed.receivedS[0].size() == 5, bed.receivedS[0].size());
    CHECK(bed.sent[0].at(0).txVector.GetModulationClass() == WIFI_MOD_CLASS_DSSS, "beacons");
    // 24 pairs of 256QAM at rate 5/6
    CHECK_NEAR(bed.sent[1].back().durationUs,
               20 + 3.2 * std::ceil((22 + 8 * 1536) / 160.0) + 6,
               1e-3,
               "data");
}

CODED_OFDM_TEST("wifi-ht", "a scheme's MCSs follow a switch of band and width")
{
    for (const char* manager : {"ns3::IdealWifiManager", "ns3::MinstrelHtWifiManager"})
    {
        Testbed bed(2);
        bed.SetSnr(0, 1, 45);
        bed.wifi.SetStandard(WIFI_STANDARD_80211ax);
        bed.wifi.SetRemoteStationManager(manager);
        CodedOfdmHelper phy("rc");
        phy.SetFading("tgn-b");
        bed.Install(phy, 2);
        bed.Run(0.001);
        for (uint32_t node = 0; node < 2; ++node)
        {
            release::Tune(*bed.GetPhy(node), 6, 20, WIFI_PHY_BAND_2_4GHZ);
        }
        bed.Unicast(0, 1, 0.01, 20, 0.01);
        bed.Run(0.3);
        CHECK(bed.receivedS[1].size() == 20, manager);
        const CodedOfdmFrameInfo& frame = bed.frames[1].back();
        CHECK(FindSchemeLink(frame.mode) && frame.subchannelSinrs.size() == 117,
              manager,
              " ",
              frame.mode);
    }
}

CODED_OFDM_TEST("wifi-ht", "a, n, ac and ax stations share a BSS, and ns-3's own joins plain OFDM")
{
    for (const char* scheme : {"pcc", "ofdm"})
    {
        Testbed bed(6);
        bed.wifi.SetRemoteStationManager("ns3::IdealWifiManager");
        CodedOfdmHelper ours(scheme);
        YansWifiPhyHelper theirs;
        release::SetChannelWidth(ours, 20);
        release::SetChannelWidth(theirs, 20);
        const std::vector standards{WIFI_STANDARD_80211ax,
                                    WIFI_STANDARD_80211a,
                                    WIFI_STANDARD_80211n,
                                    WIFI_STANDARD_80211ac,
                                    WIFI_STANDARD_80211ax,
                                    WIFI_STANDARD_80211ax};
        for (uint32_t node = 0; node < 6; ++node)
        {
            bed.wifi.SetStandard(standards[node]);
            bed.mac.SetType(node == 0 ? "ns3::ApWifiMac" : "ns3::StaWifiMac",
                            "QosSupported",
                            BooleanValue(true));
            bed.Install(node < 5 ? ours : theirs, 1);
            for (uint32_t other = 0; other < node; ++other)
            {
                bed.SetSnr(node, other, 40);
            }
        }
        const bool isPlain = scheme == std::string("ofdm");
        for (uint32_t node = 1; node < 6; ++node)
        {
            bed.Unicast(0, node, 0.5 + 0.05 * node, 5, 0.005);
            bed.Unicast(node, 0, 0.9 + 0.05 * node, 5, 0.005);
        }
        bed.Run(1.5);
        CHECK(bed.receivedS[0].size() == (isPlain ? 25 : 20),
              scheme,
              ": ",
              bed.receivedS[0].size());
        for (uint32_t node = 1; node < 6; ++node)
        {
            CHECK(bed.receivedS[node].size() == (node < 5 || isPlain ? 5 : 0),
                  scheme,
                  " to node ",
                  node);
        }
        for (const auto& [node, name] :
             {std::pair{1, "OfdmRate54"}, {2, "HtMcs7"}, {3, "VhtMcs8"}, {4, "HeMcs11"}})
        {
            const auto data = std::find_if(bed.sent[node].rbegin(),
                                           bed.sent[node].rend(),
                                           [](const Sent& frame) { return frame.header.IsData(); });
            const std::string wanted = (isPlain || node == 1 ? "" : "pcc-") + std::string(name);
            CHECK(data->txVector.GetMode().GetUniqueName().find(wanted) == 0,
                  data->txVector.GetMode());
        }
    }
}

CODED_OFDM_TEST("wifi-ht", "a node without the scheme defers for a scheme's whole frame")
{
    for (const FrameFacts& facts : FRAME_FACTS)
    {
        for (const bool isOurs : {false, true})
        {
            Testbed bed(2);
            bed.SetSnr(0, 1, 25); // below the threshold of energy detection
            bed.wifi.SetStandard(facts.standard);
            bed.SetMode(WifiMode(facts.mcs));
            CodedOfdmHelper sender("pcc");
            CodedOfdmHelper other("rc");
            YansWifiPhyHelper theirs;
            for (YansWifiPhyHelper* phy :
                 {static_cast<YansWifiPhyHelper*>(&sender), isOurs ? &other : &theirs})
            {
                release::SetChannelWidth(*phy, facts.widthMhz);
                bed.Install(*phy, 1);
            }
            bed.Broadcast(0, 0.001, 30, 0.01);
            bed.Broadcast(1, 0.00108, 30, 0.01, 100);
            bed.Run(0.4);
            double leastUs = HUGE_VAL;
            for (size_t i = 0; i < 30; ++i)
            {
                const Sent& first = bed.sent[0].at(i);
                leastUs =
                    std::min(leastUs,
                             1e6 * (bed.sent[1].at(i).startS - first.startS) - first.durationUs);
            }
            CHECK(bed.receivedS[1].empty(), "it cannot decode it");
            // AIFS, and at most two slots for the least of 30 backoffs
            CHECK_NEAR(leastUs, 43 + 9, 9.01, facts.mcs, " ", facts.widthMhz, " ", isOurs);
        }
    }
}

CODED_OFDM_TEST("wifi-ht", "data in a non-HT mode, which cannot carry the scheme, draws a warning")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 30);
    bed.wifi.SetStandard(WIFI_STANDARD_80211ax);
    bed.SetMode(WifiMode("OfdmRate48Mbps"));
    CodedOfdmHelper phy("hc-i");
    bed.Install(phy, 2);
    bed.Broadcast(0, 0.001);
    const std::string warnings = CaptureWarnings([&bed] { bed.Run(0.01); });
    CHECK(warnings.find("without scheme hc-i") != std::string::npos, warnings);
}

CODED_OFDM_TEST("wifi-ht", "A-MSDUs within A-MPDUs arrive, and a mode from GetMode() means its MCS")
{
    Testbed bed(2);
    bed.SetSnr(0, 1, 40);
    CodedOfdmHelper phy("pcc");
    bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
    bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                     "DataMode",
                                     WifiModeValue(phy.GetMode("64qam", "bcc-3/4")));
    bed.mac.SetType("ns3::AdhocWifiMac", "BE_MaxAmsduSize", UintegerValue(3839));
    bed.Install(phy, 2);
    bed.Unicast(0, 1, 0.001, 30, 0, 1000);
    bed.Run(0.05);
    CHECK(bed.receivedS[1].size() == 30 && bed.frames[1].size() == 10,
          bed.frames[1].size(),
          " MPDUs");
    CHECK(bed.frames[1].back().mode == WifiMode("pcc-VhtMcs6"), bed.frames[1].back().mode);
}

CODED_OFDM_TEST("wifi-ht",
                "a frame that says LDPC is judged as LDPC, whichever helper made the PHYs")
{
    // ns-3's tables lose one frame of MCS 3 in ten at 9.70 dB with BCC, and at 7.87 dB with LDPC.
    for (const std::string scheme : {"stock", "hc", ""})
    {
        for (const bool isLdpc : {false, true})
        {
            Testbed bed(2);
            bed.SetSnr(0, 1, 8.3);
            bed.wifi.SetStandard(WIFI_STANDARD_80211ac);
            bed.wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                             "DataMode",
                                             StringValue("VhtMcs3"));
            CodedOfdmHelper ours(scheme.empty() ? "stock" : scheme);
            YansWifiPhyHelper theirs;
            theirs.SetErrorRateModel("ns3::CodedOfdmErrorRateModel");
            theirs.DisablePreambleDetectionModel();
            YansWifiPhyHelper& phy = scheme.empty() ? theirs : ours;
            release::SetChannelWidth(phy, 20);
            bed.Install(phy, 2);
            for (uint32_t node = 0; node < 2; ++node)
            {
                DynamicCast<WifiNetDevice>(bed.devices.Get(node))
                    ->GetHtConfiguration()
                    ->SetAttribute("LdpcSupported", BooleanValue(isLdpc));
            }
            std::vector<CodedOfdmFrameInfo> frames;
            CollectFrames(bed.devices.Get(1), frames);
            bed.Unicast(0, 1, 0.001, 20, 0.01);
            bed.Run(0.2);
            CHECK(isLdpc ? GetMeanPer(frames) < 0.1 : GetMeanPer(frames) > 0.5,
                  scheme,
                  " ",
                  isLdpc,
                  ": ",
                  GetMeanPer(frames));
        }
    }
}

CODED_OFDM_TEST("wifi-ht", "dcm has half the rate of MCS 0, 1, 3 and 4, and no other on 802.11ax")
{
    for (const auto& [mcs, bitsPerTone] :
         {std::pair{"HeMcs0", 0.5}, {"HeMcs1", 1}, {"HeMcs3", 2}, {"HeMcs4", 3}})
    {
        // The standard's 58 data bits a symbol for MCS 0, of 58.5
        CHECK_NEAR(static_cast<double>(GetSchemeMcs("dcm", WifiMode(mcs)).GetDataRate(20)),
                   117 * bitsPerTone / 13.6e-6,
                   0.5 / 13.6e-6 + 8,
                   mcs);
    }
    CHECK_REFUSES("HeMcs2", GetSchemeMcs("dcm", WifiMode("HeMcs2")));
    NetworkOptions options = GetFixedRateNetwork("dcm", "16qam", "bcc-3/4", 30);
    options.standard = "802.11ax";
    const double fixed = RunSaturatedNetwork(options).goodputMbps;
    options.manager = "minstrel";
    options.warmUpS.reset();
    CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, fixed, 0.15 * fixed, "Minstrel-HT");
}

#endif

} // namespace
} // namespace ns3::codedofdm::test

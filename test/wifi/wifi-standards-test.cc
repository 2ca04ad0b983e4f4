// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-fixture.h"

#include "ns3/boolean.h"
#include "ns3/coded-ofdm-config.h"
#include "ns3/ht-configuration.h"
#include "ns3/ht-phy.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-tx-vector.h"

namespace ns3::codedofdm::test
{
namespace
{

struct StockCase
{
    const char* standard;
    uint32_t widthMhz;
    size_t dataTones; ///< from the standard
};

const std::vector<StockCase> STOCK_CASES
{
    {"802.11a", 20, 48}, {"802.11p", 10, 48}, {"802.11p", 5, 48}, {"802.11n", 20, 52},
        {"802.11n", 40, 108}, {"802.11ac", 20, 52}, {"802.11ac", 40, 108}, {"802.11ac", 80, 234},
        {"802.11ac", 160, 468}, {"802.11ax", 20, 234}, {"802.11ax", 40, 468}, {"802.11ax", 80, 980},
        {"802.11ax", 160, 1960},
#if CODED_OFDM_NS3_MINOR >= 38
        {"802.11be", 20, 234}, {"802.11be", 160, 1960},
#endif
};

CODED_OFDM_TEST("wifi-standards",
                "every stock PHY and width fades, and on a clean link keeps ns-3's goodput")
{
    for (const StockCase& stock : STOCK_CASES)
    {
        for (const bool isSpectrum : {false, true})
        {
            const std::string name =
                Concat(stock.standard, " ", stock.widthMhz, isSpectrum ? " spectrum" : " yans");
            NetworkOptions options = GetFixedRateNetwork("stock", "16qam", "bcc-1/2", 45);
            options.standard = stock.standard;
            options.widthMhz = stock.widthMhz;
            options.durationS = 0.04;
            const NetworkResult plain = RunSaturatedNetwork(options);
            options.isSpectrum = isSpectrum;
            options.errorModel = "fading";
            options.channel = "tgn-d";
            std::vector<CodedOfdmFrameInfo> frames;
            const NetworkResult faded =
                RunSaturatedNetwork(options, [&frames](const NetDeviceContainer& devices) {
                    CollectFrames(devices.Get(0), frames);
                });
            CHECK(plain.packets > 10 && faded.packets == plain.packets,
                  name,
                  ": ",
                  faded.packets,
                  " and ",
                  plain.packets);
            CHECK(faded.receptions == faded.transmissions && frames.size() >= faded.packets,
                  name,
                  ": a report for each MPDU");
            const auto& sinrs = frames.at(5).subchannelSinrs;
            CHECK(sinrs.size() == stock.dataTones, name);
            CHECK(*std::max_element(sinrs.begin(), sinrs.end()) >
                      1.2 * *std::min_element(sinrs.begin(), sinrs.end()),
                  name);
        }
    }
}

CODED_OFDM_TEST("wifi-standards",
                "each MPDU of an A-MPDU is judged by itself, as ns-3's tables judge it")
{
    NetworkOptions options = GetFixedRateNetwork("stock", "16qam", "bcc-1/2", 9.7);
    options.standard = "802.11ac";
    options.widthMhz = 40;
    options.errorModel = "fading";
    options.radio = "ideal";
    options.durationS = 0.5;
    std::vector<CodedOfdmFrameInfo> frames;
    const NetworkResult result =
        RunSaturatedNetwork(options, [&frames](const NetDeviceContainer& devices) {
            CollectFrames(devices.Get(0), frames);
        });
    CHECK_NEAR(GetMeanPer(frames), 0.09, 0.06, "ns-3's 10% point, to 0.3 dB");
    CHECK_NEAR(1 - static_cast<double>(result.receptions) /
                       static_cast<double>(result.transmissions),
               GetMeanPer(frames),
               0.02,
               "counted");
    CHECK(result.goodputMbps > 35, "aggregated: ", result.goodputMbps);
}

CODED_OFDM_TEST("wifi-standards", "the schemes run on 802.11p and on the spectrum PHY")
{
    NetworkOptions options = GetFixedRateNetwork("pcc", "64qam", "bcc-3/4", 50);
    options.errorModel = "fading";
    options.isSpectrum = true;
    CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, 22.14, 0.3, "802.11a");
    options.standard = "802.11p";
    // AIFS 58 us, 7.5 slots of 13 us, 114 symbols of 6.4 us, SIFS, and an ACK of 3 symbols.
    const double expected = 8 * 1472 / (58 + 97.5 + 40 + 114 * 6.4 + 32 + 40 + 3 * 6.4);
    CHECK_NEAR(RunSaturatedNetwork(options).goodputMbps, expected, 0.02 * expected, "802.11p");
}

#if CODED_OFDM_NS3_MINOR >= 38
CODED_OFDM_TEST("wifi-eht", "on 802.11be ofdm has ns-3's goodput, and a scheme its own")
{
    const auto run = [](const char* scheme, const char* modulation) {
        NetworkOptions options = GetFixedRateNetwork(scheme, modulation, "ldpc-3/4", 60);
        options.standard = "802.11be";
        options.errorModel = "waveform";
        options.durationS = 0.1;
        return RunSaturatedNetwork(options).goodputMbps;
    };
    const double stock = run("stock", "4096qam");
    // MCS 12 is 154.9 Mb/s.
    CHECK(stock > 110 && stock < 154.9, stock);
    CHECK_NEAR(run("ofdm", "4096qam"), stock, 0.02 * stock, "ofdm");
    // Half the tones, in symbols of 12.8 microseconds and not 13.6.
    CHECK_NEAR(run("pcc", "4096qam") / stock, 0.5 * 13.6 / 12.8, 0.05, "pcc");
}

#elif CODED_OFDM_NS3_MINOR == 37
CODED_OFDM_TEST("wifi-eht", "802.11be devices send HE frames, and an EHT mode is refused")
{
    for (const char* scheme : {"stock", "ofdm", "pcc"})
    {
        for (const std::string manager : {"Ideal", "MinstrelHt", "ConstantRate"})
        {
            Testbed bed(2);
            bed.SetSnr(0, 1, 60);
            bed.wifi.SetStandard(WIFI_STANDARD_80211be);
            bed.wifi.SetRemoteStationManager("ns3::" + manager + "WifiManager");
            CodedOfdmHelper phy(scheme);
            phy.SetErrorModel("table");
            bed.mac.SetType("ns3::ApWifiMac");
            bed.Install(phy, 1);
            bed.mac.SetType("ns3::StaWifiMac");
            bed.Install(phy, 1);
            if (manager == "ConstantRate")
            {
                bed.GetManager(0)->SetAttribute("DataMode", StringValue("EhtMcs3"));
                CHECK_REFUSES("DataMode=EhtMcs3", bed.Run(0.001));
                continue;
            }
            bed.Unicast(0, 1, 0.3, 20, 0.005);
            bed.Run(0.5);
            CHECK(bed.receivedS[1].size() >= 20 &&
                      std::any_of(bed.sent[0].begin(),
                                  bed.sent[0].end(),
                                  [](const Sent& frame) {
                                      return frame.txVector.GetModulationClass() ==
                                             WIFI_MOD_CLASS_HE;
                                  }),
                  scheme,
                  " ",
                  manager);
        }
    }
}
#endif

} // namespace
} // namespace ns3::codedofdm::test

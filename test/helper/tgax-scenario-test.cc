// SPDX-License-Identifier: GPL-2.0-only

#include "../coded-ofdm-test.h"

#include "ns3/coded-ofdm-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/string.h"
#include "ns3/tgax-scenario-helper.h"

#include <set>

namespace ns3::codedofdm::test
{
namespace
{

WifiHelper
MakeLegacyWifi()
{
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate12Mbps"));
    return wifi;
}

CODED_OFDM_TEST("tgax", "the loss between the nodes is TGax's formula, with 5 dB of shadowing")
{
    for (const bool isFlats : {true, false})
    {
        TgaxScenarioHelper scenario(isFlats ? "residential" : "enterprise",
                                    isFlats ? 50 : 8,
                                    isFlats ? 1 : 9);
        scenario.SetChannels(20, WIFI_PHY_BAND_5GHZ, 1);
        YansWifiPhyHelper phy;
        WifiHelper wifi = MakeLegacyWifi();
        PointerValue loss;
        scenario.Install(wifi, phy).Get(0)->GetChannel()->GetAttribute("PropagationLossModel",
                                                                       loss);
        const NodeContainer nodes = scenario.GetNodes();
        std::array<double, 3> sums{};
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            for (uint32_t j = 0; j < i; ++j)
            {
                const auto a = nodes.Get(i)->GetObject<MobilityModel>();
                const auto b = nodes.Get(j)->GetObject<MobilityModel>();
                const auto count = [](double from, double to, double size) {
                    return std::abs(std::floor(from / size) - std::floor(to / size));
                };
                const double roomM = isFlats ? 10 : 20;
                const double walls = count(a->GetPosition().x, b->GetPosition().x, roomM) +
                                     count(a->GetPosition().y, b->GetPosition().y, roomM);
                const double floors =
                    isFlats ? count(a->GetPosition().z, b->GetPosition().z, 3) : 0;
                const double metres = std::max(a->GetDistanceFrom(b), 1.0);
                const double expectedDb =
                    40.05 + 20 * std::log10(5.18 / 2.4 * std::min(metres, roomM / 2)) +
                    35 * std::log10(std::max(2 * metres / roomM, 1.0)) +
                    18.3 * std::pow(floors, (floors + 2) / (floors + 1) - 0.46) +
                    (isFlats ? 5 : 7) * walls;
                const double lossDb = -loss.Get<PropagationLossModel>()->CalcRxPower(0, a, b);
                CHECK_NEAR(-loss.Get<PropagationLossModel>()->CalcRxPower(0, b, a),
                           lossDb,
                           1e-9,
                           "reciprocal");
                sums = {sums[0] + 1,
                        sums[1] + lossDb - expectedDb,
                        sums[2] + std::pow(lossDb - expectedDb, 2)};
            }
        }
        // About 5,000 pairs, so three standard errors are 0.2 dB.
        CHECK_NEAR(sums[1] / sums[0], 0, 0.22, "the mean");
        CHECK_NEAR(std::sqrt(sums[2] / sums[0]), 5, 0.16, "the deviation");
        Simulator::Destroy();
    }
}

CODED_OFDM_TEST("tgax", "a flat alone has DCF's goodput, and the delay of its queue")
{
    RngSeedManager::SetRun(1);
    TgaxScenarioHelper scenario("residential", 1, 2);
    scenario.SetChannels(20);
    CodedOfdmHelper phy("ofdm");
    WifiHelper wifi = MakeLegacyWifi();
    scenario.Install(wifi, phy);
    scenario.AddTraffic("udp-down", 0, 1472);
    const auto flows = scenario.Measure(Seconds(1));
    // DIFS, 7.5 slots, 1048 microseconds of frame, SIFS and 32 of ACK.
    constexpr double EXCHANGE_US = 34 + 67.5 + 1048 + 16 + 32;
    CHECK(flows.size() == 2, flows.size());
    for (const TgaxFlow& flow : flows)
    {
        CHECK_NEAR(flow.goodputMbps, 8 * 1472 / EXCHANGE_US / 2, 0.06, "half each");
        CHECK_NEAR(flow.delaysMs[0], 4e-3 * EXCHANGE_US, 0.15, "four packets wait");
        CHECK(flow.frames.transmissions > 400 &&
                  flow.frames.receptions == flow.frames.transmissions,
              flow.frames.receptions);
    }
    Simulator::Stop();
    Simulator::Destroy();
}

CODED_OFDM_TEST("tgax", "a light load arrives whole, as UDP and as TCP, both ways")
{
    for (const char* traffic : {"udp-both", "tcp-both"})
    {
        RngSeedManager::SetRun(1);
        TgaxScenarioHelper scenario("enterprise", 1, 4);
        scenario.SetChannels(20);
        CodedOfdmSpectrumHelper phy("pcc");
        phy.SetErrorModel("table");
        WifiHelper wifi = MakeLegacyWifi();
        scenario.Install(wifi, phy);
        scenario.AddTraffic(traffic, 0.6);
        std::set<uint32_t> channels;
        const auto flows = scenario.Measure(Seconds(1), Seconds(0.3));
        for (const TgaxFlow& flow : flows)
        {
            CHECK_NEAR(flow.goodputMbps, 0.6, 0.025, traffic);
            channels.insert(flow.channelNumber);
        }
        CHECK(flows.size() == 8 && channels.size() == 4, flows.size());
        Simulator::Destroy();
    }
}

CODED_OFDM_TEST("tgax", "what the scenario cannot have is refused")
{
    CHECK_REFUSES("residential", TgaxScenarioHelper("castle", 1, 1));
    CHECK_REFUSES("1 to 8", TgaxScenarioHelper("enterprise", 9, 1));
    CHECK_REFUSES("stations=0", TgaxScenarioHelper("enterprise", 8, 0));
    TgaxScenarioHelper scenario("residential", 1, 1);
    CHECK_REFUSES("up to 2", scenario.SetChannels(160, WIFI_PHY_BAND_5GHZ, 3));
    CHECK_REFUSES("width=30", scenario.SetChannels(30));
    CHECK_REFUSES("udp-up", scenario.AddTraffic("quic"));
    CHECK_REFUSES("after Install()", scenario.AddTraffic("udp"));
    CHECK_REFUSES("after AddTraffic()", scenario.Measure(Seconds(1)));
    Simulator::Destroy();
}

} // namespace
} // namespace ns3::codedofdm::test

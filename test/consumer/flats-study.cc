// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-ofdm-helper.h"
#include "ns3/simulator.h"
#include "ns3/tgax-scenario-helper.h"

#include <iostream>

using namespace ns3;

int
main()
{
    TgaxScenarioHelper scenario("residential", 4, 2); // four flats, with two stations each
    scenario.SetChannels(20);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211ax);
    CodedOfdmHelper phy("dcm");
    phy.SetFading("tgn-d");
    scenario.Install(wifi, phy);

    scenario.AddTraffic("udp-up", 1); // Mb/s from each station
    for (const TgaxFlow& flow : scenario.Measure(Seconds(0.5)))
    {
        std::cout << flow.room << ' ' << flow.goodputMbps << ' ' << flow.delaysMs[1] << '\n';
    }
    Simulator::Destroy();
}

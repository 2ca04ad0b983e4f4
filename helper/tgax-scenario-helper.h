// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TGAX_SCENARIO_HELPER_H
#define CODED_OFDM_TGAX_SCENARIO_HELPER_H

#include "ns3/building.h"
#include "ns3/frame-counter.h"
#include "ns3/node-container.h"
#include "ns3/wifi-helper.h"

#include <array>
#include <memory>

namespace ns3
{

/** What one flow between a station and its access point got. */
struct TgaxFlow
{
    uint32_t room;
    uint32_t stationNodeId;
    bool isUplink;
    uint32_t channelNumber;
    Vector station;
    Vector accessPoint;
    double goodputMbps;
    /** The 50th, 95th and 99th percentile of its IP packets' delays; NaN where none arrived. */
    std::array<double, 3> delaysMs;
    codedofdm::FrameCounts frames; ///< all the data from its sender to its receiver
};

/**
 * The residential and the enterprise scenario of IEEE 802.11-14/0980r16: a building, its nodes,
 * their path loss and channels, and traffic. The places, the channels and the shadowing follow from
 * ns-3's seed and run alone, so every PHY meets the same ones. Keep it until the simulation has
 * ended.
 */
class TgaxScenarioHelper
{
  public:
    /**
     * Makes the building and the nodes.
     * \param layout "residential": up to 100 flats of 10 x 10 m, 20 on a floor, with one access
     * point each; or "enterprise": up to 8 offices of 20 x 20 m, with four \param stations in each
     * room
     */
    TgaxScenarioHelper(const std::string& layout, uint32_t rooms, uint32_t stations);
    ~TgaxScenarioHelper();
    TgaxScenarioHelper(const TgaxScenarioHelper&) = delete;
    TgaxScenarioHelper& operator=(const TgaxScenarioHelper&) = delete;

    /**
     * By default 80 MHz at 5 GHz. A flat takes one of the channels at random, and an office's
     * access points take them in turn. \param count 0 for three in flats and four in offices, as
     * far as the band has them
     */
    void SetChannels(uint32_t widthMhz, WifiPhyBand band = WIFI_PHY_BAND_5GHZ, uint32_t count = 0);

    /**
     * Gives the PHY helpers their ns-3 channel, and installs the devices and IP.
     * \param phy a Yans or a Spectrum helper: ns-3's, or this module's
     * \param stationPhy one of the same kind, where the stations differ from the access points
     * \return the access points' devices, then the stations'
     */
    NetDeviceContainer Install(WifiHelper& wifi,
                               WifiPhyHelper& phy,
                               WifiPhyHelper* stationPhy = nullptr);

    /**
     * After Install(), gives each station a flow, which starts when the station has joined.
     * \param traffic "udp" or "tcp", from the access point, or with "-down", "-up" or "-both" after
     * it \param mbps what each flow offers; 0 for as much as it can send
     */
    void AddTraffic(const std::string& traffic, double mbps = 0, uint32_t payloadBytes = 1448);

    /** Runs the simulator until the stations have joined, then for the warm-up, and then for the
     * time that counts. */
    std::vector<TgaxFlow> Measure(const Time& duration, const Time& warmUp = MilliSeconds(50));

    Ptr<Building> GetBuilding() const;

    /** The access points, then the stations. */
    NodeContainer GetNodes() const;

    static std::vector<std::string> GetLayoutNames();
    static std::vector<std::string> GetTrafficNames();

  private:
    struct State;
    std::unique_ptr<State> m_state;
};

} // namespace ns3

#endif // CODED_OFDM_TGAX_SCENARIO_HELPER_H

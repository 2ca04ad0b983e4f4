// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SATURATED_NETWORK_H
#define CODED_OFDM_SATURATED_NETWORK_H

#include "ns3/coded-ofdm-helper.h"
#include "ns3/error-curve.h"
#include "ns3/frame-counter.h"
#include "ns3/link-spec.h"
#include "ns3/net-device-container.h"

#include <array>
#include <memory>
#include <optional>

namespace ns3::codedofdm
{

class LinkStore;

std::shared_ptr<LinkStore> MakeLinkStore();

/** Stations on a circle that each send as much UDP as they can to a node at its centre. */
struct NetworkOptions
{
    /** With "stock" and a method on mean SNR, it is ns-3's PHY and ns-3's error model. */
    std::string scheme{"ofdm"};
    std::string errorModel{"fading"};
    std::string channel{"awgn"};
    double kFactor{0};
    std::string table;
    std::string standard{"802.11a"};
    uint32_t widthMhz{0}; ///< 0 for 20, or for 10 on 802.11p
    bool isSpectrum{false};
    bool isInfrastructure{false};

    std::string manager{"ideal"};
    std::string modulation{"qpsk"}; ///< of the constant manager
    std::string fec{"bcc-1/2"};
    std::string ladder;

    uint32_t stations{1};
    double distanceM{1};
    std::optional<double> snrDb; ///< the mean of every link, in place of the path loss
    std::optional<double> speed; ///< m/s, that gives the fading its Doppler; unset for still nodes
    double driftSpeed{0};        ///< m/s, of all the nodes together
    double cfoPpm{0};            ///< of every station, against the centre
    std::optional<double> cfoResidual;

    uint32_t payloadBytes{1472};
    double durationS{1};
    /** Not counted, after every station has joined; by default, what the manager needs. */
    std::optional<double> warmUpS;
    bool waitsForStations{true}; ///< false to start the warm-up at time zero
    uint32_t seed{1};
    uint64_t run{1};

    double bandGhz{0};   ///< 2.4, 5 or 6; 0 for 5, or for 2.4 on 802.11g
    uint32_t guardNs{0}; ///< of 802.11n, ac and ax; 0 for 800
    /** For their data frames. By default from 802.11ac on, or as the constant manager's `fec` says.
     */
    std::optional<bool> isLdpc;
    /** As CodedOfdmHelper::SetRadio() takes it; empty for the default. A `cfoPpm` takes the place
     * of the preset's tolerance. */
    std::string radio;
    /** A rule in place of the radio's. The amplifier stays the same, so the power changes with it.
     */
    std::string backoff;
    /** A like link on the next channel, whose sender the centre alone hears, by this much louder
     * than a station. */
    std::optional<double> neighbourDb;
    std::string pathLoss{"log-distance"}; ///< ns-3's, or a TGn model's, such as tgn-d
    bool hasShadowing{true};              ///< of a TGn model
    uint32_t txAntennas{1};               ///< of each station
    uint32_t rxAntennas{1};               ///< of the centre
    uint32_t streams{1};                  ///< the most
    std::string correlation{"0"};
    std::string interference{"subcarrier"};
    /** Where set, runs share the links that they set up, which saves time and changes nothing. */
    std::shared_ptr<LinkStore> links;

    /** True for the error models that follow each pair's channel in time. */
    bool IsPerLink() const
    {
        return errorModel == "fading" || errorModel == "waveform";
    }

    /** These two with the default filled in. */
    std::string GetRadio() const;
    bool UsesLdpc() const;
    /** What `backoff` adds to the power of every mode. */
    double GetExtraPowerDb() const;
};

/** Its counts are of the frames to the centre. */
struct NetworkResult : FrameCounts
{
    double snrDb; ///< the mean, between a station and the centre
    double goodputMbps;
    std::array<double, 10> sliceMbps; ///< of each tenth of the duration
    uint64_t packets;
    double totalDelayS; ///< of those packets, from socket to socket
    AuditCount audit;   ///< at the centre, the warm-up included
};

std::vector<std::string> GetStandardNames();
std::vector<std::string> GetManagerNames();

/** The links that the manager chooses from, slowest first, with the radio and the channel. */
std::vector<LinkOptions> ListLinks(const NetworkOptions& options);

/** Refuses, at little cost, a scheme that lacks the standard, the mode or the method. */
void CheckScheme(const NetworkOptions& options);

/**
 * Runs the simulator from start to end.
 * \param beforeRun given the devices, the centre's first, when everything is in place
 */
NetworkResult RunSaturatedNetwork(
    const NetworkOptions& options,
    const std::function<void(const NetDeviceContainer&)>& beforeRun = {});

/** Refuses what cannot work, and makes what later runs and forks share.
 */
void PrepareSaturatedNetwork(NetworkOptions options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SATURATED_NETWORK_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_END_IMPL_H
#define CODED_OFDM_PAIR_END_IMPL_H

#include "../ns3-releases-impl.h"
#include "pair-draws-impl.h"
#include "shared-air-impl.h"
#include "speed-history-impl.h"

#include "ns3/node.h"

namespace ns3
{

/** A node, as one end of the pairs that fade. */
struct PairFadingLossModel::End
{
    /** A pair's process follows from its ids, so all that it keeps is its clock and last answer. */
    struct Pair
    {
        codedofdm::PairOdometer odometer;
        const codedofdm::PairBand* band{nullptr}; ///< null before the first answer
        double cycles{0};
        double gain{0};
        uint64_t draw{0};
    };

    End(MobilityModel* place, uint32_t key, size_t turn)
        : mobility(place),
          node(place->GetObject<Node>()),
          id(node ? node->GetId() : key),
          index(turn),
          speeds(place)
    {
    }

    /** The frame that the node is sending on this model's channel, or last sent; null if none. */
    const codedofdm::Transmission* FindFrame() const
    {
        const codedofdm::Transmission* frame = nullptr;
        for (const codedofdm::Radio* radio : radios)
        {
            frame = radio->last && (!frame || radio->last->start > frame->start) ? &*radio->last
                                                                                 : frame;
        }
        return frame;
    }

    uint32_t GetAntennas() const
    {
        uint32_t most = 1;
        for (const codedofdm::Radio* radio : radios)
        {
            most = std::max(most, radio->GetAntennas());
        }
        return most;
    }

    /** The width and the centre of its widest Wi-Fi channel that holds the carrier; else zeros. */
    std::pair<double, double> FindChannelHz(double carrierHz) const
    {
        std::pair<double, double> widest;
        for (const codedofdm::Radio* radio : radios)
        {
            const std::pair own{1e6 * codedofdm::release::GetWidthMhz(*radio->phy),
                                1e6 * radio->phy->GetFrequency()};
            widest =
                2 * std::abs(own.second - carrierHz) < own.first ? std::max(widest, own) : widest;
        }
        return widest;
    }

    bool HasSentTo(const End& other) const
    {
        return other.index < pairs.size() && pairs[other.index].band != nullptr;
    }

    MobilityModel* mobility; ///< which `speeds` holds
    Ptr<Node> node;
    uint32_t devicesSeen{0};
    std::vector<const codedofdm::Radio*> radios;
    uint32_t id;
    size_t index;
    codedofdm::SpeedHistory speeds;
    /** By the receiver's index, so that a frame reads its sender's in turn. */
    std::vector<Pair> pairs;
};

} // namespace ns3

#endif // CODED_OFDM_PAIR_END_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TGAX_LAYOUT_IMPL_H
#define CODED_OFDM_TGAX_LAYOUT_IMPL_H

#include "ns3/building.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

#include <vector>

namespace ns3::codedofdm
{

/** The rooms of a TGax scenario, and the nodes in them. */
struct TgaxLayout
{
    TgaxLayout(const std::string& name, uint32_t rooms, uint32_t stations);

    static std::vector<std::string> GetNames();

    /** The path loss, with walls, floors and shadowing. */
    Ptr<PropagationLossModel> MakeLoss() const;

    /** Of so many, for each access point. */
    std::vector<size_t> ChooseChannels(size_t count) const;

    struct Kind;
    const Kind& kind;
    Ptr<Building> building;
    NodeContainer accessPoints;
    NodeContainer stations;
    std::vector<uint32_t> served; ///< each station's access point
    uint32_t stationsARoom;
    uint32_t usualChannels;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TGAX_LAYOUT_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MAC_BRIDGE_IMPL_H
#define CODED_OFDM_MAC_BRIDGE_IMPL_H

#include "mode/phy-modes-impl.h"
#include "ns3-releases-impl.h"

namespace ns3
{
struct WifiProtection;
}

namespace ns3::codedofdm
{

/**
 * Keeps the stock MAC above a PHY to that PHY's modes. Scripts and ns-3 itself name stock modes at
 * any time, and each must become the scheme's before the MAC works out an airtime from it.
 */
class MacBridge
{
  public:
    MacBridge(WifiPhy& phy, const PhyModes& modes);

    /**
     * As the simulation starts, and whenever the PHY's modes change after that.
     * \param hasNewModes they are not those that the rate manager was set up with
     */
    void Connect(bool hasNewModes);
    /** The MAC has chosen a mode for this MPDU, and done nothing with it yet. */
    void OnFrame(const release::MacLink& link,
                 const release::Mpdu& mpdu,
                 WifiTxParameters& parameters) const;
    /** Likewise for the RTS or CTS that goes before it. */
    void OnProtection(const release::MacLink& link,
                      const release::Mpdu& mpdu,
                      const WifiTxVector& data,
                      WifiProtection& protection) const;
    /** The MAC may have learnt a peer's rates from this frame. */
    void OnReception(const WifiPpdu& ppdu) const;

  private:
    void MapAttributes(WifiRemoteStationManager& manager) const;
    void MapBasicModes(const release::MacLink& link) const;
    void MapMcsList(WifiRemoteStationManager& manager, Mac48Address station) const;
    /** True when it changed the TXVECTOR. */
    bool MapVector(WifiTxVector& txVector, bool isControl) const;
    void WarnOfUnfitFrame(const release::Mpdu& mpdu, const WifiTxVector& txVector) const;

    WifiPhy& m_phy;
    const PhyModes& m_modes;
    std::vector<release::Mac*> m_macs; ///< which own the PHY
};

/** A PHY that has a bridge. */
class BridgedPhy
{
  public:
    virtual ~BridgedPhy() = default;
    virtual const MacBridge& GetBridge() const = 0;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MAC_BRIDGE_IMPL_H

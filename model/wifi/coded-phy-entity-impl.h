// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CODED_PHY_ENTITY_IMPL_H
#define CODED_OFDM_CODED_PHY_ENTITY_IMPL_H

#include "mode/phy-modes-impl.h"
#include "ns3-releases-impl.h"

namespace ns3::codedofdm
{

/** Makes ns-3 charge each scheme's modes their own symbols. Its own modes keep their airtime. */
void InstallSchemeAirtime();

/** The PHY, as its entities see it. */
class EntityOwner
{
  public:
    virtual ~EntityOwner() = default;
    virtual const PhyModes& GetModes() const = 0;
    /** A frame is about to be sent. */
    virtual void OnTransmission(const WifiPsdu& psdu, const WifiTxVector& txVector) = 0;
    /** ns-3 has made this spectrum for it, on a Spectrum channel. */
    virtual void OnSpectrum(SpectrumValue& psd,
                            double powerW,
                            const Ptr<const WifiPpdu>& ppdu,
                            const WifiTxVector& txVector) = 0;
    /** The MAC has seen a frame, whether it was decoded or not. */
    virtual void OnReception(const WifiPpdu& ppdu) = 0;
};

/** A stock entity that sends and receives a scheme's Data field behind its own preamble. */
class SchemeEntity
{
  public:
    virtual ~SchemeEntity() = default;
    /** Lists the owner's modes of its class. */
    virtual void TakeModes() = 0;
};

/** Null for a class of frames that stays ns-3's. */
release::EntityPointer CreateSchemeEntity(WifiModulationClass modulationClass,
                                          uint32_t widthMhz,
                                          EntityOwner& owner);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CODED_PHY_ENTITY_IMPL_H

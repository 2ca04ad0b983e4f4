// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_RADIATOR_IMPL_H
#define CODED_OFDM_FRAME_RADIATOR_IMPL_H

#include "ns3-releases-impl.h"

#include "ns3/radiated-spectrum.h"
#include "ns3/spectrum-value.h"

namespace ns3::codedofdm
{

/** True for "own", and false for "mask". */
bool IsOwnSpectrum(const std::string& name, bool isOnSpectrumChannel);

/** Puts each frame's own spectrum on a Spectrum channel, in place of ns-3's mask. */
class FrameRadiator
{
  public:
    explicit FrameRadiator(WifiPhy& phy)
        : m_phy(phy)
    {
    }

    /**
     * Gives a frame that is about to be sent the spectrum of its Data field. ns-3 has one spectrum
     * for a whole frame, so what the preamble leaks beyond that, outside the frame's channel, is
     * sent here as a signal of its own. A multi-user or punctured frame is left as it is.
     * \param transmitter the PHY's filter and amplifier, from SharedAir::Keep()
     */
    void Radiate(SpectrumValue& psd,
                 double powerW,
                 const Ptr<const WifiPpdu>& ppdu,
                 const WifiTxVector& txVector,
                 const OptionValues* transmitter);

  private:
    const RadiatedSpectrum& GetSpectrum(const WifiTxVector& txVector,
                                        uint32_t widthMhz,
                                        const OptionValues* transmitter);

    WifiPhy& m_phy;
    /** By mode, width, guard interval and transmitter. */
    std::map<std::tuple<uint32_t, uint32_t, uint32_t, const OptionValues*>, const RadiatedSpectrum*>
        m_spectra;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_RADIATOR_IMPL_H

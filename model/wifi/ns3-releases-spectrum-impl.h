// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H
#define CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H

// What differs between the ns-3 releases in sending on a Spectrum channel.

#include "ns3/coded-ofdm-config.h"
#include "ns3/spectrum-value.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-spectrum-signal-parameters.h"

namespace ns3::codedofdm::release
{

/** These releases' spectrum channel asks no loss model about two nodes in one place. */
constexpr bool SKIPS_LOSS_IN_ONE_PLACE = CODED_OFDM_NS3_MINOR >= 43;

/** A Wi-Fi PHY sends only Wi-Fi signals. Each receiver gets a copy, which here is not one. */
struct PlainEnergy : WifiSpectrumSignalParameters
{
#if CODED_OFDM_NS3_MINOR <= 35
    Ptr<SpectrumSignalParameters> Copy() override
#else
    Ptr<SpectrumSignalParameters> Copy() const override
#endif
    {
        return Create<SpectrumSignalParameters>(*this);
    }
};

/** An OFDM entity that may change ns-3's spectrum of a frame, just before the frame is sent. */
template <typename StockEntity>
class ShapingEntity : public StockEntity
{
  public:
    using StockEntity::StockEntity;

  private:
    virtual void Shape(SpectrumValue& psd,
                       double powerW,
                       const Ptr<const WifiPpdu>& ppdu,
                       const WifiTxVector& txVector) const = 0;

#if CODED_OFDM_NS3_MINOR == 37
    Ptr<SpectrumValue> GetTxPowerSpectralDensity(double powerW,
                                                 Ptr<const WifiPpdu> ppdu,
                                                 const WifiTxVector& txVector) const override
    {
        const auto psd = StockEntity::GetTxPowerSpectralDensity(powerW, ppdu, txVector);
#else
    Ptr<SpectrumValue> GetTxPowerSpectralDensity(double powerW,
                                                 Ptr<const WifiPpdu> ppdu) const override
    {
        const auto psd = StockEntity::GetTxPowerSpectralDensity(powerW, ppdu);
        const WifiTxVector& txVector = ppdu->GetTxVector();
#endif
        Shape(*psd, powerW, ppdu, txVector);
        return psd;
    }
};

} // namespace ns3::codedofdm::release

#endif // CODED_OFDM_NS3_RELEASES_SPECTRUM_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#include "frame-radiator-impl.h"
#include "mode/mode-registry-impl.h"
#include "ns3-releases-spectrum-impl.h"

#include "ns3/coded-ofdm-error.h"
#include "ns3/spectrum-wifi-phy.h"

namespace ns3::codedofdm
{

bool
IsOwnSpectrum(const std::string& name, bool isOnSpectrumChannel)
{
    RequireSetting(name == "mask" || name == "own",
                   "spectrum",
                   name,
                   "unknown name",
                   "allowed: mask, own");
    RequireSetting(name == "mask" || isOnSpectrumChannel,
                   "spectrum",
                   "own",
                   "a Yans channel carries no spectrum",
                   "allowed: CodedOfdmSpectrumHelper");
    return name == "own";
}

void
FrameRadiator::Radiate(SpectrumValue& psd,
                       double powerW,
                       const Ptr<const WifiPpdu>& ppdu,
                       const WifiTxVector& txVector,
                       const OptionValues* transmitter)
{
    if (txVector.IsMu() || release::IsPunctured(txVector))
    {
        return;
    }
    // ns-3's bands cover the frame's channel, and as much again on each side.
    const auto bands = psd.ConstBandsBegin();
    const size_t count = psd.GetValuesN();
    const double bandHz = bands[0].fh - bands[0].fl;
    const double centreHz = (bands[0].fc + bands[count - 1].fc) / 2;
    const double widthHz = (bands[count - 1].fc - bands[0].fc) / 3;
    const auto widthMhz = static_cast<uint32_t>(std::lround(widthHz / 1e6));
    if (widthMhz > m_phy.GetOperatingChannel().GetWidth())
    {
        Warn("a frame on a channel in two parts radiates ns-3's mask, and not its own spectrum");
        return;
    }

    // A wide non-HT frame is the same in each 20 MHz, and each copy is taken to be amplified alone.
    const uint32_t copies =
        txVector.GetModulationClass() < WIFI_MOD_CLASS_HT ? std::max(widthMhz / 20, 1U) : 1;
    const RadiatedSpectrum& spectrum = GetSpectrum(txVector, widthMhz / copies, transmitter);
    const auto getDensity = [&](const PowerShares& shares, const BandInfo& band) {
        double sum = 0;
        for (uint32_t copy = 0; copy < copies; ++copy)
        {
            const double carrierHz = centreHz + widthHz * ((copy + 0.5) / copies - 0.5);
            sum += shares.GetBetween(band.fl - carrierHz, band.fh - carrierHz);
        }
        return powerW * sum / copies / bandHz;
    };

    const auto leak = Create<release::PlainEnergy>();
    leak->ppdu = ConstCast<WifiPpdu>(ppdu);
    leak->duration = WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector);
    leak->psd = Create<SpectrumValue>(psd.GetSpectrumModel());
    // ns-3 takes the logarithm of a signal's power in a receiver's channel.
    const double least = 1e-20 * powerW / widthHz;
    for (size_t i = 0; i < count; ++i)
    {
        psd[i] = std::max(getDensity(spectrum.data, bands[i]), least);
        const bool isOutside = std::abs(bands[i].fc - centreHz) > (widthHz + bandHz) / 2;
        (*leak->psd)[i] =
            std::max(isOutside ? getDensity(spectrum.preamble, bands[i]) - psd[i] : 0, least);
    }
    // Ahead of the frame: a signal that follows it makes ns-3 sense the channel before it would.
    static_cast<SpectrumWifiPhy&>(m_phy).Transmit(leak);
}

const RadiatedSpectrum&
FrameRadiator::GetSpectrum(const WifiTxVector& txVector,
                           uint32_t widthMhz,
                           const OptionValues* transmitter)
{
    const WifiMode mode = txVector.GetMode();
    const uint32_t guardNs =
        mode.GetModulationClass() < WIFI_MOD_CLASS_HT ? 0 : release::GetGuardNs(txVector);
    const RadiatedSpectrum*& spectrum = m_spectra[{mode.GetUid(), widthMhz, guardNs, transmitter}];
    if (!spectrum)
    {
        LinkOptions options = DescribeFrame(mode, {widthMhz, guardNs, txVector.IsLdpc()});
        options.radio = transmitter ? *transmitter : OptionValues{};
        spectrum = &GetRadiatedSpectrum(LinkSpec(options));
    }
    return *spectrum;
}

} // namespace ns3::codedofdm

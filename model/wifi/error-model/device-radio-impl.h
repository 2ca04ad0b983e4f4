// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DEVICE_RADIO_IMPL_H
#define CODED_OFDM_DEVICE_RADIO_IMPL_H

#include "ns3/ofdm-standard.h"
#include "ns3/option-table.h"

namespace ns3::codedofdm
{

/** One device's radio, with its preset spelt out. A link has one's transmitter and another's
 * receiver. */
struct DeviceRadio
{
    /**
     * \param text a preset and any settings that override it, as in "typical:estimator=tracking"
     * \param standard whose equipment the preset stands for
     */
    explicit DeviceRadio(const std::string& text,
                         const OfdmStandard& standard = GetOfdmStandards().front());

    bool IsIdeal() const
    {
        return transmitter.empty() && receiver.empty();
    }

    OptionValues transmitter; ///< the filter and the amplifier
    OptionValues receiver;    ///< the estimator, and what a link has once, such as phase noise
    double tolerancePpm;
    bool hasStandardTolerance; ///< which depends on the width
    bool keepsEstimate;        ///< the receiver estimates the channel at the preamble alone
    bool findsFrame;           ///< the receiver detects the frame and corrects its offset itself
};

/**
 * The radio of a device for which none was chosen.
 * \param describesIdeal true where the user chose something that describes the ideal radio: a
 * method on mean SNR, a table or a residual offset
 */
std::string GetDefaultRadio(bool describesIdeal, const std::string& scheme);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DEVICE_RADIO_IMPL_H

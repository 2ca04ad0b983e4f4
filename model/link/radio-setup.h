// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RADIO_SETUP_H
#define CODED_OFDM_RADIO_SETUP_H

#include "ns3/ofdm-front-end.h"

namespace ns3::codedofdm
{

struct LinkOptions;

/** A link's radio, checked, with its preset spelt out. */
struct RadioSetup
{
    /** Throws an Error that names the option that cannot work. */
    RadioSetup(const LinkOptions& options, const Numerology& numerology);

    /** By flag, without those that are as in the ideal radio. */
    OptionValues values;
    const EstimatorInfo* estimator;
    /** Where set, the decoder gets only signs, and a mark on this share of the bits, the weakest.
     */
    std::optional<double> weakBitShare;
    double carrierHz;
    double offsetPpm;    ///< of carrier and clock together, in every frame
    double tolerancePpm; ///< each end is off by up to this, anew in each frame
    double clockPpm;     ///< of the clock alone
    uint32_t txAntennas;
    uint32_t rxAntennas;
    uint32_t streams;
    std::string correlation;
    /** An interferer's band, from the carrier; of no width where there is none. */
    std::pair<double, double> interfererHz{};
    double sirDb; ///< on a subcarrier that it covers

    /** True where a rule gives each mode its own back-off, and so its own transmit power. */
    bool HasBackoffRule() const;

    bool IsIdeal() const
    {
        return values.empty();
    }
};

/** What 802.11 allows an oscillator (17.3.9.5), and the typical radio has. */
constexpr double
GetTolerancePpm(double widthHz)
{
    return widthHz == 5e6 ? 10 : 20;
}

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RADIO_SETUP_H

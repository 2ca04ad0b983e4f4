// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRANSMITTER_QUALITY_H
#define CODED_OFDM_TRANSMITTER_QUALITY_H

#include "ns3/link-spec.h"
#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{

/** What a link's radio does to the signal of its scheme and mode. */
struct TransmitterQuality
{
    std::optional<double> backoffDb; ///< unset without an amplifier
    double evmDb;                    ///< of all the stages, phase noise too
    double maskMarginDb;
};

/**
 * Measured on seeded random data, or taken from the cache. Any thread may call this.
 * \param deviationDb the standard error of the EVM, which sets how much data is sent
 */
std::shared_ptr<const TransmitterQuality> GetTransmitterQuality(const LinkSpec& spec,
                                                                double deviationDb = 0.1);

/** The link's radio, set up for its scheme and mode. Any thread may call this. */
const RadioStages& GetRadioStages(const LinkSpec& spec);

/**
 * How much more than plain OFDM's slowest mode this link radiates from the same amplifier: the
 * difference of their back-offs. It is 0 without an amplifier.
 */
double GetTransmitPowerOffsetDb(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRANSMITTER_QUALITY_H

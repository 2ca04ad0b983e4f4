// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TRANSMITTER_QUALITY_H
#define CODED_OFDM_TRANSMITTER_QUALITY_H

#include "ns3/link-spec.h"
#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{

/** A link's radio, set up for its scheme and mode, and what it does to the signal. */
struct TransmitterQuality
{
    RadioStages stages;
    std::optional<double> backoffDb; ///< unset without an amplifier
    double evmDb;                    ///< of all the stages, phase noise too
    double maskMarginDb;
    /** The error power of each of many symbols, over the signal's, in the order of sending. */
    std::vector<float> symbolErrors;
    /** The gain of the long training over the data's, which an amplifier compresses more. */
    double trainingGain;
    double commonPhaseVariance{0}; ///< of the phase noise's mean over a symbol, which is no EVM
};

/**
 * Measured on seeded random data, once for each transmitter in a process. Any thread may call this.
 * \param deviationDb the standard error of the EVM, which sets how much data is sent
 */
std::shared_ptr<const TransmitterQuality> GetTransmitterQuality(const LinkSpec& spec,
                                                                double deviationDb = 0.1);

/**
 * How much more than plain OFDM's slowest mode this link radiates from the same amplifier: the
 * difference of their back-offs. It is 0 without an amplifier.
 */
double GetTransmitPowerOffsetDb(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TRANSMITTER_QUALITY_H

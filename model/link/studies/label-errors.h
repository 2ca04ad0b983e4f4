// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LABEL_ERRORS_H
#define CODED_OFDM_LABEL_ERRORS_H

#include "ns3/rate-interval.h"
#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/** The errors at one place in the symbol. */
struct LabelErrors
{
    RateInterval ber;
    uint64_t bits;
    uint64_t bitErrors;
};

/**
 * The BER by subcarrier: that of each label of a symbol, by the `waveform` method. The link must be
 * uncoded, and a frame must fill a symbol.
 */
std::vector<LabelErrors> MeasureLabelErrors(const LinkSpec& spec,
                                            double snrDb,
                                            const MeasureOptions& options);

/** For each label of a symbol, the subcarriers that change with it, ascending. */
std::vector<std::vector<int>> GetLabelTones(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LABEL_ERRORS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DECODER_FORMULA_IMPL_H
#define CODED_OFDM_DECODER_FORMULA_IMPL_H

#include "ns3/link-spec.h"

#include <functional>
#include <optional>

namespace ns3::codedofdm
{

/** What comes out of the decoder on one state of the channel. */
struct DecodedRates
{
    double ber{0};
    std::optional<double> ser;
    double hazard{0}; ///< what DecoderFormula::getFrameHazard needs; mostly that of one data bit
};

/** From the SINRs of the subchannels to the error rates after a channel code. */
struct DecoderFormula
{
    std::function<DecodedRates(const std::vector<float>& sinrs)> apply;
    std::string assumptions; ///< empty when it is exact
    /** A frame arrives with the probability exp(-this). */
    std::function<double(double hazard, double frameBits)> getFrameHazard{std::multiplies<>()};
};

bool HasDecoderFormula(const FecInfo& fec);
/** For a code that has one. */
DecoderFormula GetDecoderFormula(const LinkSpec& spec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DECODER_FORMULA_IMPL_H

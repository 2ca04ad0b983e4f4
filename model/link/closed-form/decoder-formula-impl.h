// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DECODER_FORMULA_IMPL_H
#define CODED_OFDM_DECODER_FORMULA_IMPL_H

#include "ns3/link-spec.h"

#include <array>
#include <functional>
#include <optional>

namespace ns3::codedofdm
{

/** The error events of one Hamming weight that start within one puncturing period. */
struct SpectrumLine
{
    unsigned distance;
    double events;
    double dataBitErrors; ///< over all those events
};

/**
 * Of the 802.11 code at the rates 1/2 to 5/6, but for 4/5 (Haccoun and Begin, 1989). Later lines
 * add nothing where the bound is tight, and only loosen it where it is not.
 */
constexpr std::array<std::array<SpectrumLine, 5>, 5> BCC_SPECTRA{{
    {{{10, 11, 36}, {12, 38, 211}, {14, 193, 1404}, {16, 1331, 11633}, {18, 7275, 77433}}},
    {{{6, 1, 3}, {7, 16, 70}, {8, 48, 285}, {9, 158, 1276}, {10, 642, 6160}}},
    {{{5, 8, 42}, {6, 31, 201}, {7, 160, 1492}, {8, 892, 10469}, {9, 4512, 62935}}},
    {},
    {{{4, 14, 92}, {5, 69, 528}, {6, 654, 8694}, {7, 4996, 79453}, {8, 39677, 791795}}},
}};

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

using DecoderFormulaMaker = DecoderFormula (*)(const LinkSpec& spec);

/** Null for a code that has no formula. */
DecoderFormulaMaker FindDecoderFormula(const FecInfo& fec);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DECODER_FORMULA_IMPL_H

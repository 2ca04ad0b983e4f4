// SPDX-License-Identifier: GPL-2.0-only

#include "symbol-bursts-impl.h"

#include "ns3/transmitter-quality.h"

#include <algorithm>
#include <numeric>

namespace ns3::codedofdm
{

SymbolBursts::SymbolBursts(const LinkSpec& spec)
{
    constexpr size_t LONG_WORD_BITS = 1944;
    const auto quality = GetTransmitterQuality(spec);
    const std::vector<float>& symbolErrors = quality->symbolErrors;
    const size_t symbolBits = spec.GetFormat().GetCodedBitsPerSymbol() / spec.GetFormat().streams;
    const FecFamily family = spec.GetFec().family;
    const bool hasLongWords = family == FecFamily::LDPC || family == FecFamily::TURBO;
    // An error event of the convolutional code spans about this many coded bits.
    constexpr size_t EVENT_BITS = 30;
    const size_t joined = std::clamp<size_t>(
        ((hasLongWords ? LONG_WORD_BITS : EVENT_BITS) + symbolBits / 2) / symbolBits,
        1,
        symbolErrors.size());
    m_bits = static_cast<double>(joined * symbolBits) * spec.GetFec().GetRate();

    // `ls` scales QAM by the long training alone, which the amplifier compresses less.
    const EstimatorInfo& estimator = *spec.GetRadio().estimator;
    const bool isMisled =
        spec.GetConstellation().GetBits() > 3 && estimator.readsPreamble && !estimator.findsFrame;
    const double scaleError = isMisled ? std::pow(quality->trainingGain - 1, 2) : 0;
    std::vector<double> errors;
    for (size_t first = 0; first + joined <= symbolErrors.size(); first += joined)
    {
        errors.push_back(scaleError +
                         std::accumulate(&symbolErrors[first], &symbolErrors[first] + joined, 0.0) /
                             static_cast<double>(joined));
    }
    std::sort(errors.begin(), errors.end());
    const auto count = static_cast<double>(errors.size());
    m_mean = std::accumulate(errors.begin(), errors.end(), 0.0) / count;
    // Where copies lie far apart, a clipped peak does more harm than noise of its power. Fitted on
    // rc with 64QAM over AWGN, tgn-c and tgn-e.
    constexpr double PEAK_WEIGHT = 1.1;
    const bool hasFarCopies =
        !spec.GetFormat().hasPairs && spec.OnAwgn().CreateScheme()->GetAwgnGain().value_or(1) > 1;
    for (double& error : errors)
    {
        error += hasFarCopies ? (PEAK_WEIGHT - 1) * std::max(error - m_mean, 0.0) : 0;
    }
    // Each class takes the lower 60% of what is left.
    for (auto first = errors.begin(); first != errors.end();)
    {
        const ptrdiff_t size = (3 * (errors.end() - first) + 4) / 5;
        m_classes.push_back(
            {static_cast<double>(size) / count,
             std::accumulate(first, first + size, 0.0) / static_cast<double>(size)});
        first += size;
    }
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "pair-imbalance.h"

#include "../base/value-checks-impl.h"

#include "ns3/coded-ofdm-error.h"

#include <algorithm>

namespace ns3::codedofdm
{

double
PairImbalanceEstimator::GetGain(uint32_t fftSize)
{
    RequireSetting(fftSize >= 3,
                   "fft",
                   fftSize,
                   "an offset does not unbalance the pairs of so short a symbol",
                   "allowed: 3 or more");
    return 4 / (fftSize * std::tan(PI / fftSize));
}

PairImbalanceEstimator::PairImbalanceEstimator(uint32_t fftSize)
    : m_gain(GetGain(fftSize))
{
}

void
PairImbalanceEstimator::AddPairs(const Complex* tones, size_t pairs)
{
    for (size_t i = 0; i < pairs; ++i)
    {
        m_lowerPower += Power(tones[2 * i]);
        m_upperPower += Power(tones[2 * i + 1]);
    }
    m_pairs += pairs;
}

double
PairImbalanceEstimator::GetMean(double sum) const
{
    Require(m_pairs > 0, "the offset estimator has no pairs yet; call AddPairs() first");
    return sum / static_cast<double>(m_pairs);
}

double
PairImbalanceEstimator::GetImbalance() const
{
    return GetMean(m_upperPower - m_lowerPower);
}

double
PairImbalanceEstimator::GetPower() const
{
    return GetMean(m_upperPower + m_lowerPower) / 2;
}

double
PairImbalanceEstimator::GetCfo(double symbolPower) const
{
    RequireThat(symbolPower > 0, "a symbol power of {}; allowed: above 0", symbolPower);
    return std::asin(std::clamp(GetImbalance() / (m_gain * symbolPower), -1.0, 1.0)) / PI;
}

double
EstimateCfoBlindly(const SymbolFormat& format, const Complex* tones, size_t symbols)
{
    PairImbalanceEstimator estimator(format.fftSize);
    estimator.AddPairs(tones, symbols * format.tones.size() / 2);
    // Symbols that overlap share the power, but the last one has none after it.
    const double overlap =
        std::max(static_cast<double>(format.fftSize) / format.strideSamples - 1, 0.0);
    const double sharers = 1 + overlap * (1 - 0.5 / static_cast<double>(symbols));
    return estimator.GetCfo(estimator.GetPower() / sharers + 1e-30);
}

} // namespace ns3::codedofdm

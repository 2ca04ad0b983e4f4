// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PAIR_IMBALANCE_H
#define CODED_OFDM_PAIR_IMBALANCE_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

/**
 * The blind frequency offset estimator of PCC-OFDM, with or without overlap. An offset of e
 * spacings makes the upper subcarrier of a pair stronger than the lower by K sin(pi e) on average,
 * whatever the noise, so offsets up to half a spacing can be told. The variance falls with more
 * pairs, with the neighbours taken away first, and on symbols that nothing overlaps.
 */
class PairImbalanceEstimator
{
  public:
    /** K = (4 / N) cot(pi / N), for subcarriers of unit power. */
    static double GetGain(uint32_t fftSize);

    explicit PairImbalanceEstimator(uint32_t fftSize);

    /** \param tones FFT outputs: the lower and the upper subcarrier of each pair in turn */
    void AddPairs(const Complex* tones, size_t pairs);

    /** The mean of |upper|^2 - |lower|^2. */
    double GetImbalance() const;
    /** The mean power on a subcarrier, with the noise and the overlap. */
    double GetPower() const;

    /**
     * The offset in subcarrier spacings, from -1/2 to 1/2.
     * \param symbolPower what one symbol alone puts on a subcarrier, without the noise
     */
    double GetCfo(double symbolPower) const;

  private:
    double GetMean(double sum) const;

    double m_gain;
    size_t m_pairs{0};
    double m_lowerPower{0};
    double m_upperPower{0};
};

/**
 * The estimate from a frame's rows of a paired format. It takes the received power for the
 * signal's, so noise shrinks it by snr / (1 + snr); the offset that this leaves leaks far less than
 * that noise.
 */
double EstimateCfoBlindly(const SymbolFormat& format, const Complex* tones, size_t symbols);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PAIR_IMBALANCE_H

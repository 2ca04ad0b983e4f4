// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ECHO_FINDER_IMPL_H
#define CODED_OFDM_ECHO_FINDER_IMPL_H

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

/** Known signals and what is left of the received ones, all of one length. */
struct EchoEvidence
{
    const std::vector<Complex>& sent; ///< stream after stream; silence precedes each
    std::vector<Complex>& residual;   ///< antenna after antenna, less what the taps so far explain
};

/**
 * Finds the taps that an estimate lacks, from known samples. A training's tones cannot tell of an
 * echo that outlasts its prefix, but its samples and those of the decided data can. The search is
 * stagewise matching pursuit: the delays that match the residual far better than noise would join a
 * set, which all antennas share, and conjugate gradients fit that set's taps by least squares.
 */
class EchoFinder
{
  public:
    EchoFinder(const SymbolFormat& format, size_t taps);

    /** Whether the residual holds an echo that stands out of the noise and has at least this power.
     */
    bool Sees(const EchoEvidence& evidence, float leastPower);

    /**
     * Adds to the taps, and takes what that explains out of the residual.
     * \param taps by antenna and stream
     * \param delays the set to start from, which it extends; one flag for each tap of a row
     * \return false when it has changed nothing
     */
    bool Find(const EchoEvidence& evidence, std::vector<bool>& delays, std::vector<Complex>& taps);

  private:
    void Transform(const std::vector<Complex>& sent);
    /** Writes each stream's correlation with one antenna's samples, at every delay. */
    void Match(const Complex* samples, Complex* taps);
    /** Leaves in m_samples what these taps of each stream give. */
    void Send(const Complex* taps);
    bool AddDelays(const std::vector<Complex>& residual,
                   float leastPower,
                   std::vector<bool>& delays);
    void FitAntenna(const std::vector<bool>& delays, Complex* residual, Complex* taps);

    size_t m_antennas;
    size_t m_streams;
    size_t m_taps;
    size_t m_length{0};
    size_t m_size{0};   ///< of the transforms, which no echo wraps round
    double m_energy{0}; ///< of one stream
    std::vector<Complex> m_sentSpectra;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_spectrum;
    std::vector<Complex> m_product;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ECHO_FINDER_IMPL_H

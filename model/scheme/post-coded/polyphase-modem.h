// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_POLYPHASE_MODEM_H
#define CODED_OFDM_POLYPHASE_MODEM_H

#include "ns3/spreading-code.h"

namespace ns3::codedofdm
{

/**
 * A post-coded symbol of N points in N L samples, as Shah and Tewfik's Figs. 1 and 2 build it: no
 * transform is longer than N. Transforms are unitary, and there is no prefix.
 */
class PolyphaseModem
{
  public:
    PolyphaseModem(const std::string& spreading, uint32_t labels, uint32_t upsampling);

    /** Inverse transform, spreading code, then L - 1 zeros after each sample, at unit mean power.
     */
    void Transmit(const Complex* points, Complex* samples);

    /** Splits a circular impulse response of N L taps into its L phases (eq. 15). */
    void SetChannel(const Complex* taps);

    /** The zero-forcing estimates of eq. 17, from one symbol's samples. */
    void Receive(const Complex* samples, Complex* estimates);

  private:
    /** The N-point transform of every L-th value, from each of the L first. */
    void TransformBranches(const Complex* values, std::vector<Complex>& branches);

    size_t m_labels;
    size_t m_upsampling;
    std::vector<Complex> m_code;
    Spreader m_spreader;
    std::vector<Complex> m_weights; ///< branch by branch
    std::vector<Complex> m_branches;
    std::vector<Complex> m_scratch;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_POLYPHASE_MODEM_H

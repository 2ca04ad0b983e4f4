// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPREADING_CODE_H
#define CODED_OFDM_SPREADING_CODE_H

#include "ns3/coded-ofdm-types.h"

#include <string>
#include <vector>

namespace ns3::codedofdm
{

/**
 * The factors d(1) ... d(N) on a post-coded symbol's samples (Shah and Tewfik, section 3.2).
 * \param name chu: exp(j pi n^2 / N); costas: exp(j c(n)) for a Costas sequence c; linear:
 * exp(j n); none: 1
 */
std::vector<Complex> GetSpreadingCode(const std::string& name, uint32_t length);

/** The unitary, circulant matrix B = F diag(d) F^H that a spreading code is on the subcarriers. */
class Spreader
{
  public:
    Spreader(const std::string& name, uint32_t length);

    /** Multiplies each of `count` rows of N values by B, in place. */
    void Spread(Complex* rows, size_t count);
    /** The same with B^H, which undoes Spread(). */
    void Despread(Complex* rows, size_t count);

    /** For each label, the mean of one value a subcarrier, weighted by the label's power there. */
    void Average(const float* values, float* means) const;

  private:
    /** before, a transform, after; and another transform when the code is not a chirp. */
    struct Steps
    {
        std::vector<Complex> before;
        std::vector<Complex> after;
    };

    void Apply(const Steps& steps, bool forward, Complex* rows, size_t count);

    size_t m_length;
    bool m_isIdentity;
    bool m_isChirp;
    Steps m_spread;
    Steps m_despread;
    std::vector<float> m_shares; ///< of a label's power, k subcarriers above its own
    std::vector<Complex> m_scratch;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPREADING_CODE_H

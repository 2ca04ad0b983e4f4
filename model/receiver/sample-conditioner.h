// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SAMPLE_CONDITIONER_H
#define CODED_OFDM_SAMPLE_CONDITIONER_H

#include "ns3/coded-ofdm-types.h"
#include "ns3/low-pass-filter.h"

#include <optional>
#include <vector>

namespace ns3::codedofdm
{

/**
 * Undoes what a software radio adds to a stream of samples, blindly and a block at a time: its DC
 * offset, its IQ imbalance, a channel off its centre, and a sample rate above the channel's.
 */
class SampleConditioner
{
  public:
    /** Long enough to measure a DC offset, and short enough to follow its drift. */
    static constexpr size_t BLOCK_SAMPLES = 16384;

    /**
     * \param decimation input samples for each one of the output, 1 or more
     * \param balances the signal is circular, so that E[y^2] is the radio's imbalance
     * \param centre of the channel, over the input's sample rate
     */
    SampleConditioner(double decimation, bool balances, double centre = 0);

    /** Appends to `out`, whose sample n stands at the input's n * decimation. */
    void Add(std::vector<Complex> block, std::vector<Complex>& out);
    /** Appends what the filter still holds. */
    void Finish(std::vector<Complex>& out);

  private:
    void RemoveDc(std::vector<Complex>& block);
    void Balance(std::vector<Complex>& block);
    void Decimate(const std::vector<Complex>& block, std::vector<Complex>& out);

    std::complex<double> m_dc;
    bool m_balances;
    std::complex<double> m_circularitySum; ///< of each strong chunk's E[y^2] / E[|y|^2]
    double m_strongChunks{0};
    double m_centre;
    double m_added{0};
    double m_decimation;
    LowPassFilter m_filter;
    std::vector<Complex> m_held; ///< the input that the filter still needs
    double m_next;               ///< the next output's place in it
};

/**
 * A copy, or the same vector, in which the strongest frames have a power near one, whatever the
 * radio's scale. What is far stronger, and too short for a frame, is blanked.
 */
void NormaliseSamples(const std::vector<Complex>& samples, std::vector<Complex>& out);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SAMPLE_CONDITIONER_H

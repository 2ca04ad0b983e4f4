// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_FRAMES_IMPL_H
#define CODED_OFDM_LDPC_FRAMES_IMPL_H

#include "../ldpc-formula-impl.h"

#include "ns3/abstraction-link.h"
#include "ns3/error-table.h"

namespace ns3::codedofdm
{

/**
 * An LDPC frame's PER from the SNRs that it meets.
 *
 * Shortening, puncturing and repetition move the curve by decibels from one length or width to the
 * next, which no table of two lengths can follow. So the curve is LdpcFormula's for this
 * very frame. The link's AWGN table places it on the axis, which takes in what the scheme and its
 * demapper lose.
 */
class LdpcFrames
{
  public:
    /** \param table of spec.OnAwgn() */
    LdpcFrames(const LinkSpec& spec, const ErrorTable& table);

    /**
     * \param snrsDb of equal stretches of time, each as the `snr` that is as good on AWGN
     * \param share of the frame that they cover and that must arrive, as one MPDU of an aggregate
     * \param findsSnr false where only the PER is wanted
     */
    FrameEstimate Estimate(const std::vector<double>& snrsDb,
                           size_t frameBytes,
                           double share,
                           bool findsSnr);

  private:
    float GetSinr(double snrDb) const;

    LdpcFormula m_formula;
    const InformationLoss& m_loss;
    double m_offsetDb{0}; ///< from `snr` to the SINR of the constellation that loses as much
    size_t m_frameBytes{0};
    std::optional<LdpcLayout> m_layout; ///< of the last frame, which had that length
    std::vector<float> m_sinrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_FRAMES_IMPL_H

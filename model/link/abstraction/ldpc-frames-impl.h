// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_FRAMES_IMPL_H
#define CODED_OFDM_LDPC_FRAMES_IMPL_H

#include "../ldpc-formula-impl.h"

#include "ns3/error-table.h"

namespace ns3::codedofdm
{

/**
 * An LDPC frame's PER on AWGN.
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

    /** Of so many of a frame's bytes, as those of one MPDU of an aggregate. */
    double GetPer(double snrDb, size_t frameBytes, size_t partBytes);

    /** The words that hold those bytes. */
    size_t CountWords(size_t frameBytes, size_t partBytes);

  private:
    const LdpcLayout& LayOut(size_t frameBytes);

    LdpcFormula m_formula;

    double m_offsetDb{0}; ///< from `snr` to the SINR of the constellation that loses as much
    size_t m_frameBytes{0};
    std::optional<LdpcLayout> m_layout; ///< of the last frame, which had that length
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_FRAMES_IMPL_H

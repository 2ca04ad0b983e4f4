// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DECISION_FEEDBACK_IMPL_H
#define CODED_OFDM_DECISION_FEEDBACK_IMPL_H

#include "ns3/ofdm-scheme-base.h"
#include "ns3/tap-estimate.h"

namespace ns3::codedofdm
{

/** A scheme's decisions, sent through its transmitter again, so that the data can serve as pilots.
 */
class DecisionFeedback
{
  public:
    /** \param format the scheme's, with the frame's pilots */
    explicit DecisionFeedback(const SymbolFormat& format);

    /** Decides the symbols from `first` up to `end`. */
    void Decide(Scheme& scheme, Reception reception, size_t first, size_t end);

    const Complex* GetRow(size_t symbol) const
    {
        return &m_rows[symbol * m_format.tones.size()];
    }

    /**
     * `count` samples from the start of the symbol `first`, as the decided symbols were sent, and
     * as they arrive through the taps.
     */
    void Rebuild(const std::vector<Complex>& taps,
                 size_t first,
                 size_t count,
                 std::vector<Complex>& sent,
                 std::vector<Complex>& arrived);

  private:
    SymbolFormat m_format;
    OfdmModulator m_modem;
    size_t m_decided{0}; ///< the end of the last decisions
    std::vector<float> m_llrs;
    std::vector<Label> m_labels;
    std::vector<Complex> m_rows;
    std::vector<Complex> m_signal;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DECISION_FEEDBACK_IMPL_H

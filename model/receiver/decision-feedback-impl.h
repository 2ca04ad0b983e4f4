// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DECISION_FEEDBACK_IMPL_H
#define CODED_OFDM_DECISION_FEEDBACK_IMPL_H

#include "ns3/data-field.h"

namespace ns3::codedofdm
{

/** A scheme's decisions, sent through its transmitter again, so that the data can serve as pilots.
 */
class DecisionFeedback
{
  public:
    /** \param format the scheme's, with the frame's pilots */
    explicit DecisionFeedback(const SymbolFormat& format);

    /** The field must outlive the frame's decisions. */
    void Start(const DataField& field);

    /** Decides the symbols from `first` up to `end` by the scheme's detector alone. */
    void Detect(const Reception& reception, size_t first, size_t end);

    /**
     * Decides them with the decoder's help, which may mend earlier symbols too. It must have been
     * called for all of those.
     * \return the first symbol whose row is new, or `end`
     */
    size_t Decode(const Reception& reception, size_t first, size_t end);

    /** A stream's rows follow one another. */
    const Complex* GetRow(size_t stream, size_t symbol) const
    {
        return &m_rows[(stream * m_field->symbols + symbol) * m_format.tones.size()];
    }

    /** The end of the symbols that have rows. */
    size_t GetDecided() const
    {
        return m_decided;
    }

  private:
    void Demap(Reception reception, size_t first, size_t end);
    /** Takes the labels from m_fresh. \return as Decode() */
    size_t Modulate(size_t first, size_t end);

    SymbolFormat m_format;
    const DataField* m_field{nullptr};
    size_t m_decided{0};
    std::vector<float> m_llrs;
    std::vector<float> m_wordLlrs;
    std::vector<uint8_t> m_word;
    std::vector<Label> m_fresh;
    std::vector<Label> m_labels;
    std::vector<Complex> m_freshRows;
    std::vector<Complex> m_rows;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DECISION_FEEDBACK_IMPL_H

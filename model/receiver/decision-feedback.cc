// SPDX-License-Identifier: GPL-2.0-only

#include "decision-feedback-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

DecisionFeedback::DecisionFeedback(const SymbolFormat& format)
    : m_format(format)
{
}

void
DecisionFeedback::Start(const DataField& field)
{
    m_field = &field;
    m_decided = 0;
    m_wordLlrs.clear();
}

void
DecisionFeedback::Demap(Reception reception, size_t first, size_t end)
{
    reception.firstWanted = first;
    reception.endWanted = end;
    m_llrs.resize(reception.symbols * m_format.GetCodedBitsPerSymbol());
    m_field->scheme.Receive(reception, m_llrs.data());
}

void
DecisionFeedback::Detect(const Reception& reception, size_t first, size_t end)
{
    Demap(reception, first, end);
    m_fresh.assign((end - first) * m_format.labelsPerSymbol, 0);
    for (size_t bit = 0; bit < m_format.bitsPerLabel; ++bit)
    {
        const float* llrs = &m_llrs[(bit * reception.symbols + first) * m_format.labelsPerSymbol];
        for (size_t i = 0; i < m_fresh.size(); ++i)
        {
            m_fresh[i] |= llrs[i] > 0 ? 1U << bit : 0;
        }
    }
    Modulate(first, end);
}

size_t
DecisionFeedback::Decode(const Reception& reception, size_t first, size_t end)
{
    const size_t labels = m_format.labelsPerSymbol;
    const size_t bits = m_format.bitsPerLabel;
    Demap(reception, first, end);
    m_wordLlrs.resize(m_field->codec->GetWordBits());
    m_word.resize(m_wordLlrs.size());
    for (size_t label = first * labels; label < end * labels; ++label)
    {
        for (size_t bit = 0; bit < bits; ++bit)
        {
            const uint32_t place = m_field->places[label * bits + bit];
            m_wordLlrs[place] = m_llrs[bit * reception.symbols * labels + label];
            m_word[place] = m_wordLlrs[place] > 0 ? 1 : 0;
        }
    }
    first = m_field->codec->Correct(m_wordLlrs.data(), first, end, m_word.data());
    m_fresh.assign((end - first) * labels, 0);
    const uint32_t* places = m_field->places + first * labels * bits;
    for (Label& label : m_fresh)
    {
        for (size_t bit = 0; bit < bits; ++bit)
        {
            label |= m_word[*places++] << bit;
        }
    }
    return Modulate(first, end);
}

size_t
DecisionFeedback::Modulate(size_t first, size_t end)
{
    const size_t labels = m_format.labelsPerSymbol;
    const size_t tones = m_format.tones.size();
    m_labels.resize(m_field->symbols * labels);
    m_rows.resize(m_format.streams * m_field->symbols * tones);
    const Label* fresh = m_fresh.data();
    for (; first < std::min(end, m_decided) &&
           std::equal(fresh, fresh + labels, &m_labels[first * labels]);
         ++first)
    {
        fresh += labels;
    }
    const size_t symbols = end - first;
    m_decided = std::max(m_decided, end);
    if (symbols == 0)
    {
        return end;
    }
    std::copy_n(fresh, symbols * labels, &m_labels[first * labels]);
    m_freshRows.resize(m_format.streams * symbols * tones);
    m_field->scheme.Modulate(fresh, symbols, m_freshRows.data());
    for (size_t row = 0; row < m_format.streams * symbols; ++row)
    {
        const size_t symbol = first + row % symbols;
        Complex* kept = &m_rows[(row / symbols * m_field->symbols + symbol) * tones];
        std::copy_n(&m_freshRows[row * tones], tones, kept);
        m_format.SetPilots(static_cast<ptrdiff_t>(symbol), kept, row / symbols);
    }
    return first;
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "decision-feedback-impl.h"

#include <algorithm>

namespace ns3::codedofdm
{

DecisionFeedback::DecisionFeedback(const SymbolFormat& format)
    : m_format(format),
      m_modem(format)
{
}

void
DecisionFeedback::Decide(Scheme& scheme, Reception reception, size_t first, size_t end)
{
    const size_t all = reception.symbols * m_format.labelsPerSymbol;
    reception.firstWanted = first;
    reception.endWanted = m_decided = end;
    m_llrs.resize(all * m_format.bitsPerLabel);
    scheme.Receive(reception, m_llrs.data());
    m_labels.assign((end - first) * m_format.labelsPerSymbol, 0);
    for (size_t bit = 0; bit < m_format.bitsPerLabel; ++bit)
    {
        const float* llrs = &m_llrs[bit * all + first * m_format.labelsPerSymbol];
        for (size_t i = 0; i < m_labels.size(); ++i)
        {
            m_labels[i] |= llrs[i] > 0 ? 1U << bit : 0;
        }
    }
    const size_t tones = m_format.tones.size();
    m_rows.resize(reception.symbols * tones);
    scheme.Modulate(m_labels.data(), end - first, &m_rows[first * tones]);
    for (size_t s = first; s < end; ++s)
    {
        m_format.SetPilots(static_cast<ptrdiff_t>(s), &m_rows[s * tones]);
    }
}

void
DecisionFeedback::Rebuild(const std::vector<Complex>& taps,
                          size_t first,
                          size_t count,
                          std::vector<Complex>& sent,
                          std::vector<Complex>& arrived)
{
    const size_t stride = m_format.strideSamples;
    const size_t length = m_format.guardSamples + m_format.fftSize;
    const size_t before = DivideRoundingUp(length + taps.size(), stride);
    const size_t from = first - std::min(first, before);
    m_signal.assign(before * stride + std::max(count, (m_decided - first) * stride + length), 0);
    m_modem.Modulate(GetRow(from), m_decided - from, &m_signal[(before + from - first) * stride]);
    const Complex* start = &m_signal[before * stride];
    sent.assign(start, start + count);
    arrived.resize(count);
    TapEstimate::Convolve(taps, start, arrived.data(), count);
}

} // namespace ns3::codedofdm

// SPDX-License-Identifier: GPL-2.0-only

#include "stream-tones-impl.h"

namespace ns3::codedofdm
{

StreamTones::StreamTones(const SymbolFormat& format, const std::vector<double>& delaysSamples)
    : m_txAntennas(format.txAntennas),
      m_rxAntennas(format.rxAntennas),
      m_streams(format.streams),
      m_response(format.tones, format.fftSize, delaysSamples),
      m_mapping(format, format),
      m_weights(delaysSamples.size(), 1),
      m_gains(delaysSamples.size()),
      m_pairTones(format.tones.size())
{
}

void
StreamTones::Get(const Complex* gains, std::vector<Complex>& tones)
{
    const size_t count = m_pairTones.size();
    tones.resize(m_rxAntennas * m_streams * count);
    for (Complex* rows = tones.data(); rows < tones.data() + tones.size();
         rows += m_streams * count)
    {
        for (size_t sender = 0; sender < m_txAntennas; ++sender, gains += m_gains.size())
        {
            // A stream's first antenna has no shift.
            const bool isFirst = sender < m_streams;
            const float amplitude = isFirst ? m_mapping.GetAmplitude(sender) : 1;
            for (size_t p = 0; p < m_gains.size(); ++p)
            {
                m_gains[p] = amplitude * m_weights[p] * gains[p];
            }
            m_response.Get(m_gains.data(), isFirst ? rows + sender * count : m_pairTones.data());
            if (!isFirst)
            {
                m_mapping.AddToStream(sender, m_pairTones.data(), rows);
            }
        }
    }
}

} // namespace ns3::codedofdm

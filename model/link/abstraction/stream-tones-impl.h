// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_STREAM_TONES_IMPL_H
#define CODED_OFDM_STREAM_TONES_IMPL_H

#include "ns3/spatial-mapping.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/** From the paths between all pairs of antennas to each stream's gain on each tone. */
class StreamTones
{
  public:
    StreamTones(const SymbolFormat& format, const std::vector<double>& delaysSamples);

    /** A factor on each path, at first one. */
    std::vector<float>& GetWeights()
    {
        return m_weights;
    }

    /** \param tones by receive antenna, stream and tone */
    void Get(const Complex* gains, std::vector<Complex>& tones);

  private:
    size_t m_txAntennas;
    size_t m_rxAntennas;
    size_t m_streams;
    ToneResponse m_response;
    SpatialMapping m_mapping;
    std::vector<float> m_weights;
    std::vector<Complex> m_gains;
    std::vector<Complex> m_pairTones;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_STREAM_TONES_IMPL_H

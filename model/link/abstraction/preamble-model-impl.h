// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PREAMBLE_MODEL_IMPL_H
#define CODED_OFDM_PREAMBLE_MODEL_IMPL_H

#include "stream-tones-impl.h"

#include "ns3/information-loss.h"
#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** The chance that a FrameFinder misses a frame, or reads its SIGNAL fields wrongly. */
class PreambleModel
{
  public:
    explicit PreambleModel(const LinkSpec& spec);

    /**
     * \param gains of the paths
     * \param noise on a subcarrier, with any ISI
     * \param gainError the variance of the channel estimate
     */
    double GetMissChance(const Complex* gains, double cfo, float noise, float gainError);

    /** False for an offset past the range of its estimate. */
    bool Reaches(double cfo) const
    {
        return std::abs(cfo) < m_mostCfo;
    }

  private:
    FramePreamble m_preamble;
    const FrameField& m_signal;
    double m_mostCfo; ///< in the data's subcarrier spacings
    size_t m_rxAntennas;
    StreamTones m_response;
    const InformationLoss& m_loss;
    std::vector<Complex> m_pilots; ///< a SIGNAL row without data

    std::vector<Complex> m_tones; ///< antenna after antenna
    std::vector<float> m_sinrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PREAMBLE_MODEL_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_DRAWS_H
#define CODED_OFDM_CHANNEL_DRAWS_H

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/** A new, independent channel for each frame of a link. */
class ChannelDraws
{
  public:
    explicit ChannelDraws(const LinkSpec& spec);

    /** Valid until the next call. \param snr linear */
    FrameChannel Draw(double snr, Random& random);

  private:
    double m_dopplerHz;
    double m_cfo;
    RadioSetup m_radio;
    double m_spacingsPerPpm;
    FadingProcess m_fading;
    std::optional<AntennaChannel> m_antennas;

    /** An interferer, whose channel is a draw of the same profile. */
    struct Interferer;
    std::shared_ptr<Interferer> m_interferer;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_DRAWS_H

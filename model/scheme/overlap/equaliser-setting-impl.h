// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EQUALISER_SETTING_IMPL_H
#define CODED_OFDM_EQUALISER_SETTING_IMPL_H

#include "ns3/frame-channel.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/** What the equaliser is designed for in one channel state, scaled so that the signal has unit
 * power. */
struct EqualiserSetting
{
    std::vector<Complex> gains;
    std::vector<Complex> slopes; ///< empty where Doppler does not matter
    /** The offset's turn within a symbol period over its mean, less one; empty where it does not
     * matter. */
    std::vector<Complex> ripple;
    float inputScale{1}; ///< from the received samples to this scale
    float noise{0};      ///< thermal, kept within what single precision resolves
    float designNoise{
        0}; ///< at least a part of the leakage, which an equaliser for less would amplify
    float weakening{1}; ///< the factor on each SINR where the true noise is above that range
};

class EqualiserPlanner
{
  public:
    EqualiserPlanner(const SymbolFormat& format, const std::vector<double>& delaysSamples);

    /** Valid until the next call. */
    const EqualiserSetting& Plan(const ChannelState& state);

  private:
    void SetOffset(double cfo);

    const SymbolFormat& m_format;
    ToneResponse m_toneResponse;
    EqualiserSetting m_setting;

    double m_cfo{0};
    double m_offsetGain{1}; ///< the mean of the offset's turn
    std::vector<Complex> m_ripple;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EQUALISER_SETTING_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EQUALISER_SETTING_IMPL_H
#define CODED_OFDM_EQUALISER_SETTING_IMPL_H

#include "ns3/frame-channel.h"
#include "ns3/spatial-mapping.h"
#include "ns3/tone-response.h"

namespace ns3::codedofdm
{

/** What the equaliser is designed for in one channel state, scaled so that the signal has unit
 * power. */
struct EqualiserSetting
{
    std::vector<Complex> gains;  ///< by antenna, stream and path
    double spanSamples{0};       ///< from the first path that has any gain to the last
    double lastSamples{0};       ///< the delay of that last one
    std::vector<Complex> slopes; ///< empty where Doppler does not matter
    /** The offset's turn within a symbol period over its mean, less one; empty where it does not
     * matter. */
    std::vector<Complex> ripple;
    float inputScale{1}; ///< from the received samples to this scale
    float noise{0};      ///< thermal, kept within what single precision resolves
    float designNoise{
        0}; ///< at least a part of the leakage, which an equaliser for less would amplify
    float sinrScale{1}; ///< the factor on each SINR where the true noise is above that range
};

class EqualiserPlanner
{
  public:
    EqualiserPlanner(const SymbolFormat& format, const std::vector<double>& delaysSamples);

    /** Of a stream's paths: the channel's, and those again behind each antenna that repeats it. */
    const std::vector<double>& GetDelays() const
    {
        return m_delays;
    }

    /** Valid until the next call. */
    const EqualiserSetting& Plan(const ChannelState& state);

  private:
    void SetOffset(double cfo);
    /** From the paths of each transmit antenna to those of each stream. */
    void JoinAntennas(const std::vector<Complex>& gains, std::vector<Complex>& joined) const;
    /** The mean over the streams, of the sum over the receive antennas. */
    double GetPower(const std::vector<Complex>& joined);

    const SymbolFormat& m_format;
    SpatialMapping m_mapping;
    std::vector<double> m_delays;
    std::vector<size_t> m_places; ///< in m_delays, by transmit antenna and path
    ToneResponse m_toneResponse;
    EqualiserSetting m_setting;

    double m_cfo{0};
    double m_offsetGain{1}; ///< the mean of the offset's turn
    std::vector<Complex> m_ripple;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EQUALISER_SETTING_IMPL_H

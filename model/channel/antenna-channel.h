// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ANTENNA_CHANNEL_H
#define CODED_OFDM_ANTENNA_CHANNEL_H

#include "ns3/antenna-correlation.h"
#include "ns3/fading-process.h"

namespace ns3::codedofdm
{

class ChannelTrace;

/**
 * The channel between two sets of antennas: a FadingProcess for each pair, mixed by their
 * correlation. The part that does not fade is a DFT matrix, so that on AWGN the streams keep apart;
 * with TGn's correlation it is one plane wave.
 */
class AntennaChannel
{
  public:
    AntennaChannel(const std::shared_ptr<const DelayProfile>& profile,
                   FadingProcess::Kind kind,
                   std::shared_ptr<const AntennaCorrelation> correlation,
                   Random& random);

    void Redraw(Random& random);
    void SetCarrierOffset(double offsetHz);
    /** As FadingProcess::SetClocks(). */
    void SetClocks(bool isAtRest, double otherCycles);

    /** At the end that sends first, then at the other. */
    const std::array<uint32_t, 2>& GetAntennas() const
    {
        return m_correlation->GetAntennas();
    }

    /** It tells the profile, and whether the channel moves. */
    const FadingProcess& GetFirstProcess() const
    {
        return m_processes.front();
    }

    /**
     * Writes every path's gain, for each transmit antenna, for each receive antenna.
     * \param isReversed true when the second end sends
     */
    void GetGains(double dopplerCycles, bool isReversed, Complex* gains) const;

    /** One pair's part of that. */
    void GetPairGains(double dopplerCycles, bool isReversed, size_t pair, Complex* gains) const;

    size_t GetStateBytes() const;

  private:
    std::shared_ptr<const AntennaCorrelation> m_correlation;
    std::vector<FadingProcess>
        m_processes; ///< for each antenna of the first end, for each of the other
    bool m_hasFixedPart{false};
    const ChannelTrace* m_trace{nullptr}; ///< the profile's source, where that is one
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ANTENNA_CHANNEL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FADING_PROCESS_H
#define CODED_OFDM_FADING_PROCESS_H

#include "ns3/delay-profile.h"

#include <memory>

namespace ns3::codedofdm
{

/**
 * The path gains of one channel over time, from the profile's source or else as a sum of sinusoids
 * on each path. Its clock counts Doppler cycles, the integral of the maximum Doppler shift over
 * time, so the shift may change with the nodes' speed and the gains stay continuous.
 */
class FadingProcess
{
  public:
    enum class Kind
    {
        FROZEN,   ///< one Gaussian draw, with no clock
        GAUSSIAN, ///< Gaussian weights: exactly Rayleigh over many draws, for a draw a frame
        ERGODIC, ///< equal weights: every draw has the profile's mean power over time, for a draw a
                 ///< run
    };

    FadingProcess(std::shared_ptr<const DelayProfile> profile, Kind kind, Random& random);

    /** Replaces the channel with an independent one. */
    void Redraw(Random& random);

    /** The draw of the profile's source, for a caller that chooses it. */
    Complex* GetDraw()
    {
        return m_frozen.data();
    }

    /** Gives the gains from here on as a band sees them whose centre is this far from the carrier.
     */
    void SetCarrierOffset(double offsetHz);

    /**
     * For an ergodic process. It has a second clock, which runs while both ends stand still in a
     * room, and whose Doppler spectrum is TGn's bell in place of Jakes'.
     * \param isAtRest true when that is the clock that GetGains() is given
     * \param otherCycles where the other clock stands
     */
    void SetClocks(bool isAtRest, double otherCycles)
    {
        m_isAtRest = isAtRest;
        m_otherCycles = otherCycles;
    }

    /** Writes one gain for each path of the profile. */
    void GetGains(double dopplerCycles, Complex* gains) const;

    /** The part of those gains that does not fade. */
    void GetFixedGains(double dopplerCycles, Complex* gains) const;

    const DelayProfile& GetProfile() const
    {
        return *m_profile;
    }

    /** False when the gains are the same at every time. */
    bool IsVarying() const
    {
        return m_kind != Kind::FROZEN;
    }

    /** The memory that this process holds. */
    size_t GetStateBytes() const;

  private:
    Complex GetFixedGain(const ChannelPath& path, double dopplerCycles) const;
    void GetCarrierGains(double dopplerCycles, Complex* gains) const;
    /** The Doppler shifts of a path's sinusoids, and the time on that path's own clock. */
    std::pair<const float*, double> GetShiftsAndClock(size_t path,
                                                      bool isAtRest,
                                                      double dopplerCycles) const;

    std::shared_ptr<const DelayProfile> m_profile;
    Kind m_kind;
    std::vector<Complex> m_frozen;   ///< or the source's draw
    std::vector<uint32_t> m_tunings; ///< of each path, all that an ergodic process holds
    std::vector<float> m_shifts;     ///< of each sinusoid, as a share of the maximum Doppler
    std::vector<float> m_phaseTurns;
    std::vector<float> m_amplitudes;    ///< empty when equal
    std::vector<Complex> m_offsetTurns; ///< of each path; empty on the carrier
    double m_offsetHz{0};
    bool m_isAtRest{false};
    double m_otherCycles{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FADING_PROCESS_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_CHANNEL_SMOOTHER_H
#define CODED_OFDM_CHANNEL_SMOOTHER_H

#include "ns3/coded-ofdm-types.h"

#include <memory>
#include <vector>

namespace ns3::codedofdm
{

/**
 * The linear MMSE estimate of a frequency response from noisy gains. Its prior is a Gaussian delay
 * profile, whose centre and width it takes from the gains themselves: the width is the likeliest of
 * a fixed set. It works in that prior's eigenvectors, the modes, on up to 64 tones at a time.
 */
class ChannelSmoother
{
  public:
    /** \param tones ascending */
    ChannelSmoother(std::vector<int> tones, uint32_t fftSize);

    /**
     * Chooses one prior for several rows of gains, such as those of each antenna and stream.
     * \param noise the variance of each gain's error
     */
    void Fit(const Complex* gains, size_t rows, float noise);

    /** Moves the prior, for gains that have been delayed since. */
    void SetCentre(double centreSamples);

    /** Takes the next wider prior, for paths that have faded and may come back. */
    void Widen();

    /** Replaces the gains with their estimates, and returns the mean variance of those. */
    float Smooth(Complex* gains, float noise);

    /** The centroid of the delay profile, from minus to plus half the FFT's size. */
    double GetCentreSamples() const
    {
        return m_centre;
    }

    /** The delays, in samples, and the powers that stand out of the noise. */
    const std::vector<std::pair<double, double>>& GetProfile() const
    {
        return m_profile;
    }

    /** The mean of |H|^2. */
    float GetPower() const
    {
        return m_power;
    }

    /** The prior variance of each mode. */
    const std::vector<float>& GetModePowers() const
    {
        return m_modePowers;
    }

    void ToModes(const Complex* gains, Complex* modes);
    void FromModes(const Complex* modes, Complex* gains) const;

    struct Basis;

  private:
    void FindCentre(const Complex* gains, size_t rows, float noise);

    void SetWidth(size_t width);
    /** Minus the log likelihood of modes with these powers, where all the tones have `total`. */
    double GetCost(const std::vector<float>& powers, double total, float noise) const;

    std::vector<int> m_tones;
    uint32_t m_fftSize;
    std::vector<size_t> m_starts; ///< of the segments, and the end
    std::vector<std::shared_ptr<const std::vector<Basis>>> m_bases; ///< by segment, then by width
    std::vector<float> m_taper;
    std::vector<std::pair<double, double>> m_profile;
    double m_centre{0};
    size_t m_width{0};
    float m_power{1};
    std::vector<Complex> m_turns; ///< what the centre's delay does to each tone
    std::vector<float> m_modePowers;
    std::vector<Complex> m_centred;
    std::vector<Complex> m_modes;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_CHANNEL_SMOOTHER_H

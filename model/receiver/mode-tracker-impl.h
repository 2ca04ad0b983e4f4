// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MODE_TRACKER_IMPL_H
#define CODED_OFDM_MODE_TRACKER_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/**
 * Follows the modes of a channel through a frame, from a measurement at each step. Each mode has a
 * Kalman filter of its value and its rate. The Doppler is unknown, so filters for several run side
 * by side, and the one that has predicted best speaks.
 */
class ModeTracker
{
  public:
    /** The Doppler phases in one step that it tries. */
    static std::vector<float> GetRadiansTried(float stepScale);

    /** The steady error of the smoothed estimate of a mode of this power. */
    static float GetSteadyError(float power, float noise, float radians);

    /**
     * \param modes as the training measured them, each with the variance `error`
     * \param firstSteps from the training to the first later measurement
     * \param stepScale a step over one of 802.11a's symbols, each in samples of its own FFT
     */
    void Start(const std::vector<Complex>& modes,
               const std::vector<float>& powers,
               float error,
               float firstSteps,
               float stepScale);

    /** The modes that it expects at the next step. */
    void Predict(Complex* modes) const;
    /** \param noise the variance of each mode's measurement */
    void Update(const Complex* measured, float noise);

    /** The modes at every step, from all the measurements, step after step. */
    std::vector<Complex> Smooth() const;

  private:
    struct State
    {
        Complex value;
        Complex rate;
        float valueVariance;
        float covariance;
        float rateVariance;

        void Advance(float steps, float drive);
        /** Returns minus the measurement's log likelihood. */
        float Correct(Complex measured, float noise);
    };

    State GetFirstState(size_t mode, float radians) const;
    size_t GetBest() const;

    std::vector<Complex> m_first;
    std::vector<float> m_powers;
    float m_error{0};

    float m_firstSteps{0};
    std::vector<float> m_radians;
    std::vector<State> m_states; ///< for the next step: every mode of one Doppler, then of the next
    std::vector<double> m_costs;
    std::vector<Complex> m_measured;
    std::vector<float> m_noises; ///< of each step
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MODE_TRACKER_IMPL_H

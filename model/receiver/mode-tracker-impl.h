// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MODE_TRACKER_IMPL_H
#define CODED_OFDM_MODE_TRACKER_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <array>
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
    /**
     * The Doppler phases in one step that are worth trying.
     * \param stepScale a step over one of 802.11a's symbols, each in samples of its own FFT
     */
    static std::vector<float> GetRadiansTried(float stepScale);

    /**
     * \param modes as the training measured them, each with the variance `error`
     * \param firstSteps from the training to the first later measurement
     * \param radians the Doppler phases in one step that it tries
     */
    void Start(const std::vector<Complex>& modes,
               std::vector<float> powers,
               float error,
               float firstSteps,
               std::vector<float> radians);

    /** Forgets all but the training. */
    void Restart();
    /** Forgets the measurements from this step on, as far back as it can. Returns its next step. */
    size_t Rewind(size_t step);

    /** The Doppler phase that has predicted best. */
    float GetRadians() const
    {
        return m_radians[GetBest()];
    }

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
        /** Returns the variance that the measurement was expected to have, and its squared error.
         */
        std::pair<float, float> Correct(Complex measured, float noise);
    };

    /** The filters before one step. */
    struct Bank
    {
        std::vector<State> states; ///< every mode of one Doppler, then of the next
        std::vector<double> costs; ///< minus each Doppler's log likelihood
    };

    /** Of the last steps. The longest LDPC word spans 81 symbols. */
    static constexpr size_t KEPT_BANKS = 96;

    const Bank& GetBank() const
    {
        return m_banks[m_noises.size() % KEPT_BANKS];
    }

    State GetFirstState(size_t mode, float radians) const;
    size_t GetBest() const;

    std::vector<Complex> m_first;
    std::vector<float> m_powers;
    float m_error{0};

    float m_firstSteps{0};
    std::vector<float> m_radians;
    std::array<Bank, KEPT_BANKS> m_banks; ///< a ring, by step
    size_t m_furthest{0};                 ///< the step that the ring was last written for
    std::vector<Complex> m_measured;
    std::vector<float> m_noises; ///< of each step
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MODE_TRACKER_IMPL_H

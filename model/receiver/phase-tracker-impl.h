// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PHASE_TRACKER_IMPL_H
#define CODED_OFDM_PHASE_TRACKER_IMPL_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

namespace ns3::codedofdm
{

/** The gain comes from a frame's first symbols, before a moving channel has changed it. */
constexpr size_t GAIN_SYMBOLS = 32;

/** What a receiver knows of two oscillators before it sees a frame's pilots. */
struct PhasePrior
{
    double turnsDeviation; ///< of what is left of the carrier offset, in turns a sample
    double tiedDrift;      ///< the clock offset, if the clock comes from the carrier's crystal
    float gainError;       ///< the variance of the channel estimate on a pilot
    float noise;           ///< on a pilot
};

/**
 * Fits the rest of the carrier offset, and the clock offset, to a frame's pilots: a phase that
 * grows in time, and with it a slope across the tones. The fit is redone each time that the frame
 * has doubled, so that no phase wraps.
 */
class PhaseTracker
{
  public:
    /**
     * \param frequencies of the pilots, in cycles a sample
     * \param firstSamples from the training to the first symbol
     */
    void Start(const PhasePrior& prior,
               std::vector<double> frequencies,
               double firstSamples,
               double strideSamples);

    /** Takes each pilot of each symbol in turn: what came times the conjugate of what should have.
     */
    void Add(Complex match, float expectedPower)
    {
        m_matches.push_back(match);
        m_powers.push_back(expectedPower);
    }

    /** Improves the fit, on all that has been added. */
    void Fit();

    /** In turns a sample. */
    double GetOffset() const
    {
        return m_offset / (2 * PI);
    }

    /** The samples by which the frame comes earlier with each sample. */
    double GetDrift() const
    {
        return m_drift;
    }

    /** Each symbol's sum of matches, after the fit. */
    std::vector<Complex> GetResiduals() const;

    /**
     * The data's gain over the training's, as far as the pilots agree on it: an amplifier
     * compresses the data more. It then counts in GetErrorPowers().
     */
    float FitGain();

    /** For each symbol, all that the fit leaves on a pilot: noise, distortion and a stale estimate.
     */
    std::vector<float> GetErrorPowers() const;

    size_t GetPilots() const
    {
        return m_frequencies.size();
    }

  private:
    /** Calls visit(time, match, power) for one pilot in each symbol, with the fit taken out. */
    template <typename Visit>
    void ForEachSymbol(size_t pilot, Visit visit) const;
    /** \param freedom the degrees of freedom with which the variance is known */
    double ChooseDrift(double measured, double variance, double freedom) const;

    PhasePrior m_prior{};
    std::vector<double> m_frequencies;
    double m_first{0};
    double m_stride{0};
    std::vector<Complex> m_matches;
    std::vector<float> m_powers;
    double m_offset{0}; ///< radians a sample
    double m_drift{0};
    std::vector<double> m_phases; ///< each pilot's own: the error of its channel estimate
};

/**
 * The noise on a subcarrier that makes these sums' amplitudes jump as they do from one symbol to
 * the next. It counts distortion, but neither phase noise nor a slow change of the channel.
 */
float MeasureJitter(const std::vector<Complex>& sums);

/**
 * Turns each symbol's sum of matches into its common phase, as a unit phasor. It averages over as
 * many symbols as Akaike's criterion, doubled, allows; on a still link that leaves all of them 1.
 * \param noise on a subcarrier
 */
void SmoothCommonPhase(std::vector<Complex>& sums, float noise);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PHASE_TRACKER_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_EQUALISER_QUALITY_IMPL_H
#define CODED_OFDM_EQUALISER_QUALITY_IMPL_H

#include "pair-system-impl.h"

namespace ns3::codedofdm
{

/**
 * The gain and the SINR of each label after the equaliser, as integrals over theta. Thermal
 * noise and what is left of the overlap are exact at each theta. The leakage from an offset or from
 * Doppler is measured with a few combs of pairs, so that the cost stays linear in their number.
 */
class EqualiserQuality
{
  public:
    EqualiserQuality(const SymbolFormat& format,
                     const std::vector<double>& delaysSamples,
                     bool real);

    void Update(const EqualiserSetting& setting);

    /** The equaliser's gain from each point to its own output, at most one. */
    const std::vector<float>& GetGains() const
    {
        return m_gains;
    }

    const std::vector<float>& GetSinrs() const
    {
        return m_sinrs;
    }

  private:
    struct Grid
    {
        std::vector<double> thetas;
        std::vector<Complex> turns;

        void Add(double theta, const std::vector<double>& delaysSamples, uint32_t fftSize);
        LaneFrequencies Get(size_t first) const;
    };

    /** A longer channel ripples faster in theta, and needs a finer grid. */
    void SetGrid(double spanSamples);
    void SetProbes(size_t first);
    void SendProbes(const PairSystem& system);
    void AddOffsetLeakage(const EqualiserSetting& setting);
    void AddDopplerLeakage(const EqualiserSetting& setting, size_t first);
    void RemoveDesignExcess(const EqualiserSetting& setting);

    const SymbolFormat& m_format;
    std::vector<double> m_delays;
    PairPattern m_pattern;
    PairSystem m_system;
    PairSystem m_other; ///< the channel's slope, and then the channel a little higher in frequency
    Grid m_grid;
    Grid m_shiftedGrid;
    std::vector<float> m_weights;
    std::vector<Complex> m_phases; ///< of the probes, a row of thetas for each column

    std::vector<Lanes> m_probes; ///< a value for each column, probe after probe
    std::vector<Lanes> m_rows;   ///< what each probe gives
    std::vector<Lanes> m_values;
    std::vector<Lanes> m_shiftedValues;
    std::vector<Complex> m_spectra;
    std::vector<Complex> m_samples;
    std::vector<RealLanes> m_inverse; ///< these and the sums below go by column
    std::vector<RealLanes> m_leakage;
    std::vector<RealLanes> m_errorSums;
    std::vector<RealLanes> m_leakageSums;
    std::vector<float> m_gains;
    std::vector<float> m_sinrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_EQUALISER_QUALITY_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_PEAK_METER_H
#define CODED_OFDM_PEAK_METER_H

#include "ns3/coded-ofdm-types.h"

#include <vector>

// The two measures of Sathananthan and Tellambura. All are linear ratios.

namespace ns3::codedofdm
{

constexpr uint32_t MAX_OVERSAMPLING = 64;

/** Refuses an oversampling factor or a frequency offset that the measures do not take. */
void CheckPeakSettings(uint32_t oversampling, double cfo);

/**
 * Eq. 2: the peak power of a word on adjacent subcarriers, over its own mean power. The peak is
 * sought in `oversampling` samples for each subcarrier. A direct sum; PeakMeter is faster.
 */
double GetPar(const std::vector<std::complex<double>>& word, uint32_t oversampling = 4);

/** Eq. 4: the share S_k of subcarrier l + k that reaches subcarrier l, at an offset of `cfo`
 * spacings. */
std::complex<double> GetIciCoefficient(int k, double cfo, size_t fftSize);

/**
 * Eq. 6: the largest ratio of interference to carrier, for a word that fills its FFT. Empty
 * subcarriers are passed over. A direct sum; PeakMeter is faster.
 */
double GetPicr(const std::vector<std::complex<double>>& word, double cfo);

/** The same measures for values on any subcarriers, by FFT, in single precision. One for each
 * thread. */
class PeakMeter
{
  public:
    /** \param tones distinct, from -fftSize / 2 up, and below fftSize / 2 */
    PeakMeter(const std::vector<int>& tones, uint32_t fftSize, uint32_t oversampling, double cfo);

    /** One symbol's fftSize * oversampling samples, from a value for each tone. Valid until the
     * next call. */
    const std::vector<Complex>& Synthesise(const Complex* values);
    double GetPar(const Complex* values);
    double GetPicr(const Complex* values);

  private:
    std::vector<int> m_tones;
    std::vector<Complex> m_leakage; ///< the offset's turn of each sample, less its mean, over N S_0
    std::vector<Complex> m_paddedBins;
    std::vector<Complex> m_signal;
    std::vector<Complex> m_bins;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_interference;
};

/** How many values of a ratio lie at each level, in steps of STEP_DB from -100 to 100 dB. */
class LevelCounts
{
  public:
    static constexpr double STEP_DB = 0.02;

    void Add(double ratio);
    void Add(const LevelCounts& other);

    uint64_t GetCount() const
    {
        return m_count;
    }

    /** Not rounded to a step. Minus infinity when no value is above zero. */
    double GetMaxDb() const;
    /** The complementary distribution: the share of the values above the step nearest this level.
     */
    double GetShareAbove(double levelDb) const;
    /** The lowest step that this share of the values exceeds at most, or GetMaxDb() if that is
     * lower. */
    double GetLevelDb(double shareAbove) const;

  private:
    static constexpr size_t STEPS = 10000;
    static constexpr double LOWEST_DB = -100;

    /** Entry i counts the values above step i - 1, up to step i. */
    std::vector<uint64_t> m_counts = std::vector<uint64_t>(STEPS + 2);
    uint64_t m_count{0};
    double m_max{0};
};

/** The PAR and PICR of a set of words or symbols. */
struct PeakLevels
{
    LevelCounts par;
    LevelCounts picr;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_PEAK_METER_H

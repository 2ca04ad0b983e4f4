// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BLOCK_EQUALISER_IMPL_H
#define CODED_OFDM_BLOCK_EQUALISER_IMPL_H

#include "pair-system-impl.h"

#include "ns3/ofdm-scheme-base.h"

#include <map>

namespace ns3::codedofdm
{

/**
 * The two-dimensional MMSE equaliser of one channel state, applied to a run of symbols: one FFT
 * over their samples, a banded solve at each theta, and an inverse FFT along each pair.
 */
class BlockEqualiser
{
  public:
    BlockEqualiser(const SymbolFormat& format, const std::vector<double>& delaysSamples, bool real);

    /** Equalises the symbols from `first` up to, and without, `end`. */
    void Equalise(const Reception& reception,
                  const EqualiserSetting& setting,
                  size_t first,
                  size_t end);

    /** The biased estimate of one of those symbols' points. */
    Complex Get(size_t symbol, size_t label) const
    {
        // A symbol's middle lies one period after its start.
        const auto slot = static_cast<size_t>(static_cast<ptrdiff_t>(symbol) + 1 - m_firstPeriod);
        return m_estimates[m_pattern->columnOfLabel[label] * m_size + slot] *
               std::conj(m_periodShift[slot]);
    }

  private:
    ptrdiff_t GetMargin(const EqualiserSetting& setting) const;
    const PairPattern& GetPattern(float noise);
    void Resize(size_t periods);
    void TransformSamples(const Reception& reception,
                          size_t antenna,
                          float scale,
                          ptrdiff_t endPeriod);
    void TransformPilots(const Reception& reception, ptrdiff_t endPeriod);
    void Solve(const EqualiserSetting& setting);

    const SymbolFormat& m_format;
    std::vector<double> m_delays;
    double m_leastDecay; ///< of the equaliser's response without noise, in nepers a period
    PairSystem m_system;
    std::map<int, PairPattern> m_patterns; ///< by reach
    const PairPattern* m_pattern{nullptr};

    size_t m_size{0}; ///< of the block, in symbol periods and so in thetas
    ptrdiff_t m_firstPeriod{0};
    /** These two move every bin up by half, off the thetas where a full band's matrix is singular.
     */
    std::vector<Complex> m_periodShift;
    std::vector<Complex> m_sampleShift;
    std::vector<std::complex<double>> m_halfSteps; ///< each path's turn over half a bin

    std::vector<std::complex<double>> m_pathTurns;
    std::vector<Complex> m_laneTurns;
    std::vector<Complex> m_samples;
    std::vector<Complex> m_spectrum; ///< antenna after antenna
    std::vector<Complex> m_pilotSpectrum;
    std::vector<Complex> m_estimates;
    std::vector<Lanes> m_rows;
    std::vector<Lanes> m_values;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BLOCK_EQUALISER_IMPL_H

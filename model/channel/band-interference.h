// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_BAND_INTERFERENCE_H
#define CODED_OFDM_BAND_INTERFERENCE_H

#include "ns3/frame-random.h"
#include "ns3/symbol-format.h"

#include <memory>

namespace ns3::codedofdm
{

/** Another station's part of an uplink OFDMA frame: symbols of the frame's format, on other tones.
 */
struct InStepSignal
{
    std::vector<int> tones;    ///< where the format has pairs, pair after pair
    std::vector<float> powers; ///< on each, over the mean power that the frame has on a subcarrier
    double cfo;                ///< in subcarrier spacings
    ptrdiff_t delaySamples;    ///< behind the frame's symbols
};

/**
 * Another signal over a part of a frame's band and time, as Gaussian noise of its spectrum. It is
 * not in step with the frame's symbols, so it also leaks into the subcarriers beside it. Each
 * receive antenna hears it equally strongly, and independently.
 */
class BandInterference
{
  public:
    /**
     * \param powers in each subcarrier spacing from -fftSize / 2 up, over the mean power that the
     * frame has on a subcarrier
     * \param firstSample and \param endSample from the start of the frame's data
     */
    BandInterference(const SymbolFormat& format,
                     std::vector<float> powers,
                     double firstSample = -HUGE_VAL,
                     double endSample = HUGE_VAL);

    /** One that is in step, and leaks only by its offset and by a delay that no prefix covers. */
    BandInterference(const SymbolFormat& format, InStepSignal signal);

    /** The noise that it amounts to on each of the format's tones, after the scheme's window. */
    const std::vector<float>& GetToneNoise() const
    {
        return m_toneNoise;
    }

    /** The share of these samples that it covers. */
    double GetCover(double first, double end) const;

    /** The middle of what it covers of them. */
    double GetMiddle(double first, double end) const;

    /** For a frame that leaves out so many samples at the start of its data. */
    void Skip(double samples);

    /** \param origin where the frame's data starts */
    void AddTo(Complex* samples, size_t count, size_t origin, Random& random) const;

  private:
    void AddSymbolsTo(Complex* samples, size_t count, size_t origin, Random& random) const;

    /** With the format that it sends; null for noise. */
    std::shared_ptr<const std::pair<SymbolFormat, InStepSignal>> m_inStep;
    std::vector<float> m_powers;
    double m_first;
    double m_end;
    std::vector<float> m_toneNoise;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_BAND_INTERFERENCE_H

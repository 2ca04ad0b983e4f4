// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_SPECTRUM_SHAPES_IMPL_H
#define CODED_OFDM_SPECTRUM_SHAPES_IMPL_H

#include "given-channels-impl.h"

#include "ns3/symbol-format.h"

namespace ns3::codedofdm
{

/**
 * What a Spectrum channel's loss models did across a receiver's band, beyond the mean loss that is
 * in ns-3's SINR.
 */
struct SpectrumShape
{
    /** The mean power gain on a format's tones, which lie this far from the band's centre. */
    double GetGain(const SymbolFormat& format, double offsetHz) const;

    double sampleRateHz;
    std::vector<float> logGains; ///< of the amplitude in each bin, in an FFT's order
    std::vector<Complex> taps;   ///< of a filter of minimum phase, a sample apart
};

/** The last shape from each node to each other, and the profile that holds them after the fading.
 */
class SpectrumShapes
{
  public:
    explicit SpectrumShapes(double sampleRateHz)
        : m_sampleRateHz(sampleRateHz)
    {
    }

    /** \param ids of the sender and the receiver */
    void Note(EndPair ids, const SpectrumValue& sent, const SpectrumValue& received);
    /** Null where the spectrum was flat. */
    std::shared_ptr<const SpectrumShape> Find(EndPair ids) const;

    /** False until some spectrum has not been flat. */
    bool HasAny() const
    {
        return m_longest > 0;
    }

    /** For that case: the taps of this fading and a filter together. */
    const std::shared_ptr<const DelayProfile>& GetProfile(
        const std::shared_ptr<const DelayProfile>& fading);
    /** The fading, as the band's centre sees it, through a shape or none, on those taps. */
    std::shared_ptr<const GivenPaths> Apply(const AntennaChannel& fading,
                                            std::shared_ptr<const SpectrumShape> shape,
                                            double dopplerHz) const;

  private:
    std::vector<Complex> MakeFilter(const std::vector<float>& logGains);

    double m_sampleRateHz;
    std::map<EndPair, std::shared_ptr<const SpectrumShape>> m_shapes;
    size_t m_longest{0}; ///< the delay that no filter passes, in samples
    /** By the fading and that delay. */
    std::map<std::pair<std::shared_ptr<const DelayProfile>, size_t>,
             std::shared_ptr<const DelayProfile>>
        m_profiles;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_SPECTRUM_SHAPES_IMPL_H

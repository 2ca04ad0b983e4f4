// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TONE_SAMPLE_IMPL_H
#define CODED_OFDM_TONE_SAMPLE_IMPL_H

#include "stream-tones-impl.h"

#include "ns3/link-spec.h"

namespace ns3::codedofdm
{

/**
 * A wide band seen through a few of its subcarriers, evenly spread and close enough to follow every
 * fade. The link's scheme, made for a band of that many subcarriers, is given their gains, so its
 * labels stand for the link's in order. ICI and ISI count as Gaussian noise. One for each thread.
 */
class ToneSample
{
  public:
    /**
     * Null for a narrow band, and for a receiver that needs more of a channel than its tones'
     * gains. Where the fades are too narrow, or the scheme does not scale down, it holds every
     * subcarrier.
     */
    static std::unique_ptr<ToneSample> Make(const LinkSpec& spec);

    /** \param settings of its scheme, and \param places of that one's tones among the link's */
    ToneSample(const LinkSpec& spec, const SchemeSettings& settings, std::vector<uint32_t> places);

    /** The link's format, with the sample's tones and labels. */
    const SymbolFormat& GetFormat() const
    {
        return m_format;
    }

    Scheme& GetScheme()
    {
        return m_spatial ? *m_spatial : *m_single;
    }

    /** The state on these tones. Valid until the next call. */
    const ChannelState& Take(const ChannelState& state);

  private:
    void AddLeakage(const ChannelState& state);

    std::unique_ptr<Scheme> m_single;
    std::unique_ptr<Scheme> m_spatial; ///< null with one antenna at each end
    std::vector<uint32_t> m_places;
    SymbolFormat m_format;
    StreamTones m_tones;
    std::vector<float> m_isiShares; ///< of each path; empty where all lie within the prefix
    float m_farShare{0};            ///< of the ICI, that comes from tones which fade otherwise
    std::vector<Complex> m_slopes;
    std::vector<Complex> m_toneSlopes;
    ChannelState m_state;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TONE_SAMPLE_IMPL_H

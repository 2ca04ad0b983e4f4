// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RECORDING_WRITER_H
#define CODED_OFDM_RECORDING_WRITER_H

#include "ns3/mpdu-framing.h"
#include "ns3/waveform-link.h"

namespace ns3::codedofdm
{

/** What goes into a recording. Each member is named as its flag is. */
struct RecordingOptions
{
    uint32_t frameBytes{1458}; ///< of an MPDU, with its FCS
    uint32_t mpdus{1};         ///< in a frame; an A-MPDU if more than one, and from VHT on
    std::optional<double> snr; ///< dB; unset for no noise
    double gap{16};            ///< microseconds after each frame, at least
    uint64_t seed{1};
};

/** Whole frames as samples, from the `waveform` method's transmitter, radio and channel. */
class RecordingWriter
{
  public:
    /** Full scale is one, and a frame lies about this far below it, which leaves room for peaks. */
    static constexpr double HEADROOM_DB = 18;

    /** Throws an Error that names the option that cannot work. */
    RecordingWriter(LinkOptions link, const RecordingOptions& options);

    double GetSampleRateHz() const
    {
        return m_spec.GetFormat().sampleRateHz;
    }

    uint32_t GetChannels() const
    {
        return m_spec.GetFormat().rxAntennas;
    }

    /** The MPDU of this number: broadcast data with that sequence number and a random body. */
    Octets GetMpdu(uint64_t number) const;

    /** A frame with the silence around it, through a new draw of the channel. Channels alternate.
     */
    std::vector<Complex> GetFrame(uint64_t frame);

  private:
    Octets GetPsdu(uint64_t frame) const;

    LinkSpec m_spec;
    RecordingOptions m_options;
    WaveformLink m_link;
    ChannelDraws m_draws;
    FrameHeader m_header;
    size_t m_paddedBytes{0};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RECORDING_WRITER_H

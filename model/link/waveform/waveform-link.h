// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WAVEFORM_LINK_H
#define CODED_OFDM_WAVEFORM_LINK_H

#include "ns3/channel-draws.h"
#include "ns3/frame-transmitter.h"
#include "ns3/ofdm-air.h"
#include "ns3/ofdm-front-end.h"

namespace ns3::codedofdm
{

/** The errors in one frame's data. */
struct FrameErrors
{
    uint64_t bits{0};
    uint64_t symbols{0};  ///< as CurvePoint::ser counts them
    bool isMissed{false}; ///< the front end found no frame, or misread a SIGNAL field
};

/**
 * The `waveform` method: frames through the real transmitter, channel and receiver. One for each
 * thread. With the ideal radio it allocates only when it meets a new frame length.
 */
class WaveformLink
{
  public:
    explicit WaveformLink(LinkSpec spec);

    /** Sends random data through this channel, whose profile must have the spec's delays. */
    FrameErrors Send(const FrameChannel& channel, size_t frameBytes, Random& random);

    /** The same where it is settled that the frame was found, so one that is missed goes again. */
    FrameErrors SendUntilFound(const FrameChannel& channel, size_t frameBytes, Random& random);

    /** Sends random data through a new draw of the spec's channel. \param snr linear */
    FrameErrors Send(double snr, size_t frameBytes, Random& random);

    /**
     * Sends this data, one bit a byte, and returns the samples that a receiver would hear, antenna
     * after antenna. The link's estimator must be one that reads a preamble.
     */
    std::vector<Complex> Record(const std::vector<uint8_t>& data,
                                const FrameHeader& header,
                                const FrameChannel& channel,
                                Random& random);

    /** The last frame's data and what was decoded, one bit a byte. */
    const std::vector<uint8_t>& GetSentBits() const
    {
        return m_data;
    }

    const std::vector<uint8_t>& GetDecodedBits() const
    {
        return m_decoded;
    }

    /** Whether these bytes of the last frame were decoded without an error. */
    bool IsIntact(size_t firstByte, size_t endByte) const
    {
        return std::equal(m_data.data() + 8 * firstByte,
                          m_data.data() + 8 * endByte,
                          m_decoded.data() + 8 * firstByte);
    }

    /** What the scheme gave the decoder in the last frame that was found. */
    const std::vector<float>& GetSoftBits() const
    {
        return m_llrs;
    }

  private:
    const Complex* Encode(const FrameHeader& header, Random& random);
    std::optional<Reception> Carry(const Complex* rows,
                                   size_t symbols,
                                   const FrameChannel& channel,
                                   Random& random);

    LinkSpec m_spec;
    FrameTransmitter m_transmitter;
    std::unique_ptr<FramePreamble> m_preamble; ///< null for a front end that reads none
    OfdmAir m_air;
    std::unique_ptr<FrontEnd> m_frontEnd;
    ChannelDraws m_draws;
    double m_distortion;

    SignalFields m_signal;
    std::vector<uint8_t> m_data;
    std::vector<Complex> m_received;
    std::vector<float> m_llrs;
    std::vector<uint8_t> m_decoded;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WAVEFORM_LINK_H

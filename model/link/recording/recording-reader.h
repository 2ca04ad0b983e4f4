// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RECORDING_READER_H
#define CODED_OFDM_RECORDING_READER_H

#include "ns3/link-spec.h"
#include "ns3/mpdu-framing.h"
#include "ns3/signal-field.h"

#include <functional>

namespace ns3::codedofdm
{

/** An MPDU that was found in a recording. All but `bytes` and `isFcsGood` are of its frame. */
struct RecordedMpdu
{
    uint64_t startSample; ///< of the preamble, at the recording's rate
    double rateMbps;
    std::optional<unsigned> mcs; ///< from HT on
    bool hasShortGuard;
    double cfoHz;
    double snrDb; ///< on a subcarrier, from the L-LTF
    std::optional<double> evmDb;
    Octets bytes; ///< with the FCS
    bool isFcsGood;
    FrameHeader header;
};

/**
 * Finds and decodes every frame in a stream of samples, with the front end, the scheme and the
 * decoder of the `waveform` method. It holds one frame at a time.
 *
 * The SIGNAL fields give each frame's format and mode. The options' modulation and code serve where
 * they name none. It reads the frames that are as wide as the options' channel.
 */
class RecordingReader
{
  public:
    using Sink = std::function<void(const RecordedMpdu& mpdu)>;

    /**
     * \param options whose estimator is `practical` unless they name `tracking`
     * \param sampleRateHz of the recording: the numerology's, or up to 16 times that
     * \param centreHz of the channel, from the recording's centre
     */
    RecordingReader(LinkOptions options, double sampleRateHz, Sink sink, double centreHz = 0);
    ~RecordingReader();

    /**
     * Takes the next finite samples, at any scale, about SampleConditioner::BLOCK_SAMPLES at a
     * time. With the option `rxAntennas`, they are one of each antenna in turn.
     */
    void Add(const std::vector<Complex>& block);
    /** Reads what is left, as if silence followed. */
    void Finish();

    /** How many frames could not be read, by their format and the reason. */
    const std::map<std::string, uint64_t>& GetUnreadFrames() const;

  private:
    class Impl;
    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RECORDING_READER_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FRAME_TRANSMITTER_H
#define CODED_OFDM_FRAME_TRANSMITTER_H

#include "ns3/data-field.h"
#include "ns3/link-spec.h"
#include "ns3/signal-field.h"

namespace ns3::codedofdm
{

/**
 * The one transmitter: data to labels to rows of subcarriers, which an OfdmModulator makes samples
 * of. It knows where it put each bit, so it also undoes its code. One for each thread.
 */
class FrameTransmitter
{
  public:
    explicit FrameTransmitter(LinkSpec spec);

    Scheme& GetScheme()
    {
        return *m_scheme;
    }

    /** The rows of `leadSymbols` random symbols, then those of the data, which is one bit a byte.
     */
    const std::vector<Complex>& Encode(const std::vector<uint8_t>& data,
                                       size_t leadSymbols,
                                       Random& random,
                                       uint8_t serviceCrc = 0);

    /** Rows of random labels, whose pilots are those of the symbols from `firstSymbol` on. */
    const std::vector<Complex>& DrawRows(size_t symbols, ptrdiff_t firstSymbol, Random& random);

    /** Rows of random labels, whose pilots have random signs. */
    const std::vector<Complex>& DrawUnrelatedRows(size_t symbols, Random& random);

    /** For a front end. Valid until a frame of another length is sent or decoded. */
    DataField GetDataField(size_t dataBits);

    /** The labels of the last rows. */
    const std::vector<Label>& GetLabels() const
    {
        return m_labels;
    }

    /** From the scheme's soft bits to `data`, which has the frame's size. */
    void Decode(const std::vector<float>& llrs, std::vector<uint8_t>& data);

  private:
    /** What depends on the frame's length. */
    struct Framing
    {
        size_t dataBits;
        std::unique_ptr<Codec> codec;
        /** In the word, of each bit that is sent, label after label. */
        std::vector<uint32_t> places;
    };

    Framing& GetFraming(size_t dataBits);
    const std::vector<Complex>& MapLabels(ptrdiff_t firstSymbol);

    LinkSpec m_spec;
    std::unique_ptr<Scheme> m_scheme;
    std::vector<Framing> m_framings; ///< the most recently used first
    std::vector<uint8_t> m_word;
    std::vector<Label> m_labels;
    std::vector<Complex> m_rows;
    std::vector<float> m_wordLlrs;
};

/** What the SIGNAL fields say of this link's frame, whose preamble has this many samples. */
FrameHeader MakeFrameHeader(const LinkSpec& spec, size_t preambleSamples, size_t bytes);

/** The data symbols that fit in such a header's duration. */
size_t CountHeaderSymbols(const LinkSpec& spec, size_t preambleSamples, const FrameHeader& header);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FRAME_TRANSMITTER_H

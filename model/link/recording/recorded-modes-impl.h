// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_RECORDED_MODES_IMPL_H
#define CODED_OFDM_RECORDED_MODES_IMPL_H

#include "ns3/data-front-end.h"
#include "ns3/frame-transmitter.h"
#include "ns3/mpdu-framing.h"

namespace ns3::codedofdm
{

/**
 * The link with the estimator `practical`, unless it names `tracking`. Only a link whose receiver
 * finds its own frames sends the standard's whole preamble.
 */
LinkSpec MakeFramedSpec(LinkOptions options);

/** From VHT on, the longest PSDU whose frame ends where this header says; 0 if there is none. */
size_t FindPsduBytes(const LinkSpec& spec, size_t preambleSamples, const FrameHeader& header);

/** The receiver of one mode: the link's own front end, scheme and decoder. */
class ModeReceiver
{
  public:
    explicit ModeReceiver(const LinkOptions& options);

    const LinkSpec& GetSpec() const
    {
        return m_spec;
    }

    size_t GetPsduBytes(const FrameHeader& header) const
    {
        return header.format <= FrameFormat::HT ? header.bytes
                                                : FindPsduBytes(m_spec, m_preambleSamples, header);
    }

    /** From the preamble's start to the data's end. */
    size_t GetFrameSamples(size_t bytes) const;

    /** \param evmDb against the decided points; unset with several antennas, or no points */
    Octets Receive(const SampleSpan& span,
                   const FrameSync& sync,
                   const SignalFields& signal,
                   size_t bytes,
                   std::optional<double>& evmDb);

  private:
    std::optional<double> MeasureEvmDb(const Reception& reception);

    LinkSpec m_spec;
    size_t m_preambleSamples;
    FrameTransmitter m_transmitter;
    std::unique_ptr<DataFrontEnd> m_frontEnd;
    std::vector<float> m_llrs;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_RECORDED_MODES_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DATA_FRONT_END_H
#define CODED_OFDM_DATA_FRONT_END_H

#include "ns3/frame-finder.h"
#include "ns3/ofdm-scheme-base.h"

namespace ns3::codedofdm
{

/**
 * From a frame that a FrameFinder has found to what its scheme detects from: the channel estimate,
 * the FFT windows, and the tracking of phase and clock. It knows only the samples, the scheme and
 * the tone plan.
 */
class DataFrontEnd
{
  public:
    /**
     * \param format the scheme's, with the frame's pilots
     * \param followsChannel also tracks the channel through the frame, from the scheme's decisions
     * \param carrierHz that the receiver is tuned to, from which it first guesses the clock offset
     */
    DataFrontEnd(const Numerology& numerology,
                 const SymbolFormat& format,
                 bool followsChannel,
                 double carrierHz);
    ~DataFrontEnd();

    /**
     * Valid until the next call.
     * \param scheme made with LinkSpec::GetReceiverDelays()
     */
    Reception Receive(const SampleSpan& span,
                      const FrameSync& sync,
                      const SignalFields& signal,
                      Scheme& scheme,
                      size_t symbols);

  private:
    class Impl;
    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DATA_FRONT_END_H

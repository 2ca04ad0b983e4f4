// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DATA_FRONT_END_H
#define CODED_OFDM_DATA_FRONT_END_H

#include "ns3/frame-finder.h"
#include "ns3/ofdm-front-end.h"

namespace ns3::codedofdm
{

/**
 * From a frame that a FrameFinder has found to what its scheme detects from: the channel estimate,
 * the FFT windows, and the tracking of phase and clock. It knows only the samples, the Data field's
 * format and the tone plan.
 */
class DataFrontEnd
{
  public:
    virtual ~DataFrontEnd() = default;

    /** The result is valid until the next call. */
    virtual Reception Receive(const SampleSpan& span,
                              const FrameSync& sync,
                              const SignalFields& signal,
                              const DataField& field) = 0;
};

/** Keeps the channel estimate of the frame's start. */
std::unique_ptr<DataFrontEnd> CreateHoldingFrontEnd(const FrontEndSettings& settings);
/** Follows the channel through the frame, with the decoder's help. */
std::unique_ptr<DataFrontEnd> CreateTrackingFrontEnd(const FrontEndSettings& settings);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DATA_FRONT_END_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_ABSTRACTION_MEASUREMENT_H
#define CODED_OFDM_ABSTRACTION_MEASUREMENT_H

#include "ns3/waveform-measurement.h"

namespace ns3::codedofdm
{

/**
 * The `abstraction` method: the mean PER over the very draws that MeasureWaveformPoint() uses. A
 * frame whose prediction is in doubt goes through the modem, and so does a random share of the
 * others. Where those belie their predictions, every frame is sent. The point ends when the
 * expected frame errors reach minErrors, or at maxFrames.
 */
CurvePoint MeasureAbstractionPoint(const LinkSpec& spec,
                                   double snrDb,
                                   const MeasureOptions& options);

/** `abstraction` beside `waveform`, at one SNR and on the same channel draws. Intervals are 95%. */
struct AbstractionCheck
{
    double snrDb;
    double abstractionPer;
    double waveformPer;
    double waveformLow;
    double waveformHigh;
    /** True when the PER is flat up here, so that no gap in dB exists. */
    bool isFloor;
    /** The SNR at which `abstraction` gives waveformPer, minus snrDb: positive is pessimistic. */
    double gapDb;
    double gapLowDb;
    double gapHighDb;
    double sentShare; ///< of the frames, which `abstraction` has in doubt
};

/**
 * Compares the two methods where the predictions reach this PER, over options.minErrors / per
 * draws, on the calling thread. Every draw that is near the waterfall goes through the modem. Of
 * those far from it a random share does, with weights that keep the estimate unbiased.
 */
AbstractionCheck CheckAbstraction(const LinkSpec& spec, double per, const MeasureOptions& options);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_ABSTRACTION_MEASUREMENT_H

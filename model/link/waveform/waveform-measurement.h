// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_WAVEFORM_MEASUREMENT_H
#define CODED_OFDM_WAVEFORM_MEASUREMENT_H

#include "ns3/error-curve.h"
#include "ns3/link-spec.h"

#include <functional>

namespace ns3::codedofdm
{

/** How much work a point gets. It ends at minErrors frame errors or at maxFrames frames. */
struct MeasureOptions
{
    uint32_t frameBytes{1458};
    uint64_t minErrors{200};
    uint64_t maxFrames{20000};
    uint64_t seed{1};
    uint32_t threads{0}; ///< 0 for every core; the result does not depend on it
};

/**
 * Counts errors at one SNR. Frame n has the same data, channel and noise shape at every SNR, so
 * curves come out smooth. No thread outlives the call.
 */
CurvePoint MeasureWaveformPoint(const LinkSpec& spec, double snrDb, const MeasureOptions& options);

/**
 * Finds the waterfall by itself and measures it, from a PER near one down to where maxFrames
 * frames give too few errors, or along a floor.
 * \param progress told the share that is done, when set
 */
ErrorCurve MeasureWaveformCurve(const LinkSpec& spec,
                                const MeasureOptions& options,
                                const std::function<void(double)>& progress = {});

} // namespace ns3::codedofdm

#endif // CODED_OFDM_WAVEFORM_MEASUREMENT_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FLAT_FILTER_IMPL_H
#define CODED_OFDM_FLAT_FILTER_IMPL_H

#include "ns3/radio-impairment.h"

namespace ns3::codedofdm
{

/**
 * A short linear filter that is flat across the subcarriers. Inside a symbol it only weighs each
 * tone, which a modulator can do for nothing, so it need run at the symbols' edges alone. There its
 * ripple then acts twice, which errs by less than -60 dB.
 */
class FlatFilter : public SampleStage
{
  public:
    /** \param frequency as a share of the link's sample rate */
    virtual float GetGain(double frequency) const = 0;

    /** As Apply(), for a signal whose tones have those gains. The edges are places in the signal.
     */
    virtual void ApplyAtEdges(const StageSignal& signal,
                              const std::vector<size_t>& edges) const = 0;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FLAT_FILTER_IMPL_H

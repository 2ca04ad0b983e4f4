// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_FADING_AVERAGE_IMPL_H
#define CODED_OFDM_FADING_AVERAGE_IMPL_H

#include "channel-ensemble-impl.h"
#include "decoder-formula-impl.h"

#include "ns3/error-curve.h"
#include "ns3/rate-interval.h"

#include <map>

namespace ns3::codedofdm
{

/** A decoder's formula, averaged over the states of a channel that holds still for a frame. */
class FadingAverage
{
  public:
    using SinrFunction = std::function<void(const ChannelState& state, std::vector<float>& sinrs)>;

    FadingAverage(ChannelEnsemble ensemble, SinrFunction getSinrs, DecoderFormula decoder);

    /** Only states that are draws give intervals. */
    CurvePoint Evaluate(double snrDb, double frameBits);

  private:
    /** A weighted mean and the half width of its 95% interval. */
    struct Mean
    {
        double value{0};
        double margin{0};
    };

    /** What is known at one SNR, whatever the frame's length. */
    struct Slice
    {
        Mean ber;
        std::optional<Mean> ser;
        std::vector<double> hazards; ///< of each state
    };

    const Slice& GetSlice(double snrDb);
    Mean Average(const std::vector<double>& values) const;
    Mean GetPer(double snrDb, double frameBits);
    RateInterval Resolve(double snrDb, const std::function<Mean(double snrDb)>& getMean) const;

    ChannelEnsemble m_ensemble;
    SinrFunction m_getSinrs;
    DecoderFormula m_decoder;
    std::map<double, Slice> m_slices;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_FADING_AVERAGE_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_STREAM_FILTER_IMPL_H
#define CODED_OFDM_STREAM_FILTER_IMPL_H

#include "ns3/ofdm-scheme-base.h"
#include "ns3/spatial-mapping.h"
#include "ns3/subchannel-model.h"

namespace ns3::codedofdm
{

/**
 * Subchannels that always carry the same value, up to a factor or a conjugate, and which the
 * detector therefore adds. One subchannel alone is such a set where its value is real.
 */
struct ValueCopies
{
    struct Copy
    {
        uint32_t subchannel;
        bool isConjugate;
    };

    std::vector<Copy> copies;
    bool isReal{false};
};

/**
 * The linear filter that parts the streams and joins the antennas. It works on all the tones that
 * carry one value at once, so a scheme's copies count as further antennas.
 */
class StreamFilter
{
  public:
    /** \param forcesZero for zero forcing in place of MMSE */
    StreamFilter(const SymbolFormat& format,
                 const SubchannelPlan& plan,
                 const std::vector<double>& delaysSamples,
                 bool forcesZero);

    /** \param withWeights false where Apply() will not be called */
    void Update(const ChannelState& state, bool withWeights);

    /**
     * What MMSE leaves of the other streams is not noise: it adds up over a value's copies, and a
     * real value feels only its real part. This changes the states' gains to give the same SINRs.
     */
    void CountCrosstalk(Scheme& single);

    /** A stream behind the filter, as a channel with one antenna and unit noise. */
    const ChannelState& GetState(size_t stream) const
    {
        return m_states[stream];
    }

    /**
     * Makes one symbol's row of that channel.
     * \param step from one antenna's row to the next one's
     */
    void Apply(size_t stream, const Complex* rows, size_t step, Complex* out) const;

  private:
    /** Sets m_gains and m_noise. */
    void Measure(const ChannelState& state);
    template <int STREAMS>
    void Design(bool withWeights);

    const SymbolFormat& m_format;
    SubchannelPlan m_plan;
    /** A unit is one tone, or a pair that the scheme adds with fixed signs. */
    SubchannelPlan m_units;
    size_t m_unitsInValue;
    std::vector<uint32_t> m_places; ///< of the plan, value after value and so unit after unit
    bool m_forcesZero;
    SpatialMapping m_mapping;
    std::unique_ptr<SubchannelModel> m_model;
    ChannelState m_pairState;
    std::vector<Complex> m_gains;     ///< by antenna, stream and unit
    std::vector<float> m_noise;       ///< by antenna and unit
    std::vector<Complex> m_weights;   ///< by stream, unit and antenna
    std::vector<Complex> m_crosstalk; ///< by value, stream and other stream, over the own gain
    std::vector<ChannelState> m_states;
    std::optional<std::vector<ValueCopies>> m_copies; ///< found when crosstalk is first counted
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_STREAM_FILTER_IMPL_H

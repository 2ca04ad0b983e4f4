// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_MOVING_RESPONSE_IMPL_H
#define CODED_OFDM_MOVING_RESPONSE_IMPL_H

#include "ns3/ofdm-scheme-base.h"
#include "ns3/subchannel-model.h"

namespace ns3::codedofdm
{

/**
 * A SubchannelModel's response through a frame whose channel moves. The response is as smooth in
 * time as the paths are, so it is worked out at a few Chebyshev nodes, and a polynomial gives the
 * symbols between. The tones' gains err by less than -74 dB of the mean signal. Leakage, which
 * moves twice as fast, errs by about 1% of its mean.
 */
class MovingResponse
{
  public:
    /** The model and the channel must outlive their use.  */
    void Start(SubchannelModel& model,
               const SymbolFormat& format,
               const KnownChannel& channel,

               size_t symbols,
               size_t runSymbols);

    /** As SubchannelModel::Update() for this symbol's state. Symbols come in rising order. */
    const SubchannelResponse& Update(double symbol);

  private:
    void MeasureSpan(double start);

    SubchannelModel* m_model{nullptr};
    const SymbolFormat* m_format{nullptr};
    const KnownChannel* m_channel{nullptr};
    double m_spanSymbols{0};
    double m_spanEnd{0};
    std::vector<double> m_nodes; ///< in symbols; none where every state is worked out

    /** For each node: the tones' gains if the weights need them, what m_bare lacks of the gains and
     * of the noise, and for real values the leakage's mean square. */
    std::vector<Complex> m_values;
    std::vector<const Complex*> m_rows;
    std::vector<Complex> m_weights;
    std::vector<Complex> m_between;
    ChannelState m_state;
    SubchannelResponse m_bare; ///< without leakage; its gains are zero where the weights are fixed
    SubchannelResponse m_response;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_MOVING_RESPONSE_IMPL_H

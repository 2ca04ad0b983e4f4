// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_INTERFERER_SKIRTS_IMPL_H
#define CODED_OFDM_INTERFERER_SKIRTS_IMPL_H

#include "ns3/frame-channel.h"

namespace ns3::codedofdm
{

/**
 * What an interferer leaks past its band comes from the two edges of the FFT window, so it is
 * nearly one value on all those subcarriers. Errors there are correlated, which costs the
 * convolutional code as much as more noise would. One for each thread.
 */
class InterfererSkirts
{
  public:
    explicit InterfererSkirts(const SymbolFormat& format);

    /** The state with that noise added. Valid until the next call. */
    const ChannelState& Charge(const ChannelState& state);

  private:
    std::vector<size_t> m_bins; ///< of each tone, in the two rows below
    std::vector<float> m_powers;
    std::vector<float> m_leaks;
    ChannelState m_state;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_INTERFERER_SKIRTS_IMPL_H

// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_LDPC_STEPS_IMPL_H
#define CODED_OFDM_LDPC_STEPS_IMPL_H

#include <cstdint>

namespace ns3::codedofdm
{

/**
 * The arithmetic of Kernels::decodeLdpc, in which every soft value is one signed byte, negative for
 * a one.
 *
 * A check joins its three weakest inputs by the sum-product rule, with the line KNEE - x / 4 for
 * its log(1 + exp(-x)), and answers the weakest from the other two. The message that is kept is
 * what the sum really took in, so a sum that saturates never gives back more than it was given.
 */
struct LdpcSteps
{
    static constexpr float PER_UNIT = 4; ///< steps in an LLR of one
    static constexpr uint8_t LIMIT = 127;
    static constexpr uint8_t MESSAGE_LIMIT = 31;
    static constexpr uint8_t KNEE = 3;
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_LDPC_STEPS_IMPL_H

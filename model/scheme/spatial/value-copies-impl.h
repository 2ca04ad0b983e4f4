// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_VALUE_COPIES_IMPL_H
#define CODED_OFDM_VALUE_COPIES_IMPL_H

#include "ns3/ofdm-scheme-base.h"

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

/** Finds them in what the scheme sends for random labels. It must have a SubchannelPlan. */
std::vector<ValueCopies> FindValueCopies(Scheme& scheme);

} // namespace ns3::codedofdm

#endif // CODED_OFDM_VALUE_COPIES_IMPL_H

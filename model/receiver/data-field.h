// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_DATA_FIELD_H
#define CODED_OFDM_DATA_FIELD_H

#include "ns3/ofdm-scheme-base.h"

namespace ns3::codedofdm
{

/** What a receiver knows of a frame's Data field from its SIGNAL fields. */
struct DataField
{
    Scheme& scheme; ///< made with LinkSpec::GetReceiverDelays()
    size_t symbols;
    Codec* codec{nullptr}; ///< null for symbols of random labels
    /** In the codec's word, of each bit that is sent, label after label. */
    const uint32_t* places{nullptr};
};

} // namespace ns3::codedofdm

#endif // CODED_OFDM_DATA_FIELD_H

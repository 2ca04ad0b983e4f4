// SPDX-License-Identifier: GPL-2.0-only

#ifndef CODED_OFDM_TURBO_CODEC_H
#define CODED_OFDM_TURBO_CODEC_H

#include "ns3/frame-codec.h"

namespace ns3::codedofdm
{

/**
 * The `fec` value turbo-1/2: a frame is one word of a TurboCode, whose bits are scattered over
 * all of the frame's symbols and subcarriers (Sasamori and Handa, section 5).
 */
FecInfo GetTurboFec();

} // namespace ns3::codedofdm

#endif // CODED_OFDM_TURBO_CODEC_H
